"""`labledger user`: accounts and their roles."""

import click

from cli.command import Group
from cli.options import reason_option
from cli.output import answer, say, table
from cli.warehouse import open_warehouse, password
from db import accounts
from db.accounts import authenticate, make_recovery_code, recover_account
from db.ledger import ROLE_NAMES, Role
from labledger.names import name_key
from labledger.translations import N_, _

user = Group("user")

_ROLES = click.Choice([role.value for role in Role])
_lab = click.option("--lab", help=N_("The laboratory that an analyst submits for."))


def _new_password() -> str:
    return password("LABLEDGER_NEW_PASSWORD", new=True)


def _done(name: str, message: str) -> None:
    answer({"name": name}, lambda: say(message))


def _done_with_code(name: str, code: str, *messages: str) -> None:
    lines = [
        *messages,
        _("The recovery code of “{name}”: {code}", name=name, code=code),
        _("It is shown only now, and resets a forgotten password once. Keep it on paper, locked away."),
    ]
    answer({"name": name, "recovery_code": code}, lambda: say("\n".join(lines)))


@user.command(help=N_("Add an account. Its password is asked for, or taken from LABLEDGER_NEW_PASSWORD."))
@click.argument("name")
@click.option("--role", type=_ROLES, required=True, help=N_("What the account may do."))
@_lab
def add(name: str, role: str, lab: str | None) -> None:
    warehouse, chosen = open_warehouse(create=True), _new_password()
    accounts.add_account(warehouse, name, Role(role), chosen, lab=lab)
    added = _("The account “{name}” was added.", name=name)
    if warehouse.actor.account_id is None:
        first = warehouse.acting_as(authenticate(warehouse, name, chosen))
        _done_with_code(name, make_recovery_code(first), added)
    else:
        _done(name, added)


@user.command("list", help=N_("List the accounts."))
def list_accounts() -> None:
    found = accounts.list_accounts(open_warehouse())
    headers = [_("Account"), _("Role"), _("Laboratory"), _("Disabled"), _("Locked")]
    rows = [(item.name, _(ROLE_NAMES[item.role]), item.lab, item.disabled, item.locked) for item in found]
    answer(found, lambda: table(headers, rows))


@user.command(help=N_("Give an account another role."))
@click.argument("name")
@click.argument("role", type=_ROLES)
@_lab
def role(name: str, role: str, lab: str | None) -> None:
    accounts.set_role(open_warehouse(), name, Role(role), lab=lab)
    _done(name, _("The role of “{name}” was changed.", name=name))


@user.command(help=N_("End an account's access at once."))
@click.argument("name")
def disable(name: str) -> None:
    accounts.set_disabled(open_warehouse(), name, True)
    _done(name, _("The account “{name}” is disabled.", name=name))


@user.command(help=N_("Enable an account, and lift its lock-out."))
@click.argument("name")
def enable(name: str) -> None:
    accounts.set_disabled(open_warehouse(), name, False)
    _done(name, _("The account “{name}” is enabled.", name=name))


@user.command("password", help=N_("Change your own password; an administrator may set anyone's."))
@click.argument("name")
def change_password(name: str) -> None:
    warehouse = open_warehouse()
    if name_key(name) == name_key(warehouse.actor.name):
        accounts.change_own_password(warehouse, _new_password())
    else:
        accounts.reset_password(warehouse, name, _new_password())
    _done(name, _("The password of “{name}” was changed.", name=name))


@user.command("recovery-code", help=N_("Make a new recovery code for your own administrator's account."))
def recovery_code() -> None:
    warehouse = open_warehouse()
    _done_with_code(warehouse.actor.name, make_recovery_code(warehouse))


@user.command(help=N_("Reset an administrator's forgotten password with the account's recovery code."))
@click.argument("name")
@reason_option
def recover(name: str, reason: str) -> None:
    warehouse = open_warehouse(service=True)
    code = password("LABLEDGER_RECOVERY_CODE", prompt=_("Recovery code"))
    following = recover_account(warehouse, name, code, _new_password(), reason=reason)
    changed = _("The password of “{name}” was changed.", name=name)
    _done_with_code(name, following, changed, _("The code that you gave is used up."))
