"""A study past the limit on entries."""

from db.studies import decide
from labledger.studies import DecisionKind, Proposal
from tests.imported import load_rows
from tests.studies import attest, define, result, run_job, stored


def test_a_study_of_501_entries_is_blocked_and_can_be_failed(local):
    labs = [f"Site {number}" for number in range(501)]
    define(local, "pooled")
    attest(local, labs[:1])
    load_rows(local, [result(lab, 10, error=0.2) for lab in labs])
    assert run_job(local).failures == ()
    assert stored(local).status == "blocked"
    assert "Entries given: 501. The limit is 500." in [one.message for one in stored(local).findings]
    assert decide(local, "S", Proposal(kind=DecisionKind.FAIL, reason="too many")).status == "failed"
