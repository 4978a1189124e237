"""`labledger calc nested`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from cli.calc import selection
from cli.command import command
from cli.output import answer, facts, findings, print_table
from cli.read_options import read_options
from labledger.calculators.nested import anova_of
from labledger.calculators.selection import Match
from labledger.precision import Negative, NestedAnova
from labledger.reading import ReadOptions, Row
from labledger.tables.precision import anova_figures, anova_table, sources_table
from labledger.translations import N_


@command()
@selection.file_argument
@click.option(
    "--factors",
    type=selection.NAMES,
    required=True,
    help=N_("The factors' columns, outermost first: lab,day."),
)
@selection.by_option
@selection.negative_option
@selection.only_option
@selection.exclude_option
@read_options
def nested(
    file: Path,
    factors: list[str],
    by: str | None,
    negative: str,
    only: Sequence[Match],
    exclude: Sequence[Match],
    read: ReadOptions,
) -> None:
    rows = selection.selected_rows(file, read, labels=[*factors, by], only=only, exclude=exclude)
    results = analysed(rows, factors, by, negative)

    def readable() -> None:
        for label, anova in results.items():
            _print(anova, by and f"{by}: {label}")

    answer([{"by": label, **_document(anova)} for label, anova in results.items()], readable, by=by)


def analysed(
    rows: Sequence[Row], factors: Sequence[str], by: str | None, negative: str
) -> dict[str | None, NestedAnova]:
    sets = selection.data_sets(rows, by, apart_from=factors)
    return {label: anova_of(members, factors, Negative(negative)) for label, members in sets.items()}


def _document(anova: NestedAnova) -> dict[str, Any]:
    sources = {source.name: source for source in anova.sources}
    sds = {name: source.sd for name, source in sources.items()}
    return {
        "n": anova.n,
        "mean": anova.mean,
        "ms": {name: source.ms for name, source in sources.items()},
        "df": {name: source.df for name, source in sources.items()},
        "components": {name: source.component for name, source in sources.items()},
        "sd": {name: sd and sd.value for name, sd in sds.items()},
        "ss": {name: source.ss for name, source in sources.items()},
        "coefficients": {name: source.coefficients for name, source in sources.items()},
        "sd_df": {name: sd and sd.df for name, sd in sds.items()},
        "interval": {name: [sd.lower, sd.upper] if sd and sd.upper else None for name, sd in sds.items()},
        "limit": {name: sd and sd.limit for name, sd in sds.items()},
        "findings": [finding.shown() for finding in anova.findings],
    }


def _print(anova: NestedAnova, title: str | None) -> None:
    facts(anova_figures(anova), title)
    print_table(anova_table(anova))
    print_table(sources_table(anova))
    findings(anova.findings)
