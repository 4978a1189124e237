"""`labledger calc within`."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from functools import partial
from pathlib import Path

import click

from cli.calc import selection
from cli.command import command
from cli.output import answer, findings, print_table, say, warn
from cli.read_options import read_options
from labledger.calculators.selection import Match
from labledger.errors import FileError, InputError, Problem
from labledger.precision import Flag, WithinPrecision, within_one_sample, within_samples
from labledger.reading import ReadOptions, Row, factor
from labledger.reading.vocabulary import column
from labledger.tables.precision import describe_interval, outlier_table, sd_table
from labledger.translations import N_, _


@command()
@selection.file_argument
@click.option(
    "--group", metavar="COLUMN", help=N_("The column that names the samples; without it, all is one sample.")
)
@selection.only_option
@selection.exclude_option
@read_options
def within(
    file: Path, group: str | None, only: Sequence[Match], exclude: Sequence[Match], read: ReadOptions
) -> None:
    further = [] if group else [factor("sample", required=False)]
    select = partial(selection.selected_rows, file, read, labels=[group], only=only, exclude=exclude)
    try:
        rows = select(further=[*further, column("date")])
    except FileError:
        # The SD needs no dates, so one that cannot be read costs only the mean interval.
        rows = select(further=further)
    result = _estimate(rows, group)
    document = {
        "s": result.sd.value,
        "df": int(result.sd.df),
        "outliers": result.outliers,
        "s_unscreened": result.unscreened.value,
        "df_unscreened": int(result.unscreened.df),
        "interval": [result.sd.lower, result.sd.upper] if result.sd.upper else None,
        "limit": result.sd.limit,
        "steps": result.steps,
        "deviation_test": result.deviation_test,
        "group_tests": result.group_tests,
        "mean_interval": result.mean_interval,
        "deviations": result.deviations,
        "findings": [finding.shown() for finding in result.findings],
    }
    answer(document, lambda: _print(result, _("Cochran") if group else _("Grubbs, one value")))


def _estimate(rows: Sequence[Row], group: str | None) -> WithinPrecision:
    values = [row.number("value") for row in rows]
    labels = [row.text(group) for row in rows] if group else []
    dated = all(isinstance(row.cells.get("date"), date) for row in rows)
    days = [row.day("date") for row in rows] if dated else None
    selection.warn_of_mixture([rows], apart_from=[group, "material", "level"] if group else [])
    try:
        result = within_samples(values, labels, days=days) if group else within_one_sample(values, days=days)
    except InputError as error:
        raise FileError([Problem(rows[0].file, str(error), column=group or "value")]) from error
    if not group:
        _warn_of_samples(rows)
        _point_at_outliers(result, rows)
    return result


def _warn_of_samples(rows: Sequence[Row]) -> None:
    counts = Counter(filter(None, (row.optional_text("sample") for row in rows)))
    if len(counts) > 1 and max(counts.values()) > 1:
        warn(
            _("The file names several samples, but they were taken as one. To pool them, add --group sample.")
        )


def _point_at_outliers(result: WithinPrecision, rows: Sequence[Row]) -> None:
    """Results are numbered among those used, which is not how the file numbers them."""
    for label in result.outliers:
        warn(str(rows[int(label) - 1].problem("value", _("Result {label} is an outlier.", label=label))))


def _print(result: WithinPrecision, test: str) -> None:
    print_table(
        sd_table(
            _("Intermediate precision"),
            [(_("without outliers"), result.sd), (_("all results"), result.unscreened)],
        )
    )
    if result.mean_interval:
        say(describe_interval(result.mean_interval))
    tests = [*((test, step) for step in result.steps), (_("Grubbs, all deviations"), result.deviation_test)]
    tests += [(_("Grubbs, within a sample"), one) for one in result.group_tests if one.flag is not Flag.NONE]
    print_table(outlier_table(tests))
    findings(result.findings)
