"""Which rows of a file the precision calculators use, and how they are split into data sets."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import click

from cli.command import invocation
from cli.output import warn
from cli.read_options import read_table
from labledger.calculators.censoring import censoring_findings
from labledger.calculators.selection import Match, Selection, mixture_notes, parse_match, split
from labledger.errors import InputError
from labledger.findings import Finding
from labledger.precision import Negative
from labledger.reading import ReadOptions, Row
from labledger.translations import N_, _


class _Match(click.ParamType[Match]):
    name = "column=label"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Match:
        try:
            return parse_match(value)
        except InputError as error:
            self.fail(str(error), param, ctx)


class _Names(click.ParamType[list[str]]):
    name = "a,b,..."

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> list[str]:
        names = [name.strip() for name in value.split(",")]
        if not all(names):
            self.fail(_("Give the columns' names, with commas between them."), param, ctx)
        return names


NAMES = _Names()

file_argument = click.argument("file", type=click.Path(path_type=Path))
only_option = click.option(
    "--only", type=_Match(), multiple=True, help=N_("Use only the matching rows, such as analyte=Cu.")
)
exclude_option = click.option(
    "--exclude", type=_Match(), multiple=True, help=N_("Leave out the matching rows, such as level=1,lab=20.")
)
by_option = click.option("--by", metavar="COLUMN", help=N_("Analyse each value of this column separately."))
negative_option = click.option(
    "--negative",
    type=click.Choice([rule.value for rule in Negative]),
    default=Negative.KEEP.value,
    help=N_("Keep a negative variance component (the default), or set it to zero."),
)


def selected_rows(file: Path, read: ReadOptions, **choice: Any) -> list[Row]:
    """The results that `--only` and `--exclude` leave. `choice` holds the fields of a `Selection`."""
    wanted = Selection(**choice)
    rows = read_table(file, wanted.columns, read)
    chosen = wanted.apply([*rows, *(invocation().censored or ())])
    invocation().censored = [row for row in chosen if row.censored]
    kept = [row for row in chosen if not row.censored]
    if not kept:
        raise InputError(_("{file}: there is no result to calculate from.", file=rows[0].file))
    if len(kept) < len(rows):
        warn(_("Results left out as asked: {count}.", count=len(rows) - len(kept)))
    return kept


def data_sets(
    rows: Sequence[Row], by: str | None, *, apart_from: Sequence[str]
) -> dict[str | None, list[Row]]:
    sets = split(rows, by)
    warn_of_mixture(sets.values(), apart_from=apart_from)
    return sets


def censoring(rows: Sequence[Row], by: str | None = None) -> tuple[Finding, ...]:
    """Of the censored results that were left out beside these `selected_rows`, or this set of them."""
    censored = split(invocation().censored or (), by)
    return censoring_findings(rows, censored.get(rows[0].text(by) if by else None, ()))


def warn_of_mixture(sets: Collection[Sequence[Row]], *, apart_from: Sequence[str] = ()) -> None:
    for note in mixture_notes(sets, apart_from=apart_from):
        warn(note)
