"""A review stands until a result of its period is added, amended, withdrawn or moved away."""

import pytest

from db.bench import record_review, reviews_of
from db.imports import amend_result
from db.ledger import Actor, Role
from db.names import NAME_TABLES, require_name
from db.results import withdraw_results
from labledger.errors import AccessError, InputError
from tests.jobs.controls import ONE_DATABASE, add_controls, ago, quiet


def reviews(warehouse):
    with warehouse.read() as connection:
        return reviews_of(connection, require_name(connection, NAME_TABLES["lab"], "Lab A"), ago(99), ago(0))


def test_only_changes_to_the_reviewed_days_of_that_laboratory_are_shown(warehouse):
    add_controls(warehouse, quiet(10), until=11)  # results 1 to 10, from 20 days ago
    record_review(warehouse, "lab a", ago(20), ago(15), note=" Seen ")
    add_controls(warehouse, quiet(10), until=11, lab="Lab B")
    amend_result(warehouse, 10, {"value": "10.01"}, reason="outside the period")
    assert [(one.note, one.changed) for one in reviews(warehouse)] == [("Seen", 0)]

    amend_result(warehouse, 1, {"value": "10.06"}, reason="misread")
    amend_result(warehouse, 2, {"date": str(ago(2))}, reason="another day")
    withdraw_results(warehouse, [3], reason="spilt")
    add_controls(warehouse, [9.99], until=16, material="RM-2")
    (review,) = reviews(warehouse)
    assert review.changed == 4
    assert [(one.day, one.before, one.after, one.reason) for one in review.changes] == [
        (ago(20), "10.05 mg/kg", "10.06 mg/kg", "misread"),
        (ago(19), "9.95 mg/kg", "9.95 mg/kg", "another day"),
        (ago(18), "10.08 mg/kg", None, "spilt"),
        (ago(16), None, "9.99 mg/kg", None),
    ]

    record_review(warehouse, "Lab A", ago(20), ago(17))
    assert [one.changed for one in reviews(warehouse)] == [4, 0]
    record_review(warehouse, "Lab A", ago(20), ago(15))
    assert [one.changed for one in reviews(warehouse)] == [0]


@ONE_DATABASE
def test_a_review_needs_an_expert_and_days_that_have_come(warehouse):
    add_controls(warehouse, quiet(2))
    with pytest.raises(AccessError):
        record_review(warehouse.acting_as(Actor("a", Role.ANALYST, service=True)), "Lab A", ago(5), ago(1))
    for days in ((ago(5), ago(-3)), (ago(1), ago(5))):
        with pytest.raises(InputError):
            record_review(warehouse, "Lab A", *days)
    assert reviews(warehouse) == []
