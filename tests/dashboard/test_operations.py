"""Jobs, the audit trail, accounts and one's own sign-in, without a browser."""

import re
from datetime import UTC, datetime, timedelta

import pytest

from dashboard.places import Place
from db.accounts import authenticate, list_accounts, recover_account, set_role
from db.imports import enter_record
from db.ledger import Role
from db.schema.accounts import sign_in

SIGN_IN = "Sign in to labledger"


@pytest.fixture
def team(local, add_accounts):
    enter_record(local, "laboratories", {"lab": "Lab 1"})
    return add_accounts(local, lab="Lab 1")


def fill(shown, **values):
    for label, value in values.items():
        shown.widget("text_input", label.replace("_", " ")).set_value(value)


def test_run_now(screen, local):
    shown = screen(local, Place.OPERATIONS)
    assert "it has never run" in shown.text
    shown.press("Run now")
    assert "The jobs are up to date." in shown.text
    assert "on request" in shown.text


def test_the_audit_trail_is_listed_and_verified(screen, local):
    enter_record(local, "laboratories", {"lab": "Lab 1"})
    shown = screen(local, Place.OPERATIONS, view="audit")
    assert local.actor.name in shown.text
    shown.press("Verify the records")
    assert "The records agree with the audit chain." in shown.text


def test_the_first_account_closes_the_door(screen, local):
    shown = screen(local, Place.OPERATIONS, view="accounts")
    fill(shown, Account="chief", New_password="a long password", The_same_again="a long passwort")
    shown.press("Add the account")
    assert "The two passwords differ." in shown.text
    fill(shown, The_same_again="a long password")
    shown.press("Add the account")
    assert SIGN_IN in shown.text
    assert authenticate(local, "chief", "a long password").role is Role.ADMINISTRATOR


def test_an_administrator_changes_an_account(screen, local, team):
    shown = screen(local, Place.OPERATIONS, account="administrator", view="accounts")
    shown.app.query_params["name"] = "viewer"
    shown.app.run().selectbox[-2].set_value(Role.EXPERT)
    shown.press("Change the role")
    shown.press("Disable the account")
    (changed,) = [one for one in list_accounts(team) if one.name == "viewer"]
    assert (changed.role, changed.disabled) == (Role.EXPERT, True)


def test_a_changed_role_acts_on_the_open_page(screen, local, team):
    shown = screen(local, Place.OPERATIONS, account="expert", view="audit")
    assert "Audit trail" in shown.text
    set_role(team, "expert", Role.ANALYST, lab="Lab 1")
    shown.app.run()
    assert "Audit trail" not in shown.text
    assert "Manage accounts" not in shown.text


def test_changing_ones_password_needs_the_old_one_and_signs_out(screen, local, team):
    shown = screen(local, Place.ACCOUNT, account="viewer")
    fill(
        shown, Current_password="a guess", New_password="another password", The_same_again="another password"
    )
    shown.press("Change the password")
    assert "The name or password is wrong" in shown.text
    fill(shown, Current_password="correct horse battery")
    shown.press("Change the password")
    assert SIGN_IN in shown.text
    assert authenticate(local, "viewer", "another password").name == "viewer"


def test_an_idle_sign_in_ends_and_a_redraw_is_no_activity(screen, local, team):
    def idle_for(minutes):
        with team.write_derived() as connection:
            connection.execute(
                sign_in.update().values(last_seen=datetime.now(UTC) - timedelta(minutes=minutes))
            )

    def idle():
        with team.read() as connection:
            return datetime.now(UTC) - connection.execute(sign_in.select()).one().last_seen

    shown = screen(local, Place.OPERATIONS, account="viewer")
    idle_for(20)
    shown.app.session_state["redrawn"] = True
    shown.app.run()
    assert idle() >= timedelta(minutes=20)
    shown.app.run()
    assert idle() < timedelta(minutes=20)
    idle_for(31)
    shown.app.run()
    assert SIGN_IN in shown.text


def test_an_administrator_is_led_to_make_a_recovery_code(screen, local, team):
    def warned():
        accounts = screen(local, Place.OPERATIONS, account="administrator", view="accounts")
        return "You have no recovery code." in accounts.text

    assert "Recovery code" not in screen(local, Place.ACCOUNT, account="expert").text
    shown = screen(local, Place.ACCOUNT, account="administrator")
    shown.press("Make a recovery code")
    assert "Enter your password again" in shown.text
    assert warned()
    shown = screen(local, Place.ACCOUNT, account="administrator")
    shown.widget("text_input", "Your password, again").set_value("correct horse battery")
    shown.press("Make a recovery code")
    (code,) = re.findall(r"(?:[A-Z2-7]{4}-){5}[A-Z2-7]{4}", shown.text)
    shown.app.run()
    assert code not in shown.text
    assert not warned()
    recover_account(local, "administrator", code, "another password", reason="forgotten")
    assert authenticate(local, "administrator", "another password").role is Role.ADMINISTRATOR
