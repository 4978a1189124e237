"""Accounts: adding one, and changing its role, its password or whether it may sign in."""

from collections.abc import Sequence

import streamlit as st

from dashboard.pages.account import confirmed, new_password
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import (
    Tone,
    asked,
    badge,
    caption,
    done,
    explained,
    form_key,
    heading,
    here,
    link,
    message,
    table_of,
)
from db.accounts import (
    Account,
    add_account,
    has_recovery_code,
    list_accounts,
    reset_password,
    set_disabled,
    set_role,
)
from db.ledger import ROLE_NAMES, Role
from db.names import NAME_TABLES, names_of
from labledger.translations import _


def show_accounts(visit: Visit) -> None:
    accounts = list_accounts(visit.warehouse)
    with visit.warehouse.read() as connection:
        labs = sorted(names_of(connection, NAME_TABLES["lab"]).values())
    if accounts:
        table_of(accounts, [_("Account"), _("Role"), _("Laboratory"), _("State")], _row, name="accounts")
        if not has_recovery_code(visit.warehouse):
            make = link(_("Make a recovery code"), Place.ACCOUNT.address())
            risk = _("Without one, only another administrator can reset your password if you forget it.")
            message(Tone.WATCH, _("You have no recovery code."), risk, make)
    else:
        then = _("The first account is an administrator. Once it exists, everyone must sign in.")
        message(Tone.NOTE, _("There are no accounts: whoever uses this computer may do everything."), then)
    adding, changing = st.columns(2, gap="medium")
    with adding:
        _add(visit, labs, list(Role) if accounts else [Role.ADMINISTRATOR])
    with changing:
        if chosen := next((one for one in accounts if one.name == asked("name")), None):
            _change(visit, chosen, labs)
        elif accounts:
            caption(_("Click an account's name to change it."))


def _row(one: Account) -> list[object]:
    if one.disabled:
        state = badge(Tone.BAD, _("disabled"))
    else:
        state = badge(Tone.WATCH, _("locked")) if one.locked else badge(Tone.GOOD, _("active"))
    return [link(one.name, here(Place.OPERATIONS, name=one.name)), _(ROLE_NAMES[one.role]), one.lab, state]


def _rights(
    roles: Sequence[Role], labs: Sequence[str], present: Account | None = None
) -> tuple[Role, str | None]:
    names = {role: _(ROLE_NAMES[role]) for role in roles}
    left, right = st.columns(2)
    role = left.selectbox(_("Role"), roles, roles.index(present.role) if present else 0, names.__getitem__)
    index = labs.index(present.lab) if present and present.lab in labs else None
    return role, right.selectbox(_("Laboratory"), labs, index, placeholder=_("Needed for an analyst"))


def _add(visit: Visit, labs: Sequence[str], roles: Sequence[Role]) -> None:
    heading(_("Add an account"))
    with st.form(form_key("new-account")):
        name = st.text_input(_("Account"), autocomplete="off")
        role, lab = _rights(roles, labs)
        password = new_password()
        if st.form_submit_button(_("Add the account"), type="primary"):
            with explained():
                add_account(visit.warehouse, name, role, confirmed(*password), lab=lab)
                done(_("The account “{name}” is added.", name=name))


def _change(visit: Visit, account: Account, labs: Sequence[str]) -> None:
    heading(account.name)
    changed = _("The account “{name}” is changed.", name=account.name)
    with st.form(form_key(f"role-{account.name}")), explained():
        role, lab = _rights(list(Role), labs, account)
        if st.form_submit_button(_("Change the role")):
            set_role(visit.warehouse, account.name, role, lab=lab)
            done(changed)
    with st.form(form_key(f"password-{account.name}")), explained():
        password = new_password()
        if st.form_submit_button(_("Change the password")):
            reset_password(visit.warehouse, account.name, confirmed(*password))
            done(changed)
    barred = account.disabled or account.locked
    if st.button(
        _("Enable the account") if barred else _("Disable the account"), key=f"bar-{account.name}-{barred}"
    ):
        with explained():
            set_disabled(visit.warehouse, account.name, not barred)
            done(changed)
