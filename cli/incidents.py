"""`incident`: reading and answering an incident."""

import click

from cli.alerts import ACTION, CAUSE_HELP, NUMBER, print_acts
from cli.command import Group
from cli.output import answer, say
from cli.warehouse import open_warehouse
from db import alerts
from db.alerts import Incident
from labledger.translations import N_, _


@click.group(cls=Group)
def incident() -> None:
    pass


@incident.command(help=N_("Show an incident, and what people recorded about it."))
@NUMBER
def show(number: int) -> None:
    with open_warehouse().read() as connection:
        _show(alerts.find_incident(connection, number))


@incident.command(help=N_("Record the cause and the action taken, for the incident and all its alerts."))
@NUMBER
@click.option("--cause", required=True, metavar="TEXT", help=CAUSE_HELP)
@ACTION
def acknowledge(number: int, cause: str, action: str) -> None:
    _show(alerts.acknowledge_incident(open_warehouse(), number, cause=cause, action_taken=action))


@incident.command(help=N_("Close an incident and its alerts, although the fault may last."))
@NUMBER
@click.option("--cause", metavar="TEXT", help=CAUSE_HELP)
@ACTION
def resolve(number: int, cause: str | None, action: str) -> None:
    _show(alerts.resolve_incident(open_warehouse(), number, cause=cause, action_taken=action))


def _show(found: Incident) -> None:
    answer(found.shown() | {"acts": found.acts}, lambda: _print(found))


def _print(found: Incident) -> None:
    for line in (found.heading, found.summary, *found.details, found.standing):
        say(line)
    if found.alerts:
        say(f"{_('Alerts')}: {', '.join(map(str, found.shown()['alerts']))}")
    print_acts(found.acts)
