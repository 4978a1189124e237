"""`labledger calc stability`."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import click

from cli.calc import selection
from cli.command import command
from cli.numbers import DECIMAL
from cli.output import answer, facts, findings, say, warn
from cli.read_options import read_options
from labledger.calculators.selection import Match, refuse_mixture
from labledger.decimals import Number
from labledger.errors import InputError
from labledger.materials import Stability, assess_stability, elapsed_months
from labledger.reading import Column, ReadOptions, Row, Type, column
from labledger.tables.materials import stability_figures
from labledger.translations import N_, _

_TIME = Column(
    "time",
    Type.NUMBER,
    synonyms=(
        *("month", "months", "week", "weeks", "day", "days", "years", "storage time"),
        *(
            "время",
            "месяц",
            "месяцы",
            "неделя",
            "недели",
            "день",
            "дни",
            "сутки",
            "срок",
            "срок хранения",
            "время хранения",
        ),
    ),
)


@command(
    N_(
        "Test a material for a trend over time.\n\n"
        "The file has the column value, and either time (a number, in any unit) or date."
    )
)
@selection.file_argument
@click.option(
    "--shelf-life", type=DECIMAL, help=N_("The shelf life: in the unit of time, or in months for dates.")
)
@selection.only_option
@selection.exclude_option
@read_options
def stability(
    file: Path, shelf_life: Decimal | None, only: Sequence[Match], exclude: Sequence[Match], read: ReadOptions
) -> None:
    further = [_TIME, column("date")]
    if any(declared.name in match for declared in further for match in (*only, *exclude)):
        raise click.UsageError(_("--only and --exclude pick by a label, not by time or date."))
    rows = selection.selected_rows(file, read, labels=[], only=only, exclude=exclude, further=further)
    refuse_mixture(rows, ["analyte"])
    selection.warn_of_mixture([rows])
    dated = all(row.optional_number("time") is None for row in rows)
    result = assess_stability(
        [row.number("value") for row in rows], _times(rows, dated), shelf_life=shelf_life
    )
    result = replace(result, findings=(*selection.censoring(rows), *result.findings))
    document = {
        **vars(result),
        "time_unit": "month" if dated else None,
        "findings": [finding.shown() for finding in result.findings],
    }
    answer(document, lambda: print_stability(result, dated))


def _times(rows: Sequence[Row], dated: bool) -> Sequence[Number]:
    has_dates = any(row.optional_day("date") for row in rows)
    if not dated:
        if has_dates:
            warn(_("The times were used, not the dates: the shelf life is in their unit."))
        return [row.number("time") for row in rows]
    if not has_dates:
        raise InputError(
            _("{file}: there is no column time or date. Name one with --map.", file=rows[0].file)
        )
    return elapsed_months([row.day("date") for row in rows])


def print_stability(result: Stability, dated: bool) -> None:
    if dated:
        say(_("Time is in months since the first date."))
    facts(stability_figures(result))
    findings(result.findings)
