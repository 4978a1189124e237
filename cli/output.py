"""Printing. Users' text is never read as markup or as a terminal's control codes."""

import json
import re
import shutil
import sys
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import click

from cli.columns import lines
from cli.command import invocation
from labledger.translations import format_value

if TYPE_CHECKING:
    from labledger.findings import Finding
    from labledger.tables import Table

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]+")


def answer(document: Any, readable: Callable[[], None], *, by: str | None = None) -> None:
    """Print `document` under `--json`; otherwise let `readable` print for a person.

    `by` is the column for whose values a calculator's document has one item each.
    """
    if invocation().json:
        from labledger.serialisation import to_json

        print_json(to_json(_with_censored(document, by), indent=2) + "\n")
    else:
        readable()


def print_json(text: str) -> None:
    """In ASCII, which every code page reads alike: PowerShell decodes a pipe by the console's."""
    click.echo(_BEYOND_ASCII.sub(lambda run: _escaped(run[0]), text), nl=False)


@lru_cache(maxsize=4096)  # a listing repeats the same few names
def _escaped(letters: str) -> str:
    return json.dumps(letters)[1:-1]


def _with_censored(document: Any, by: str | None) -> Any:
    censored = invocation().censored
    if censored is None:
        return document
    if isinstance(document, list):
        return [_with_censored(item, by) for item in document]
    return {**document, "censored": sum(not by or row.text(by) == document["by"] for row in censored)}


def say(text: str = "") -> None:
    click.echo(_printable(text))


def warn(text: str) -> None:
    """Warnings, progress and errors go to standard error."""
    click.echo(_printable(text), err=True)


def table(headers: Sequence[str], rows: Iterable[Sequence[object]], title: str | None = None) -> None:
    """Headers come translated. A cell is never cut short: a narrow terminal folds it."""
    listed, headed = list(rows), any(headers)
    numeric = [
        headed and all(isinstance(row[index], int | float | Decimal | None) for row in listed)
        for index in range(len(headers))
    ]
    cells = [[_printable(format_value(_local(cell))) for cell in row] for row in listed]
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else None
    if title:
        say(title)
    click.echo("".join(f"{line}\n" for line in lines(list(map(_printable, headers)), cells, numeric, width)))


def print_table(shared: "Table", title: str | None = None) -> None:
    """One of the tables that pages and documents show too. An empty one prints nothing."""
    if shared:
        table(shared.headers, shared.rows, title or shared.title)


def facts(rows: Iterable[tuple[str, object]], title: str | None = None) -> None:
    """A name and a figure on each line."""
    table(["", ""], rows, title)


def findings(found: "Sequence[Finding]") -> None:
    from labledger.tables.findings import findings_table

    print_table(findings_table(found))


def _local(cell: object) -> object:
    if isinstance(cell, datetime) and (zone := invocation().zone):
        return cell.astimezone(zone)
    return cell


def _printable(text: str) -> str:
    return _CONTROL.sub("\ufffd", text)
