"""Opening the warehouse that a command names, as the right actor."""

import os
import sys

import click

from cli.command import invocation
from cli.output import warn
from db.ledger import Warehouse
from jobs.settings import Settings
from jobs.settings_file import load_settings
from labledger.errors import AccessError
from labledger.translations import _
from labledger.waits import awaiting


def location() -> str:
    return invocation().db or os.environ.get("LABLEDGER_DB") or "labledger.db"


def settings() -> Settings:
    return load_settings(invocation().config)


def open_warehouse(*, create: bool = False, service: bool = False) -> Warehouse:
    """Open until the command ends. Once accounts exist it signs in, unless the command is a `service`."""
    calendar = settings().calendar
    invocation().zone = calendar.zone
    opened = Warehouse.open(location(), create=create).keeping(calendar)
    warehouse = click.get_current_context().with_resource(opened)
    if warehouse.upgrade_backup:
        warn(_("The warehouse was upgraded. Its earlier state is in {file}.", file=warehouse.upgrade_backup))
    if not warehouse.exists:
        warn(_("There is no warehouse at {place} yet.", place=warehouse.location))
    if service:
        return warehouse.as_service(warehouse.actor.name)
    return signed_in(warehouse)


def signed_in(warehouse: Warehouse) -> Warehouse:
    if not warehouse.has_accounts():
        return warehouse
    from db.accounts import authenticate

    name = invocation().user or os.environ.get("LABLEDGER_USER")
    if not name:
        raise AccessError(_("This warehouse has accounts: give --user, or set LABLEDGER_USER."))
    return warehouse.acting_as(authenticate(warehouse, name, password()))


def password(variable: str = "LABLEDGER_PASSWORD", *, new: bool = False, prompt: str = "") -> str:
    """From the environment, the terminal, or a line of standard input; never from the command line."""
    if given := os.environ.get(variable):
        return given
    if not sys.stdin.isatty():
        with awaiting(_("Waiting for a line of standard input, in the place of {name}.", name=variable)):
            return sys.stdin.readline().rstrip("\r\n")
    prompt = prompt or (_("New password") if new else _("Password"))
    return str(click.prompt(prompt, hide_input=True, confirmation_prompt=new, err=True))
