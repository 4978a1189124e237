"""`alert`: acting on alerts, and on the notices about them."""

from collections.abc import Sequence

import click

from cli.command import Group
from cli.options import reason_option
from cli.output import answer, facts, say, table
from cli.warehouse import open_warehouse, settings
from db import alerts
from db.alerts import Act, Alert
from db.ledger import Warehouse
from labledger.alerts.kinds import STATE_NAMES
from labledger.errors import InputError
from labledger.translations import N_, _

NUMBER = click.argument("number", type=int)
ACTION = click.option("--action", required=True, metavar="TEXT", help=N_("What was done about it."))
CAUSE_HELP = N_("The cause that was found.")


@click.group(cls=Group)
def alert() -> None:
    pass


@alert.command(help=N_("Show an alert, and what people recorded about it."))
@NUMBER
def show(number: int) -> None:
    _show(open_warehouse(), number)


@alert.command(help=N_("Record the cause and the action taken. The alert resolves when its condition ends."))
@NUMBER
@click.option("--cause", required=True, metavar="TEXT", help=CAUSE_HELP)
@ACTION
def acknowledge(number: int, cause: str, action: str) -> None:
    warehouse = open_warehouse()
    alerts.acknowledge(warehouse, number, cause=cause, action_taken=action)
    _show(warehouse, number)


@alert.command(help=N_("Close an alert, although its condition may still hold."))
@NUMBER
@click.option("--cause", metavar="TEXT", help=CAUSE_HELP)
@ACTION
def resolve(number: int, cause: str | None, action: str) -> None:
    warehouse = open_warehouse()
    alerts.resolve(warehouse, number, cause=cause, action_taken=action)
    _show(warehouse, number)


@alert.command(help=N_("Send a trial notice to every configured address."))
def test() -> int:
    from jobs.notices import send_trial

    trials = send_trial(settings())
    if not trials:
        raise InputError(_("Notices are off until email.host or webhook.url is set."))
    answer(trials, lambda: facts((trial.destination, trial.error or _("Sent.")) for trial in trials))
    return int(any(trial.error for trial in trials))


@alert.command(help=N_("List the notices that wait to be sent."))
def outbox() -> None:
    waiting = alerts.waiting_notices(open_warehouse())
    keys = ("key", "destination", "subject", "attempts", "last_error")
    rows = [{key: getattr(one, key) for key in keys} for one in waiting]
    headers = [_("Notice's key"), _("Sent to"), _("Notice"), _("Attempts"), _("Problem")]
    answer(rows, lambda: table(headers, (list(row.values()) for row in rows)))


@alert.command(help=N_("Give up waiting notices, by their keys or by an address or “webhook”."))
@click.argument("notices", nargs=-1, required=True, metavar="KEY_OR_DESTINATION...")
@reason_option
def discard(notices: tuple[str, ...], reason: str) -> None:
    count = alerts.discard_notices(open_warehouse(), notices, reason=reason)
    answer({"discarded": count}, lambda: say(_("Notices discarded: {count}.", count=count)))


def _show(warehouse: Warehouse, number: int) -> None:
    with warehouse.read() as connection:
        found, acts = alerts.find_alert(connection, number), alerts.acts_on(connection, number)
    answer(found.shown() | {"acts": acts}, lambda: _print(found, acts))


def _print(found: Alert, acts: list[Act]) -> None:
    say(found.heading)
    say(found.message)
    say(found.standing)
    if found.incident:
        say(f"{_('Incident')}: {found.incident}")
    print_acts(acts)


def print_acts(acts: Sequence[Act]) -> None:
    if acts:
        say()
        rows = [
            (
                act.at.astimezone(settings().time_zone),
                act.actor,
                _(STATE_NAMES[act.state]),
                act.cause,
                act.action_taken,
            )
            for act in acts
        ]
        table([_("When"), _("Who"), _("State"), _("Cause"), _("Action taken")], rows)
