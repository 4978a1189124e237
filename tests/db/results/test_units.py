"""The way back from a wrong unit."""

from datetime import date

import pytest

from db.imports import amend_result
from db.monitoring import set_limits
from db.monitoring.limits import limits_history
from db.results import change_unit, history, reinstate_results, withdraw_import, withdraw_results
from db.upkeep import verify
from labledger.errors import InputError
from labledger.monitoring import Baseline
from tests.imported import AMEND, column, listed, load, results, table


def days(*values, **constant):
    return results("date,value", *(f"2025-01-{day:02},{x}" for day, x in enumerate(values, 1)), **constant)


def held(warehouse):
    return [(row["value"], row["unit"]) for row in listed(warehouse)]


def test_a_withdrawn_import_leaves_its_wrong_unit_behind_it(warehouse):
    load(warehouse, days(10.1, 10.3, unit="%"))
    withdraw_import(warehouse, 1, reason="wrong unit")
    load(warehouse, days(10.1, 10.3))
    amend_result(warehouse, column(warehouse, "id")[0], {"value": "10.2"}, reason="misread")
    assert held(warehouse) == [(10.2, "mg/kg"), (10.3, "mg/kg")]
    assert verify(warehouse).problems == ()


def test_an_amendment_is_warned_of_as_an_import_is(cli, warehouse):
    load(warehouse, days(0.00101, 0.00103, 0.00102, 0.00100, 0.00104, unit="%"))
    said = cli("result", "amend", 1, "--value", "10.2", "--set", "date=2099-01-01", "--reason", "misread").err
    assert "10.2" in said
    assert "future" in said


def test_relabelling_keeps_the_digits_of_what_was_written_in_the_wrong_unit_alone(cli, warehouse):
    load(warehouse, days(10.1, 10.3, unit="%"), days(7, unit="%", lab="Lab 2"))
    load(warehouse, results("date,value", "2025-02-01,10.4"))
    withdraw_results(warehouse, [2], reason="doubted")
    done = cli("result", "unit", "%", "mg/kg", "--lab", "Lab 1", "--relabel", "--reason", "slip", "--json")
    assert done.json == {"series": 1, "results": 3}
    with warehouse.read() as connection:
        doubted = history(connection, 2)[-1]
    reinstate_results(warehouse, [doubted.id], reason="sound")
    assert held(warehouse) == [(10.1, "mg/kg"), (10.3, "mg/kg"), (10.4, "mg/kg"), (7, "%")]
    assert (doubted.act, doubted.reason) == ("unit_change", "slip")
    assert verify(warehouse).problems == ()


def test_relabelling_does_not_keep_a_withdrawn_file_from_being_imported_again(local):
    load(local, days(10.1, unit="%"))
    load(local, results("date,value", "2025-02-01,10.4", unit="%"))
    withdraw_import(local, 2, reason="too early")
    change_unit(local, "%", "mg/kg", reason="slip", relabel=True, lab="Lab 1")
    assert load(local, results("date,value", "2025-02-01,10.4")) == (1, 0, 0)


def test_a_conversion_changes_no_quantity_of_any_version(warehouse):
    first = days(0.001, 0.002, 0.003, unit="%")
    load(warehouse, first)
    load(warehouse, results("date,value", "2025-02-01,0.004", "2025-02-02,0.005", unit=None))
    load(warehouse, results("date,value", "2025-02-01,0.0041", unit=None), **AMEND)
    amend_result(warehouse, 1, {"date": "2025-01-09"}, reason="wrong day")
    withdraw_results(warehouse, [2, 5], reason="doubted")
    change_unit(warehouse, "%", "mg/kg", reason="the usual unit", lab="Lab 1")
    assert column(warehouse) == [30, 10, 41]
    assert load(warehouse, first) == (0, 3, 0)
    with warehouse.read() as connection:
        versions = history(connection, 5)
    assert {(one.value, one.unit) for one in versions} == {("0.005", "%")}
    reinstate_results(warehouse, [versions[-1].id], reason="sound")
    assert withdraw_import(warehouse, 3, reason="the first figure was right").restored == 1
    assert column(warehouse) == [30, 10, 40, 50]


def test_chart_limits_are_converted_with_their_series(local):
    load(local, days(*(f"0.000{50 + day % 2 * 2}" for day in range(24)), unit="%"))
    baseline = Baseline(date(2025, 1, 1), date(2025, 1, 24))
    set_limits(local, 1, reason="first month", today=date(2025, 2, 1), baseline=baseline)
    change_unit(local, "%", "mg/kg", reason="the usual unit", lab="Lab 1")
    with local.read() as connection:
        assert [one.centre for one in limits_history(connection, 1)] == pytest.approx([0.00051, 5.1])


def test_a_conversion_that_would_change_a_meaning_is_refused(local):
    load(local, days(0.001, unit="%"), table("material,analyte,value,error", "RM-1,Cu,0.001,0.0001"))
    for old, new, cause in (
        ("%", "mg/L", "cannot be converted"),
        ("%", "mg/kg", "names no unit"),
        ("ppb", "mg/kg", "No series"),
    ):
        with pytest.raises(InputError, match=cause):
            change_unit(local, old, new, reason="try", lab="Lab 1")
    assert held(local) == [(0.001, "%")]
