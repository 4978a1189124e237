"""`labledger calc stability`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from cli.calc import selection
from cli.command import command
from cli.numbers import DECIMAL
from cli.output import answer, facts, findings, print_table, say, warn
from cli.read_options import read_options
from labledger.calculators.selection import Match, refuse_mixture
from labledger.calculators.stability import COLUMNS, Terms, clock_of, notes_on, stability_of
from labledger.materials import Stability, trends_by_chance
from labledger.reading import ReadOptions
from labledger.tables import stability as tables
from labledger.translations import N_, _


@command(
    N_(
        "Test a material for a trend over time, in storage and in transport.\n\n"
        "The file has the column value, and one of time (a number, in any unit), date, or exposure "
        "(such as “4 weeks”) with temperature."
    )
)
@selection.file_argument
@click.option(
    "--shelf-life", type=DECIMAL, help=N_("The shelf life: in the unit of time, or else in months.")
)
@click.option(
    "--transit", type=DECIMAL, help=N_("The longest transit: in the unit of time, or else in days.")
)
@click.option("--storage-temperature", type=DECIMAL, help=N_("The temperature of storage, in °C."))
@click.option("--allowed-change", type=DECIMAL, help=N_("How far the value may change in storage, L."))
@click.option("--accept-trend", is_flag=True, help=N_("Accept a significant trend, and include it in u_lts."))
@selection.by_option
@selection.only_option
@selection.exclude_option
@read_options
def stability(
    file: Path,
    by: str | None,
    only: Sequence[Match],
    exclude: Sequence[Match],
    read: ReadOptions,
    **given: Any,
) -> None:
    if {"time", "date", "exposure"} & {by, *(name for match in (*only, *exclude) for name in match)}:
        raise click.UsageError(_("--only and --exclude pick by a label, not by time or date."))
    rows = selection.selected_rows(file, read, labels=[by], only=only, exclude=exclude, further=COLUMNS)
    terms, clock, results = Terms(**given), clock_of(rows), {}
    for label, own in selection.data_sets(rows, by, apart_from=[by or "", "analyte"]).items():
        refuse_mixture(own, ["analyte"])
        result = stability_of(own, clock, terms)
        results[label or ""] = replace(result, findings=(*selection.censoring(own, by), *result.findings))
    for note in notes_on(rows, clock, terms):
        warn(note)
    documents = {label: _document(one, clock.in_months) for label, one in results.items()}
    if by is None:
        answer(documents[""], lambda: print_stability(results[""], clock.in_months))
    else:
        sure = trends_by_chance(results).beyond_chance
        sets = [{"by": label, **one, "beyond_chance": label in sure} for label, one in documents.items()]
        answer(sets, lambda: _print_sets(results, by), by=by)


def _document(result: Stability, months: bool) -> dict[str, object]:
    arrhenius = result.arrhenius and {
        key: one for key, one in vars(result.arrhenius).items() if key != "findings"
    }
    return {
        **vars(result),
        "arrhenius": arrhenius,
        "df_lts": result.df_lts,
        "forbidden_temperatures": result.forbidden_temperatures,
        "time_unit": "month" if months else None,
        "findings": [finding.shown() for finding in result.findings],
    }


def print_stability(result: Stability, dated: bool) -> None:
    if dated:
        say(tables.time_note(result))
    facts(tables.stability_figures(result, months=dated))
    print_table(tables.temperatures_table(result))
    if rows := tables.arrhenius_figures(result.arrhenius):
        facts(rows, _("Arrhenius line"))
    findings(result.findings)


def print_analytes(results: Mapping[str, Stability], units: Mapping[str, str | None], label: str) -> None:
    print_table(tables.analytes_table(results, units, label))
    say(tables.chance_note(trends_by_chance(results)))


def _print_sets(results: Mapping[str, Stability], by: str) -> None:
    print_analytes(results, {}, by)
    for label, result in results.items():
        if result.findings:
            say(f"\n{by}: {label}")
            findings(result.findings)
