"""Whoever had a hand in a study's results cannot issue it, by any route."""

from pathlib import Path

import pytest

from db.certificates import issue
from db.imports import amend_result
from db.ledger import Role
from db.merging import merge
from db.results import change_unit, reinstate_results, withdraw_import, withdraw_results
from jobs.runner import run_jobs
from jobs.settings import InboxSettings, Settings
from labledger.errors import AccessError
from tests.db.studies.test_study_access import PASSWORD, accounts
from tests.imported import column, csv_text, load_rows
from tests.studies import codes, define, evaluation, ready_study, result, result_id

pytestmark = pytest.mark.usefixtures("quick_passwords")

FIGURE = result("Delta", 10.0, error=0.2)


def amends_it_out(expert, _other):
    amend_result(expert, result_id(expert, "Gamma"), {"study": None}, reason="not of the study")


def moves_it_to_another_study(expert, other):
    define(other, "pooled", "T")
    amend_result(expert, result_id(expert, "Gamma"), {"study": "T"}, reason="of another study")


def submits_what_a_colleague_moves_in(expert, other):
    load_rows(expert, [FIGURE | {"study": ""}])
    amend_result(other, column(other, "id", lab="Delta")[0], {"study": "S"}, reason="of the study")


def withdraws_it(expert, _other):
    withdraw_results(expert, [result_id(expert, "Gamma")], reason="doubted")


def brings_it_back(expert, other):
    withdraw_results(other, [result_id(other, "Gamma")], reason="doubted")
    reinstate_results(expert, [4], reason="sound")


def withdraws_its_import(expert, other):
    withdraw_import(expert, load_rows(other, [FIGURE]).files[0].import_id, reason="late")


def merges_it_away(expert, other):
    load_rows(other, [result("Gama", 9.95, error=0.3)])
    merge(expert, "lab", "Gama", "Gamma", reason="a slip", duplicates="withdraw")


def relabels_its_unit(expert, other):
    load_rows(other, [FIGURE | {"unit": "%"}])
    change_unit(expert, "%", "mg/kg", reason="a slip", relabel=True, lab="Delta")


def runs_the_inbox(expert, _other):
    Path("inbox").mkdir()
    Path("inbox/figure.csv").write_text(csv_text([FIGURE]))
    run_jobs(expert, Settings(inbox=InboxSettings(folder=Path("inbox"), settle_seconds=0)), ["inbox"])


@pytest.mark.parametrize(
    "route",
    [
        amends_it_out,
        moves_it_to_another_study,
        submits_what_a_colleague_moves_in,
        withdraws_it,
        brings_it_back,
        withdraws_its_import,
        merges_it_away,
        relabels_its_unit,
        runs_the_inbox,
    ],
)
def test_a_hand_in_the_results_bars_that_expert_alone(warehouse, route):
    ready_study(warehouse)
    admin, expert, colleague = accounts(warehouse, expert=Role.EXPERT, colleague=Role.EXPERT)
    route(expert, admin)
    with pytest.raises(AccessError, match="another expert must issue"):
        issue(expert, "S", password=PASSWORD)
    assert issue(colleague, "S", password=PASSWORD).issued_by == "colleague"


def test_a_study_fed_by_the_inbox_says_that_its_submitter_is_unknown(local):
    ready_study(local)
    assert "submitter_unknown" not in codes(evaluation(local))
    runs_the_inbox(local, None)
    found = evaluation(local)
    assert found.status == "ready"
    assert [one.details for one in found.findings if one.code == "submitter_unknown"] == [{"count": 1}]


def test_joining_two_spellings_of_an_operator_and_running_the_jobs_bar_nobody(local):
    ready_study(local)
    load_rows(local, [FIGURE | {"operator": "OP-1"}, result("Delta", 10, study="", operator="OP one")])
    _admin, expert = accounts(local, expert=Role.EXPERT)
    merge(expert, "operator", "OP-1", "OP one", reason="one person")
    run_jobs(expert, Settings())
    assert issue(expert, "S", password=PASSWORD).issued_by == "expert"
