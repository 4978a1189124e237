"""Accounts, signing in, and sessions."""

from datetime import UTC, datetime, timedelta

import pytest

from db.accounts import (
    authenticate,
    confirm_password,
    end_session,
    managing as accounts,
    resume_session,
    start_session,
)
from db.imports import enter_record
from db.ledger import Action, Role
from db.schema.accounts import account, sign_in
from db.storage import engines
from db.upkeep import verify
from labledger.errors import AccessError, InputError

pytestmark = pytest.mark.usefixtures("quick_passwords")

PASSWORD = "длинный пароль 1"
IDLE = timedelta(minutes=30)


@pytest.fixture
def admin(warehouse):
    enter_record(warehouse, "laboratories", {"lab": "Lab 1"})
    accounts.add_account(warehouse, "admin", Role.ADMINISTRATOR, PASSWORD)
    signed = warehouse.acting_as(authenticate(warehouse, "Admin", PASSWORD))
    accounts.add_account(signed, "expert", Role.EXPERT, PASSWORD)
    return signed


def test_once_accounts_exist_nobody_acts_without_one(cli, admin, warehouse, monkeypatch):
    with pytest.raises(AccessError), warehouse.read():
        pass
    assert "--user" in cli("show", "results").err
    monkeypatch.setenv("LABLEDGER_PASSWORD", PASSWORD)
    assert cli("user", "list", "--user", "expert").code == 1
    monkeypatch.setenv("LABLEDGER_NEW_PASSWORD", "another password")
    assert cli("user", "add", "a1", "--role", "analyst", "--user", "admin").code == 2
    assert cli("user", "add", "a1", "--role", "analyst", "--lab", "lab 1", "--user", "admin").code == 0
    listed = cli("user", "list", "--user", "admin", "--json").json
    assert listed[0] == {"name": "a1", "role": "analyst", "lab": "Lab 1", "disabled": False, "locked": False}
    assert cli("user", "password", "admin", "--user", "expert").code == 1
    assert cli("user", "password", "expert", "--user", "expert").code == 0
    assert authenticate(warehouse, "expert", "another password").role == Role.EXPERT


def test_there_is_always_an_administrator(warehouse):
    with pytest.raises(InputError, match="first account"):
        accounts.add_account(warehouse, "viewer", Role.VIEWER, PASSWORD)
    with pytest.raises(InputError, match="from 10"):
        accounts.add_account(warehouse, "admin", Role.ADMINISTRATOR, "short")
    accounts.add_account(warehouse, "admin", Role.ADMINISTRATOR, PASSWORD)
    admin = warehouse.acting_as(authenticate(warehouse, "admin", PASSWORD))
    with pytest.raises(InputError, match="one administrator"):
        accounts.set_disabled(admin, "admin", True)
    with pytest.raises(InputError, match="one administrator"):
        accounts.set_role(admin, "admin", Role.VIEWER)


def test_five_failures_lock_an_account_and_no_password_is_recorded(cli, admin, warehouse, monkeypatch):
    for name in ["expert"] * 5 + ["a mistyped secret"]:
        with pytest.raises(AccessError):
            authenticate(warehouse, name, "a mistyped secret")
    with pytest.raises(AccessError):
        authenticate(warehouse, "expert", PASSWORD)
    assert [item.locked for item in accounts.list_accounts(admin)] == [False, True]
    with admin.write(Action.MANAGE_ACCOUNTS) as ledger:
        ledger.update(account, 2, locked_until=datetime.now(UTC) - timedelta(seconds=1))
    assert authenticate(warehouse, "expert", PASSWORD).name == "expert"
    monkeypatch.setenv("LABLEDGER_PASSWORD", PASSWORD)
    trail = cli("show", "audit", "--user", "admin", "--json")
    assert [entry["action"] for entry in trail.json].count("sign_in_failed") == 7
    assert not any(secret in trail.out for secret in ("mistyped", PASSWORD, "argon2"))
    with admin.read() as connection:
        assert all(row.password_hash.startswith("$argon2id$") for row in connection.execute(account.select()))
    assert verify(admin).problems == ()


def test_a_changed_role_and_a_disabled_account_act_at_once(admin, warehouse):
    token = start_session(warehouse, "expert", PASSWORD)
    expert = warehouse.acting_as(resume_session(warehouse, token, IDLE))
    with pytest.raises(AccessError):
        confirm_password(expert, "not the password")
    accounts.set_role(admin, "expert", Role.VIEWER)
    with pytest.raises(AccessError, match="viewer"), expert.write(Action.DECIDE):
        pass
    accounts.set_disabled(admin, "expert", True)
    with pytest.raises(AccessError, match="disabled"), expert.read():
        pass
    accounts.set_disabled(admin, "expert", False)
    assert resume_session(warehouse, token, IDLE) is None


def test_a_session_lasts_while_it_is_used_and_no_longer(admin, warehouse):
    def idle_for(minutes):
        with engines.exclusive(warehouse.engine) as connection:
            connection.execute(
                sign_in.update().values(last_seen=datetime.now(UTC) - timedelta(minutes=minutes))
            )

    token = start_session(warehouse, "admin", PASSWORD)
    assert resume_session(warehouse, "a guess", IDLE) is None
    idle_for(29)
    assert resume_session(warehouse, token, IDLE, active=False).name == "admin"
    assert resume_session(warehouse, token, timedelta(minutes=5)) is None
    assert resume_session(warehouse, token, IDLE).name == "admin"
    assert resume_session(warehouse, token, timedelta(minutes=5)).name == "admin"
    idle_for(31)
    assert resume_session(warehouse, token, IDLE) is None
    idle_for(0)
    end_session(admin, token)
    assert resume_session(warehouse, token, IDLE) is None
