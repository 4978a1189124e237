"""What each role may and may not do. The expectations are those of docs/access.md."""

import sqlite3
from contextlib import closing
from datetime import date, timedelta
from pathlib import Path

import pytest

from db.accounts import authenticate, make_recovery_code, managing as accounts
from db.alerts import acknowledge, resolve, waiting_notices
from db.certificates import issue, withdraw
from db.imports import amend_result, save_profile
from db.ledger import Role, Warehouse
from db.merging import merge
from db.monitoring import find_series, set_limits
from db.names import rename
from db.results import withdraw_import, withdraw_record, withdraw_results
from db.studies import decide, planning, start_again
from db.upkeep import back_up, restore
from jobs.reports import programme_report
from jobs.runner import run_jobs
from jobs.settings import Settings
from labledger.errors import AccessError, InputError
from labledger.monitoring import RuleSet
from labledger.reading import ReadOptions
from labledger.studies import DecisionKind, Definition, Proposal
from tests.imported import audit_length, column, listed, load_rows
from tests.studies import attest, define, figures, ready_study, result, result_id

pytestmark = pytest.mark.usefixtures("quick_passwords")

PASSWORD = "a long enough passphrase"
OWN, OTHER = "Beta", "Alpha"

EVERYONE = "viewer analyst expert administrator"
STAFF = "analyst expert administrator"
EXPERTS = "expert administrator"
ADMINISTRATOR = "administrator"


def control(lab, day="2024-05-01"):
    return [result(lab, 5.1, study="", material="QC", date=day)]


def control_id(acting, lab):
    return column(acting, "id", lab=lab, material="QC")[0]


def undo_own_import(acting):
    load_rows(acting, control(OWN, "2024-06-01"))
    withdraw_import(acting, max(column(acting, "import_id", lab=OWN)), reason="r")


def alert_of(acting, lab):
    return column(acting.as_service(), "id", "alerts", lab=lab)[0]


def programme(acting):
    with acting.read() as connection:
        return programme_report(connection, "S", today=date.today())


def limits(acting):
    with acting.read() as connection:
        series = find_series(connection, lab=OWN, material="QC")
    set_limits(acting, series.series_id, reason="stricter", today=date.today(), rule_set=list(RuleSet)[-1])


def restored(acting):
    back_up(acting.as_service(), Path("kept.backup"))
    restore(Path("kept.backup"), acting.location, overwrite=True, sign_in_to=lambda _target: acting)


def for_a_laboratory(what, act):
    return {
        f"{what}, own laboratory": (STAFF, lambda acting: act(acting, OWN)),
        f"{what}, another laboratory": (EXPERTS, lambda acting: act(acting, OTHER)),
    }


MAY = {
    "read results": (EVERYONE, lambda w: listed(w, "results")),
    "read figures": (EVERYONE, lambda w: listed(w, "studies") + listed(w, "precision")),
    "read a document": (EVERYONE, programme),
    "read the audit trail": ("viewer expert administrator", lambda w: listed(w, "audit")),
    **for_a_laboratory("import", lambda w, lab: load_rows(w, control(lab, "2024-06-01"))),
    **for_a_laboratory(
        "amend", lambda w, lab: amend_result(w, control_id(w, lab), {"value": "5"}, reason="r")
    ),
    **for_a_laboratory("withdraw", lambda w, lab: withdraw_results(w, [control_id(w, lab)], reason="r")),
    "undo one's own import": (STAFF, undo_own_import),
    "undo another's import": (
        EXPERTS,
        lambda w: withdraw_import(w, column(w, "import_id", lab=OTHER)[0], reason="r"),
    ),
    **for_a_laboratory(
        "acknowledge", lambda w, lab: acknowledge(w, alert_of(w, lab), cause="c", action_taken="a")
    ),
    "run the jobs": (STAFF, lambda w: run_jobs(w, Settings(), ["certification"])),
    "save an import profile": (STAFF, lambda w: save_profile(w, "monthly", ReadOptions())),
    "import an attestation": (EXPERTS, lambda w: attest(w, [OWN], method="AAS")),
    "withdraw an attestation": (EXPERTS, lambda w: withdraw_record(w, "attestations", 2, reason="r")),
    "rename": (EXPERTS, lambda w: rename(w, "lab", OWN, "Bet", reason="r")),
    "merge": (EXPERTS, lambda w: merge(w, "lab", "Delta", OWN, reason="r")),
    "set chart limits": (EXPERTS, limits),
    "resolve an alert": (EXPERTS, lambda w: resolve(w, alert_of(w, OWN), action_taken="a")),
    "list waiting notices": (EXPERTS, waiting_notices),
    "import a study": (EXPERTS, lambda w: define(w, "single", "New")),
    "create a study": (EXPERTS, lambda w: planning.create_study(w, Definition("New", "RM", "Cu", "single"))),
    "lift confidentiality": (
        EXPERTS,
        lambda w: planning.amend_study(w, "S", {"confidential": False}, reason="r"),
    ),
    "name an expert": (EXPERTS, lambda w: planning.add_expert(w, "S", "EX-1")),
    "decide": (EXPERTS, lambda w: decide(w, "S", Proposal(kind=DecisionKind.FAIL, reason="r"))),
    "start a study again": (EXPERTS, lambda w: start_again(w, "S", "S2", reason="r")),
    "issue a certificate": (EXPERTS, lambda w: issue(w, "S", password=PASSWORD)),
    "withdraw a certificate": (EXPERTS, lambda w: withdraw(w, "C-1", reason="r")),
    "change one's own password": (EVERYONE, lambda w: accounts.change_own_password(w, "another passphrase")),
    "list the accounts": (ADMINISTRATOR, accounts.list_accounts),
    "add an account": (ADMINISTRATOR, lambda w: accounts.add_account(w, "new", Role.VIEWER, PASSWORD)),
    "change a role": (ADMINISTRATOR, lambda w: accounts.set_role(w, "viewer", Role.ADMINISTRATOR)),
    "disable an account": (ADMINISTRATOR, lambda w: accounts.set_disabled(w, "expert", True)),
    "reset a password": (ADMINISTRATOR, lambda w: accounts.reset_password(w, "expert", PASSWORD)),
    "make a recovery code": (ADMINISTRATOR, make_recovery_code),
    "back up": (ADMINISTRATOR, lambda w: back_up(w, Path("copy.backup"))),
    "restore": (ADMINISTRATOR, restored),
}


