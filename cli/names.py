"""`labledger name`: rename, merge, or release a former spelling."""

import click

from cli.command import Group
from cli.options import reason_option
from cli.output import answer, facts, say
from cli.warehouse import open_warehouse
from db import merging, names
from db.names import NAME_TABLES, NAMED_TABLES
from db.results import Duplicates
from labledger.translations import N_, _

name = Group("name")

_kind_argument = click.argument("kind", type=click.Choice(list(NAME_TABLES)))


@name.command(help=N_("Give a name a new spelling. Files that use the old one still import."))
@click.argument("kind", type=click.Choice(list(NAMED_TABLES)))
@click.argument("old")
@click.argument("new")
@reason_option
def rename(kind: str, old: str, new: str, reason: str) -> None:
    names.rename(open_warehouse(), kind, old, new, reason=reason)
    answer({"old": old, "new": new}, lambda: say(_("“{old}” is now “{new}”.", old=old, new=new)))


@name.command(help=N_("Free a former spelling, so that it can be a name of its own."))
@_kind_argument
@click.argument("spelling")
@reason_option
def release(kind: str, spelling: str, reason: str) -> None:
    names.release(open_warehouse(), kind, spelling, reason=reason)
    answer({"released": spelling}, lambda: say(_("“{name}” is free to be a name of its own.", name=spelling)))


@name.command(help=N_("Join two names that are one: all that SOURCE holds goes on under TARGET."))
@_kind_argument
@click.argument("source")
@click.argument("target")
@reason_option
@click.option(
    "--duplicates",
    type=click.Choice(["keep", "withdraw"]),
    help=N_("What becomes of a result that both names hold."),
)
def merge(kind: str, source: str, target: str, reason: str, duplicates: Duplicates | None) -> None:
    done = merging.merge(open_warehouse(), kind, source, target, reason=reason, duplicates=duplicates)
    rows = [
        (_("Series carried over"), done.series),
        (_("Results with a new version"), done.results),
        (_("Other records with a new version"), done.records),
        (_("Results that both names held"), done.duplicates),
    ]
    answer(done, lambda: facts(rows, _("“{old}” is now “{new}”.", old=source, new=target)))
