"""Amending, withdrawing and tracing stored results."""

import pytest

from db.imports import amend_result
from db.results import history, reinstate_results, source_file, trace, withdraw_import, withdraw_results
from labledger.errors import AccessError, InputError
from tests.imported import AMEND, as_analyst, column, listed, load, one_day, results


def test_an_amendment_keeps_both_values_who_and_why_and_leads_back_to_the_file(warehouse):
    file = one_day("4.9", "<5")
    load(warehouse, file)
    amended = amend_result(warehouse, 2, {"value": "8,0"}, reason="misread")
    noted = amend_result(warehouse, 1, {"note": "cloudy"}, reason="forgotten")
    assert [(row["value"], row["censored"]) for row in listed(warehouse)] == [(8, False), (4.9, False)]
    with warehouse.read() as connection:
        assert [(v.value, v.state, v.reason, v.actor) for v in history(connection, 2)] == [
            ("<5", "replaced", None, warehouse.actor.name),
            ("8,0", "current", "misread", warehouse.actor.name),
        ]
        assert trace(connection, amended).act == "amendment"
        origin = trace(connection, noted)
        assert (origin.file, origin.row) == ("results.csv", 2)
        assert b"".join(source_file(connection, origin.import_id)[1]) == file.content


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"value": "710"}, (710, 10, "710", "mg/kg")),
        ({"value": "0.071 ± 0.002", "unit": "%"}, (710, 20, "0.071 ± 0.002", "%")),
        ({"unit": "‰"}, (70, 1, "0.070", "‰")),
        ({"operator": "OP-2"}, (700, 10, "0.070", "%")),
        ({"error": ""}, (700, None, "700", "mg/kg")),
    ],
)
def test_an_amendment_reads_a_value_in_the_unit_of_the_series(local, changes, expected):
    load(local, results("value,error,unit", "690,,mg/kg", "0.070,0.001,%", date="2025-01-02"))
    amend_result(local, 2, changes, reason="misread")
    row = listed(local)[1]
    assert (row["value"], row["error"], row["written_value"], row["written_unit"]) == expected


def test_a_bad_amendment_is_refused(local):
    load(local, one_day("5.1"))
    amend_result(local, 1, {"value": "5.2"}, reason="misread")
    for result_id, changes, reason, cause in [
        (1, {"value": "5.3"}, "misread", "later version: 2"),
        (10**30, {"value": "5.3"}, "misread", "no result"),
        (2, {"value": "5.2"}, "misread", "changes nothing"),
        (2, {"value": "five"}, "misread", "Result 2: value"),
        (2, {"value": ""}, "misread", "Result 2"),
        (2, {"unit": "mg/L"}, "misread", "cannot be converted"),
        (2, {"colour": "red"}, "misread", "no column"),
        (2, {"value": "5.3"}, " ", "needs a reason"),
    ]:
        with pytest.raises(InputError, match=cause):
            amend_result(local, result_id, changes, reason=reason)
    assert column(local) == [5.2]


def test_a_withdrawn_result_can_be_brought_back(warehouse):
    load(warehouse, one_day("5.1", "<0.2"))
    withdraw_results(warehouse, [2], reason="spilt")
    assert column(warehouse) == [5.1]
    with pytest.raises(InputError, match="is withdrawn"):
        withdraw_results(warehouse, [3], reason="spilt")
    reinstate_results(warehouse, [3], reason="it was another flask")
    assert [(row["value"], row["censored"]) for row in listed(warehouse)] == [(5.1, False), (0.2, True)]


def test_withdrawing_an_import_undoes_it_and_lets_the_file_come_again(warehouse):
    load(warehouse, results("date,value", "2025-01-02,5.1", "2025-01-03,5.2"))
    second = results("date,value", "2025-01-02,6.1", "2025-01-03,6.2", "2025-01-04,6.3")
    load(warehouse, second, **AMEND)
    amend_result(warehouse, column(warehouse, "id")[1], {"value": "7.2"}, reason="misread")
    assert vars(withdraw_import(warehouse, 2, reason="another lot")) == {"withdrawn": 1, "restored": 1}
    assert column(warehouse) == [5.1, 7.2]
    assert column(warehouse, "withdrawn", "imports") == [True, False]
    with warehouse.read() as connection:
        assert trace(connection, column(warehouse, "id")[0]).import_id == 1
    with pytest.raises(InputError, match="already"):
        withdraw_import(warehouse, 2, reason="again")
    assert withdraw_import(warehouse, 1, reason="another lot").withdrawn == 2
    assert load(warehouse, second) == (3, 0, 0)


def test_an_analyst_changes_only_their_own_laboratorys_results(local):
    load(local, one_day("5.1"), one_day("5.2", lab="Lab 2"))
    analyst = as_analyst(local, "Lab 1")
    with pytest.raises(AccessError):
        withdraw_results(analyst, [1, 2], reason="no")
    for result_id, changes in ((2, {"lab": "Lab 1"}), (1, {"lab": "Lab 2"})):
        with pytest.raises(AccessError):
            amend_result(analyst, result_id, changes, reason="no")
    with pytest.raises(InputError, match="no import"):
        withdraw_import(analyst, 2, reason="no")
    amend_result(analyst, 1, {"value": "5.3"}, reason="misread")
    assert column(analyst) == [5.3, 5.2]
