"""Recovery codes: the way back in for an administrator, and for nobody else."""

import getpass
import io
import json
from datetime import timedelta
from pathlib import Path

import pytest

from db.accounts import (
    authenticate,
    has_recovery_code,
    make_recovery_code,
    managing as accounts,
    recover_account,
    resume_session,
    start_session,
)
from db.ledger import Role, Warehouse
from db.upkeep import back_up, restore, verify
from labledger.errors import AccessError, InputError
from tests.imported import listed

pytestmark = pytest.mark.usefixtures("quick_passwords")

OLD, NEW = "the forgotten one", "новый длинный пароль"


def administrator(adding, name):
    accounts.add_account(adding, name, Role.ADMINISTRATOR, OLD)
    return adding.acting_as(authenticate(adding, name, OLD))


@pytest.fixture
def admin(warehouse):
    return administrator(warehouse, "admin")


def refused(warehouse, name, code):
    with pytest.raises(AccessError, match="recovery code"):
        recover_account(warehouse, name, code, NEW, reason="forgotten")
    return listed(warehouse.as_service(), "audit")[0]


def test_the_first_administrator_gets_back_in_by_command(cli, warehouse, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO(f"{OLD}\n"))
    code = cli("user", "add", "admin", "--role", "administrator", "--json").json["recovery_code"]
    token = start_session(warehouse, "admin", OLD)
    for guess in ["a wrong guess"] * 5 + [OLD]:
        with pytest.raises(AccessError):
            authenticate(warehouse, "admin", guess)

    monkeypatch.setattr("sys.stdin", io.StringIO(f"{code}\n{NEW}\n"))
    following = cli("user", "recover", "Admin", "--reason", "forgotten", "--json").json["recovery_code"]

    entry = listed(warehouse.as_service(), "audit")[0]
    assert (entry["action"], entry["subject"]) == ("recover_account", "admin")
    assert (entry["actor"], json.loads(entry["details"])["reason"]) == (getpass.getuser(), "forgotten")
    assert resume_session(warehouse, token, timedelta(hours=1)) is None
    admin = warehouse.acting_as(authenticate(warehouse, "admin", NEW))
    with pytest.raises(AccessError):
        authenticate(warehouse, "admin", OLD)
    trail = str(listed(admin, "audit")).replace("-", "")
    assert not any(secret.replace("-", "") in trail for secret in (code, following, NEW))
    assert verify(admin).problems == ()


def test_a_code_holds_until_it_is_used_or_replaced(cli, admin, warehouse, monkeypatch):
    assert not has_recovery_code(admin)
    refused(warehouse, "admin", "")
    replaced = make_recovery_code(admin)
    monkeypatch.setenv("LABLEDGER_PASSWORD", OLD)
    code = cli("user", "recovery-code", "--user", "admin", "--json").json["recovery_code"]
    assert has_recovery_code(admin)
    refused(warehouse, "admin", replaced)
    with pytest.raises(InputError, match="reason"):
        recover_account(warehouse, "admin", code, NEW, reason=" ")
    with pytest.raises(InputError, match="from 10"):
        recover_account(warehouse, "admin", code, "short", reason="forgotten")
    as_copied = code.replace("O", "0").replace("I", "1").replace("-", " ").lower()
    following = recover_account(warehouse, "admin", as_copied, NEW, reason="forgotten")
    refused(warehouse, "admin", code)
    recover_account(warehouse, "admin", following, OLD, reason="forgotten again")
    assert authenticate(warehouse, "admin", OLD).name == "admin"


def test_what_a_viewer_can_read_opens_nothing(admin, warehouse):
    make_recovery_code(admin)
    stored = json.loads(listed(admin, "audit")[0]["details"])["code_hash"]
    entry = refused(warehouse, "admin", stored)
    assert (entry["action"], entry["subject"]) == ("recovery_failed", "admin")
    assert authenticate(warehouse, "admin", OLD).name == "admin"


def test_a_code_opens_only_its_own_account_while_that_is_an_enabled_administrator(admin, warehouse):
    make_recovery_code(admin)
    code = make_recovery_code(administrator(admin, "deputy"))
    refused(warehouse, "admin", code)
    assert refused(warehouse, "a mistyped secret", code)["subject"] == "?"
    accounts.set_disabled(admin, "deputy", True)
    refused(warehouse, "deputy", code)
    accounts.set_disabled(admin, "deputy", False)
    accounts.set_role(admin, "deputy", Role.EXPERT)
    refused(warehouse, "deputy", code)


def test_a_backup_carries_the_code(admin):
    code = make_recovery_code(admin)
    back_up(admin, Path("kept.backup"))
    restore(Path("kept.backup"), "restored.db")
    with Warehouse.open("restored.db") as restored:
        recover_account(restored, "admin", code, NEW, reason="forgotten")
        assert authenticate(restored, "admin", NEW).role is Role.ADMINISTRATOR


def test_without_accounts_there_is_no_code(warehouse):
    with pytest.raises(InputError, match="has none"):
        make_recovery_code(warehouse)
