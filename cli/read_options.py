"""The reader's options, which `import` and every calculator share."""

import functools
import sys
from collections.abc import Callable, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from cli.command import invocation
from cli.output import warn
from cli.questions import advise
from labledger.calculators.table import read_for_calculation
from labledger.errors import FileError
from labledger.reading import DATE_ORDERS, DECIMALS, Column, ReadOptions, Row
from labledger.translations import N_, _

_OPTIONS = (
    click.option(
        "--set", multiple=True, metavar="COLUMN=VALUE", help=N_("Supply a column that the file lacks.")
    ),
    click.option(
        "--map",
        multiple=True,
        metavar="HEADER=COLUMN",
        help=N_("Say which column a header is; HEADER=- ignores it."),
    ),
    click.option(
        "--means",
        multiple=True,
        metavar="HEADER:TEXT=MEANING",
        help=N_(
            "Say what a cell's text means: another text, labels such as kind:blank, or - to leave it out."
        ),
    ),
    click.option(
        "--where", multiple=True, metavar="HEADER=TEXT", help=N_("Read only the rows with this text.")
    ),
    click.option(
        "--skip-rows", multiple=True, metavar="ROWS", help=N_("Leave out these rows, such as 7,9-12.")
    ),
    click.option(
        "--keep-rows",
        multiple=True,
        metavar="ROWS",
        help=N_("These rows are results, whatever they look like."),
    ),
    click.option("--sheet", multiple=True, metavar="NAME", help=N_("Read only this sheet.")),
    click.option("--encoding", metavar="NAME", help=N_("The encoding of a text file, such as cp1251.")),
    click.option(
        "--separator", metavar="CHARACTER", help=N_("What stands between cells: a character, or tab.")
    ),
    click.option("--decimal", type=click.Choice(DECIMALS), help=N_("The decimal mark.")),
    click.option(
        "--date-order", type=click.Choice(DATE_ORDERS), help=N_("The order of day, month and year.")
    ),
    click.option(
        "--header-row", type=click.IntRange(1), metavar="N", help=N_("The row that names the columns.")
    ),
    click.option(
        "--header-rows",
        type=click.IntRange(0),
        metavar="N",
        help=N_("How many rows the header has; 0 for none."),
    ),
    click.option(
        "--swap-dates",
        type=click.Choice(["yes", "no"]),
        help=N_("Exchange day and month in the date cells that a spreadsheet has turned round."),
    ),
    click.option("--across", metavar="COLUMN", help=N_("What the headers of a wide table are, such as lab.")),
    click.option(
        "--fill-down",
        metavar="COLUMNS",
        help=N_("The columns in which an empty cell repeats the one above, with commas; or none."),
    ),
    click.option(
        "--skip-empty", is_flag=True, help=N_("Skip results that are empty or hold a spreadsheet error.")
    ),
)


def read_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """Add the reader's options to a command, which gets them as one argument: `read: ReadOptions`."""

    @functools.wraps(function)
    def gathered(*arguments: Any, **given: Any) -> Any:
        plain = {field.name for field in fields(ReadOptions)} - {"kind", "remembered", "analytes"}
        options = {name: given.pop(name) for name in plain}
        options |= {
            "set": pairs("--set", options["set"], str.partition),
            "map": pairs("--map", options["map"], str.rpartition),
            "means": pairs("--means", options["means"], str.rpartition),
            "fill_down": _names(options["fill_down"]),
        }
        try:
            return function(*arguments, read=ReadOptions(**options), **given)
        except FileError as error:
            advise(error, given.get("files", ()))
            raise

    command: Callable[..., Any] = gathered
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def read_table(
    file: Path, columns: Sequence[Column], read: ReadOptions, *, keep_censored: bool = False
) -> list[Row]:
    """A calculator's rows, in one unit. Notes go to standard error; `-` is standard input."""
    piped = str(file) == "-"
    table = read_for_calculation(
        sys.stdin.buffer.read() if piped else file,
        columns,
        options=read,
        name=_("standard input") if piped else None,
        keep_censored=keep_censored,
    )
    for note in table.notes:
        warn(note)
    if not keep_censored:
        invocation().censored = table.censored
    return table.rows


def pairs(option: str, texts: Sequence[str], split: Callable[[str, str], Sequence[str]]) -> dict[str, str]:
    given = {}
    for text in texts:
        left, equals, right = split(text, "=")
        if not equals or not left.strip():
            raise click.UsageError(_("{option} needs the form A=B, not “{text}”.", option=option, text=text))
        given[left.strip()] = right.strip()
    return given


def _names(text: str | None) -> tuple[str, ...] | None:
    if text is None:
        return None
    return tuple(name for name in map(str.strip, text.split(",")) if name not in ("", "none"))
