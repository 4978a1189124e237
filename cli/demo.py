"""`labledger demo`: build the demonstration, print what it found, and serve it."""

import click
import polars as pl

from cli.command import command, invocation
from cli.options import port_option
from cli.output import answer, say, table, warn
from db.ledger import Warehouse
from db.listing import Filters
from db.register import listing
from db.upkeep import BUILDER
from jobs.demonstration import build_demonstration
from jobs.settings import Settings
from labledger.reporting import format_characteristic
from labledger.translations import N_, _

# Never LABLEDGER_DB or labledger.db: those are where a user's own results live.
_DEFAULT_LOCATION = "labledger-demo.db"

_SHOWN = {
    "studies": (N_("Studies"), Filters(), ("study", "status", "outcome", "result")),
    "precision": (
        N_("Precision exceeded over the last 12 months (simulated)"),
        Filters(window="trailing-12m"),
        ("lab", "method", "material", "s_i", "attested", "unit", "verdict"),
    ),
    "incidents": (
        N_("Open incidents"),
        Filters(state="open"),
        ("severity", "lab", "method", "study", "summary"),
    ),
}
_MOST_ROWS = 1000


@command(help=N_("Build a demonstration in labledger-demo.db, or in a new --db, and serve the dashboard."))
@click.option("--no-serve", is_flag=True, help=N_("Only build it and print the results."))
@port_option
def demo(no_serve: bool, port: int | None) -> None:
    # The user's own settings would bring their inbox and their mailing list into the demonstration.
    settings = Settings()
    with Warehouse.open(invocation().db or _DEFAULT_LOCATION, create=True) as warehouse:
        warn(_("Building the demonstration in {place}…", place=warehouse.location))
        if not build_demonstration(warehouse, settings):
            warn(_("Someone has worked in this demonstration, so it is kept. Delete it to start afresh."))
        with warehouse.acting_as(BUILDER).read() as connection:
            asked = {name: shown[1] for name, shown in _SHOWN.items()} | {"alerts": Filters(state="open")}
            found = {
                name: listing(name).page(connection, it, size=_MOST_ROWS).rows for name, it in asked.items()
            }
        document = {name: rows.to_dicts() for name, rows in found.items()}
        answer({"db": warehouse.location, **document}, lambda: _print(found, warehouse.location))
        if not no_serve:
            from cli.services import serve_warehouse

            serve_warehouse(warehouse, settings, port=port)


def _print(found: dict[str, pl.DataFrame], place: str) -> None:
    found = found | {"precision": found["precision"].filter(verdict="exceeded")}
    for name, (title, _filters, keys) in _SHOWN.items():
        readable = listing(name).readable(found[name], keys)
        rows = [
            [format_characteristic(x) if isinstance(x, float) else x for x in row] for row in readable.rows()
        ]
        table(readable.columns, rows, _(title))
    say(_("The uranium, vanadium and carbon results are real, from the standards. The rest is simulated."))
    say(_("To try other commands on it, add --db {place}", place=place))
