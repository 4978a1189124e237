"""Attestations, reference values and the other kinds of record."""

from datetime import date

import pytest
import sqlalchemy as sa

from db.imports import ConflictError
from db.results import withdraw_import, withdraw_record
from db.schema.dimensions import series
from labledger.errors import FileError, InputError
from tests.imported import AMEND, audit_length, column, listed, load, one_day, table


def attestations(header, *rows):
    return table(f"lab,method,analyte,{header}", *(f"Lab 1,ICP,Cu,{row}" for row in rows))


OPEN = attestations("valid_from,intermediate_sd,unit", "2024-01-01,0.10,mg/kg")
RENEWED = attestations("valid_from,valid_to,intermediate_sd", "2025-01-01,,0.2", "2024-01-01,2024-12-31,0.1")


def periods(warehouse):
    return [(row["valid_from"].year, row["valid_to"]) for row in listed(warehouse, "attestations")]


def test_an_attestation_is_corrected_by_a_new_version_that_touches_its_series(warehouse):
    load(warehouse, one_day("5.1"), one_day("5.1", lab="Lab 2"), OPEN)
    assert load(warehouse, attestations("valid_from,intermediate_sd,unit", "2024-01-01,0.1,мг/кг")) == (
        0,
        1,
        0,
    )
    corrected = attestations("valid_from,intermediate_sd", "2024-01-01,0.12")
    with pytest.raises(ConflictError, match="column intermediate_sd"):
        load(warehouse, corrected)
    assert load(warehouse, corrected, **AMEND) == (0, 0, 1)
    assert load(warehouse, OPEN) == (0, 1, 0)
    assert [(row["intermediate_sd"], row["unit"]) for row in listed(warehouse, "attestations")] == [
        (0.12, "mg/kg")
    ]
    with warehouse.read() as connection:
        revisions = connection.scalars(sa.select(series.c.revision).order_by(series.c.id)).all()
    assert revisions == [audit_length(warehouse), 1]


def test_an_overlap_is_refused_with_the_day_on_which_to_end_the_earlier_one(warehouse):
    load(warehouse, OPEN)
    for options in ({}, AMEND):
        with pytest.raises(FileError, match="valid_to 2024-12-31"):
            load(warehouse, attestations("valid_from,intermediate_sd", "2025-01-01,0.2"), **options)
    assert load(warehouse, RENEWED, **AMEND) == (1, 0, 1)
    assert periods(warehouse) == [(2024, date(2024, 12, 31)), (2025, None)]
    renewal = column(warehouse, "id", "imports")[0]
    assert vars(withdraw_import(warehouse, renewal, reason="not signed")) == {"withdrawn": 1, "restored": 1}
    assert periods(warehouse) == [(2024, None)]


def test_a_withdrawal_may_not_leave_an_overlap(local):
    load(local, OPEN)
    load(local, attestations("valid_from,valid_to", "2024-01-01,2024-12-31"), **AMEND)
    load(local, RENEWED)
    with pytest.raises(InputError, match="would overlap"):
        withdraw_import(local, 2, reason="wrong date")
    withdraw_record(local, "attestations", 3, reason="not signed")
    withdraw_import(local, 2, reason="wrong date")
    assert periods(local) == [(2024, None)]


def test_ranges_may_meet_but_not_overlap_in_whatever_unit(local):
    header, low = "valid_from,range_min,range_max,unit", "2024-01-01,1,100,mg/kg"
    with pytest.raises(FileError, match=r"row 3.*overlaps row 2"):
        load(local, attestations(header, low, "2024-01-01,0.009,1,%"))
    with pytest.raises(FileError, match="column range_max"):
        load(local, attestations(header, "2024-01-01,1,1,%"))
    assert load(local, attestations(header, low, "2024-01-01,0.01,1,%")) == (2, 0, 0)


def test_a_reference_value_is_corrected_only_by_amending(local):
    header = "material,analyte,value,error"
    load(local, table(header, "RM-1,Cu,5.10,0.10"))
    assert load(local, table(header, "RM-1,Cu,5.1,0.1")) == (0, 1, 0)
    with pytest.raises(ConflictError):
        load(local, table(header, "RM-1,Cu,5.2,0.1"))
    load(local, table(header, "RM-1,Cu,5.2,0.1"), **AMEND)
    assert column(local, "value", "references") == [5.2]


def test_a_description_is_filled_in_freely_and_changed_only_by_amending(local):
    load(local, one_day("5.1"))
    assert load(local, table("lab,address", "lab 1,Site A"), table("method,primary", "ICP,yes")) == (2, 0, 0)
    with pytest.raises(ConflictError):
        load(local, table("lab,address", "Lab 1,Site B"))
    assert load(local, table("lab,address", "Lab 1,Site B"), table("method,primary", "ICP,no"), **AMEND) == (
        0,
        0,
        2,
    )
    assert (column(local, "address", "laboratories"), column(local, "primary", "methods")) == (
        ["Site B"],
        [False],
    )
