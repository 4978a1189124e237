"""`labledger show` and `labledger export`."""

import functools
from collections.abc import Callable, Iterable
from dataclasses import fields
from datetime import datetime, tzinfo
from decimal import Decimal
from pathlib import Path
from typing import Any

import click
import polars as pl
import sqlalchemy as sa

from cli.command import command, invocation
from cli.options import DAY
from cli.output import answer, print_json, say, table, warn
from cli.warehouse import open_warehouse, settings
from db.listing import Filters, Listing
from db.register import LISTINGS, listing
from labledger.translations import N_, _, format_value

_SHOWN = 200
_ROWS_PER_WRITE = 20_000

_FILTERS = (
    click.option("--lab", metavar="NAME", help=N_("Only this laboratory.")),
    click.option("--method", metavar="NAME", help=N_("Only this method.")),
    click.option("--material", metavar="NAME", help=N_("Only this material.")),
    click.option("--analyte", metavar="NAME", help=N_("Only this analyte.")),
    click.option("--study", metavar="NAME", help=N_("Only this study.")),
    click.option("--from", "since", type=DAY, metavar="DATE", help=N_("From this day on.")),
    click.option("--to", "until", type=DAY, metavar="DATE", help=N_("Up to this day, inclusive.")),
    click.option("--window", metavar="WINDOW", help=N_("Only this window, such as 2025-Q1 or all.")),
    click.option("--state", metavar="STATE", help=N_("Only rows in this state, such as open.")),
)


def _filter_options(function: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(function)
    def gathered(**given: Any) -> Any:
        asked = {field.name: given.pop(field.name) for field in fields(Filters)}
        return function(filters=Filters(**asked), **given)

    return functools.reduce(lambda wrapped, option: option(wrapped), reversed(_FILTERS), gathered)


@command()
@click.argument("what", type=click.Choice(list(LISTINGS)))
@_filter_options
@click.option(
    "--limit",
    type=click.IntRange(1),
    metavar="N",
    help=N_("Show at most this many rows. Without it a table stops at 200, and --json gives all."),
)
def show(what: str, filters: Filters, limit: int | None) -> None:
    chosen = listing(what)
    with open_warehouse().read() as connection:
        _say_if_stale(chosen, connection)
        if invocation().json and not limit:
            _stream_json(chosen.rows(connection, filters))
            return
        page = chosen.page(connection, filters, size=limit or _SHOWN)
    if invocation().json:
        _stream_json([page.rows])
    elif page.rows.is_empty():
        say(_("There is nothing to list."))
    else:
        _print(chosen.readable(page.rows))
    if page.more:
        warn(_("Rows shown: the first {n}. A filter, --limit or --json gives the rest.", n=page.rows.height))


@command()
@click.argument("what", type=click.Choice(list(LISTINGS)))
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@_filter_options
def export(what: str, file: Path, filters: Filters) -> None:
    chosen = listing(what)
    with open_warehouse().read() as connection:
        _say_if_stale(chosen, connection)
        rows = chosen.export(connection, filters, file)
        if chosen.left_out and (caution := chosen.left_out(connection, filters)):
            warn(caution)
    answer({"file": file, "rows": rows}, lambda: say(_("Rows written to {file}: {n}.", file=file, n=rows)))


def _say_if_stale(chosen: Listing, connection: sa.Connection) -> None:
    if chosen.notice and (notice := chosen.notice(connection)):
        warn(notice)


def _stream_json(frames: Iterable[pl.DataFrame]) -> None:
    """One list, a row on each line, never all in memory."""
    opening = "["
    for frame in frames:
        instants = pl.col(pl.Datetime(time_zone="*")).dt.to_string("%+")
        for piece in frame.with_columns(instants).iter_slices(_ROWS_PER_WRITE):
            print_json(opening + "\n" + piece.write_ndjson().rstrip("\n").replace("\n", ",\n"))
            opening = ","
    click.echo("[]" if opening == "[" else "\n]")


def _print(rows: pl.DataFrame) -> None:
    filled, zone = rows.select(column for column in rows if column.count()), settings().time_zone
    table(filled.columns, ([_cell(cell, zone) for cell in row] for row in filled.iter_rows()))


def _cell(cell: object, zone: tzinfo) -> object:
    match cell:
        case list():
            return "; ".join(format_value(_cell(item, zone)) for item in cell)
        case dict():
            return cell.get("message") or ", ".join(map(format_value, cell.values()))
        case datetime():
            return cell.astimezone(zone)
        case float() if cell == float(f"{cell:.12g}") != float(f"{cell:.6g}"):
            # So few digits were typed, not computed, and none may be cut.
            return Decimal(repr(cell))
    return cell
