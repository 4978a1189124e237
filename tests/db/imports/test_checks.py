"""What the warehouse checks beyond the reader: units, names, studies and rights."""

from datetime import date

import pytest

from db.imports import ConflictError, Upload, import_files
from db.results import withdraw_import
from labledger.errors import AccessError, FileError
from tests.imported import as_analyst, audit_length, column, listed, load, one_day, results, table

STUDY = table("study,material,analyte,scheme,unit", "S-1,RM-1,Cu,pooled,%", name="studies.csv")


def test_every_bad_row_of_every_file_is_reported_and_nothing_is_stored(warehouse):
    load(warehouse, one_day("5.1"))
    rows = ["2025-01-02,5.9,mg/kg", "2025-01-03,five,mg/kg", "2025-01-04,5.1,mg/L", "2025-01-05,5.1,mg/kg"]
    files = [
        results("date,value,unit", *rows),
        one_day("5.1", lab="Lab 2", name="good.csv"),
        Upload("absent.csv"),
    ]
    with pytest.raises(FileError) as refusal:
        load(warehouse, *files)
    assert not isinstance(refusal.value, ConflictError)
    assert [(problem.file, problem.row, problem.column) for problem in refusal.value.problems] == [
        ("absent.csv", None, None),
        ("results.csv", 2, "value"),
        ("results.csv", 3, "value"),
        ("results.csv", 4, "unit"),
    ]
    assert (column(warehouse), column(warehouse, "lab", "laboratories")) == ([5.1], ["Lab 1"])
    assert audit_length(warehouse) == 1


def test_a_dry_run_or_a_repeat_leaves_no_trace(local):
    assert load(local, one_day("5.1"), dry_run=True) == (1, 0, 0)
    assert (listed(local), audit_length(local)) == ([], 0)
    load(local, one_day("5.1"))
    load(local, one_day("5.1"))
    assert (len(listed(local, "imports")), audit_length(local)) == (1, 1)


def test_a_value_and_its_error_are_converted_exactly_and_kept_as_typed(local):
    load(
        local,
        results("value,error,unit", "690,10,mg/kg", "0.070,0.0011,%", "<700000,,мкг/кг", date="2025-01-02"),
    )
    assert [
        (r["value"], r["error"], r["unit"], r["written_value"], r["written_unit"]) for r in listed(local)
    ] == [
        (690, 10, "mg/kg", "690", "mg/kg"),
        (700, 11, "mg/kg", "0.070", "%"),
        (700, None, "mg/kg", "<700000", "мкг/кг"),
    ]


def test_a_withdrawn_import_does_not_pin_its_wrong_unit_on_the_series(local):
    load(local, one_day("5.1", unit="mg/L"))
    withdraw_import(local, 1, reason="wrong unit")
    assert load(local, one_day("5.1")) == (1, 0, 0)
    assert column(local, "unit") == ["mg/kg"]


def test_a_value_a_thousand_times_off_is_stored_with_a_warning(warehouse):
    def warned(file):
        return [text.split(":")[0] for text in import_files(warehouse, [file]).files[0].warnings]

    assert warned(one_day("5.1", "5.2", "5100", "5.0", "51")) == ["results.csv, row 4"]
    assert warned(one_day("0.0051", date="2025-06-01")) == ["results.csv, row 2"]
    assert warned(one_day("0.0051", date="2025-06-02", kind="blank")) == []
    assert len(listed(warehouse)) == 7


def test_new_names_are_listed_with_a_near_match_and_strict_refuses_them(local):
    load(local, one_day("5.1", lab="Central laboratory", analyte="Co"))
    slip = one_day("5.1", "5.2", lab="Centrl laboratory", analyte="CO")
    with pytest.raises(FileError, match="Did you mean “Central laboratory”") as refusal:
        load(local, slip, strict=True)
    assert [problem.column for problem in refusal.value.problems] == ["lab", "analyte"]
    new = import_files(local, [slip]).new_names
    assert [(name.name, name.near) for name in new] == [
        ("Centrl laboratory", "Central laboratory"),
        ("CO", "Co"),
    ]


def test_a_study_comes_first_whatever_the_order_and_lends_its_unit(warehouse):
    assert load(warehouse, results("value,error", "84.78,0.02", study="s-1", unit=None), STUDY) == (2, 0, 0)
    assert [(row["study"], row["unit"], row["date"]) for row in listed(warehouse)] == [("S-1", "%", None)]
    assert load(warehouse, results("value,error", "84.78,0.02", study="S-1", unit="%"), STUDY) == (0, 2, 0)
    with pytest.raises(ConflictError, match="column error"):
        load(warehouse, results("value,error", "84.78,0.03", study="S-1", unit="%"))
    with pytest.raises(ConflictError, match="column scheme"):
        load(warehouse, table("study,material,analyte,scheme", "S-1,RM-1,Cu,precision"))


def test_a_study_takes_only_its_own_material_blanks_and_control_portions(local):
    load(local, STUDY, table("material,analyte,value,error", "CRM-9,Cu,5.0,0.1"))
    good = ["S-1,RM-1,Cu,control,5", "S-1,water,Cu,blank,0.1", "S-1,CRM-9,Cu,control,5"]
    bad = ["S-2,RM-1,Cu,control,5", "S-1,RM-2,Cu,control,5", "S-1,RM-1,Zn,control,5"]
    with pytest.raises(FileError) as refusal:
        load(local, results("study,material,analyte,kind,value", *good, *bad))
    assert [(p.row, p.column) for p in refusal.value.problems] == [
        (5, "study"),
        (6, "material"),
        (7, "analyte"),
    ]
    assert load(local, results("study,material,analyte,kind,value", *good)) == (3, 0, 0)


def test_an_analyst_imports_only_results_and_only_for_their_laboratory(local):
    load(local, one_day("5.1"), one_day("5.1", lab="Lab 2"))
    analyst = as_analyst(local, "Lab 1")
    assert load(analyst, one_day("5.2", date="2025-01-03")) == (1, 0, 0)
    for file in (one_day("5.1", lab="Lab 2"), one_day("5.1", lab="Lab 3"), STUDY):
        with pytest.raises(AccessError):
            load(analyst, file)
    assert column(analyst, "id", "imports") == [3]


def test_a_unit_that_is_taken_for_granted_and_a_future_date_are_said(local):
    load(local, one_day("5.1", unit=None))
    for file, said in [
        (one_day("5.1", date="2025-01-03"), "now taken to be in mg/kg"),
        (one_day("5.1", date="2025-01-04", unit=None), "in the unit of their series"),
        (one_day("5.1", date=f"{date.today().year + 2}-01-05"), "in the future"),
    ]:
        assert said in "\n".join(import_files(local, [file]).messages())
