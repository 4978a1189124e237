"""`labledger bench`: how a laboratory judges the runs of a method."""

import functools
from collections.abc import Callable
from datetime import date
from typing import Any

import click

from cli.command import command
from cli.options import DAY
from cli.output import answer, facts
from cli.warehouse import open_warehouse, settings
from db.bench import choices_of, choose
from db.names import NAME_TABLES, require_name
from labledger.bench import CHOICE_NAMES, choices_on
from labledger.bench.wording import CHOICE_HELP, choices_rows
from labledger.translations import N_


def _choice_options(function: Callable[..., Any]) -> Callable[..., Any]:
    options = [
        click.option(f"--{name}", type=click.Choice(list(map(str, names))), help=CHOICE_HELP[name])
        for name, names in CHOICE_NAMES.items()
    ]
    return functools.reduce(lambda wrapped, option: option(wrapped), reversed(options), function)


@command()
@click.argument("lab")
@click.argument("method")
@_choice_options
@click.option("--from", "since", type=DAY, metavar="DATE", help=N_("The first day in force. Default: today."))
@click.option("--reason", metavar="TEXT", help=N_("Why: it is kept with the change."))
def bench(lab: str, method: str, since: date | None, reason: str | None, **given: str | None) -> None:
    warehouse, day = open_warehouse(), since or settings().today()
    if chosen := {name: choice for name, choice in given.items() if choice}:
        choose(warehouse, lab, method, valid_from=day, reason=reason or "", **chosen)
    with warehouse.read() as connection:
        ids = (
            require_name(connection, NAME_TABLES[kind], name)
            for kind, name in (("lab", lab), ("method", method))
        )
        recorded = choices_of(connection, *ids)
    standing = choices_on(recorded, day)
    document = {name: getattr(standing, name) for name in CHOICE_NAMES} | {"recorded": recorded}
    answer(document, lambda: facts(choices_rows(standing)))