@pytest.fixture(scope="module")
def prepared(tmp_path_factory, quick_passwords):
    """Simulated: a confidential study, a certified one, controls, alerts, and an account for each role."""
    path = tmp_path_factory.mktemp("roles") / "prepared.db"
    with Warehouse.open(path, create=True) as opened:
        keeper = opened.as_service("keeper")
        ready_study(keeper, confidential="yes")
        define(keeper, "pooled", "Certified")
        figures(keeper, (10.0, 0.2), (10.1, 0.2), study="Certified")
        issue(keeper, "Certified", number="C-1")
        # These lapsed ten days ago, which raises an alert for each laboratory.
        ended = date.today() - timedelta(days=10)
        attest(keeper, [OWN, OTHER], method="XRF", valid_to=ended)
        for lab in (OWN, OTHER):
            load_rows(keeper, control(lab))
            load_rows(keeper, [result(lab, 1, method="XRF", material="Ore", study="", date=date.today())])
        run_jobs(keeper, Settings())
        for role in reversed(Role):
            accounts.add_account(
                keeper, role.value, role, PASSWORD, lab=OWN if role is Role.ANALYST else None
            )
        with closing(sqlite3.connect(":memory:")) as kept, closing(sqlite3.connect(path)) as file:
            actors = {role.value: authenticate(opened, role.value, PASSWORD) for role in Role}
            file.backup(kept)

            def afresh(role):
                kept.backup(file)
                return opened.acting_as(actors[role])

            yield afresh


@pytest.fixture(params=EVERYONE.split())
def acting(request, prepared):
    return prepared(request.param)


@pytest.mark.parametrize("what", MAY)
def test_a_role_does_what_it_may_and_nothing_else(acting, what):
    roles, act = MAY[what]
    if acting.actor.name in roles.split():
        act(acting)
        return
    before = audit_length(acting)
    # To an analyst, the imports and alerts of others do not exist.
    refusal = r"may not do this|only for their own laboratory|There is no (import|alert)"
    with pytest.raises((AccessError, InputError), match=refusal):
        act(acting)
    # The backup that was to be restored is the one entry that a refused act may leave.
    assert audit_length(acting) == before + (what == "restore")


def test_only_an_analyst_sees_codes_in_a_confidential_study(acting):
    named = {lab for lab in column(acting, "lab", study="S") if not lab.startswith("L-")}
    assert named == ({OWN} if acting.actor.name == "analyst" else {"Alpha", "Beta", "Gamma"})


@pytest.mark.parametrize("acting", EXPERTS.split(), indirect=True)
def test_whoever_submitted_a_result_cannot_issue(acting):
    amend_result(acting, result_id(acting, OWN), {"value": "10.05"}, reason="misread")
    with pytest.raises(AccessError, match="another expert must issue"):
        issue(acting, "S", password=PASSWORD)
