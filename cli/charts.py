"""`labledger chart`: read a series' control chart, and record its limits."""

import sys
from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

import click

from cli.command import Group, invocation
from cli.options import DAY, reason_option
from cli.output import answer, facts, say, table, warn
from cli.warehouse import open_warehouse, settings
from db.monitoring import (
    MAX_POINTS,
    SOURCE_NAMES,
    Chart,
    LimitsVersion,
    find_series,
    read_chart,
    read_joined_chart,
    set_limits,
    variance_split,
)
from labledger import monitoring
from labledger.errors import InputError
from labledger.monitoring import Baseline, Estimator, RuleSet, Span, VarianceSplit
from labledger.monitoring.notes import describe_limits
from labledger.reporting import round_error, round_like
from labledger.serialisation import plain
from labledger.translations import N_, _

_POINTS_PRINTED = 20


def _series_options(function: Callable[..., None]) -> Callable[..., None]:
    helps = {
        "--analyte": N_("The series' analyte."),
        "--material": N_("The series' material."),
        "--method": N_("The series' method."),
        "--lab": N_("The series' laboratory. Give as many of the four names as leave one series."),
    }
    for name, text in helps.items():
        function = click.option(name, metavar="NAME", help=text)(function)
    return function


@click.group(cls=Group)
def chart() -> None:
    pass


@chart.command(help=N_("Show a series' limits, episodes and latest points."))
@_series_options
@click.option("--from", "since", type=DAY, metavar="DATE", help=N_("From this day on."))
@click.option("--to", "until", type=DAY, metavar="DATE", help=N_("Up to this day, inclusive."))
@click.option("--lots", is_flag=True, help=N_("Join every lot of the method, in units of σ."))
@click.option(
    "--points",
    type=click.IntRange(min=2),
    help=N_("How many points: the latest in a table, or a thinned chart with --json."),
)
def show(since: date | None, until: date | None, lots: bool, points: int | None, **names: str | None) -> None:
    with open_warehouse().read() as connection:
        found = (read_joined_chart if lots else read_chart)(
            connection,
            find_series(connection, **names).series_id,
            as_of=settings().today(),
            first_day=since,
            last_day=until,
            max_points=(points or MAX_POINTS) if invocation().json else sys.maxsize,
        )
    document = {
        name: getattr(found, name) for name in ("total_runs", "thinned", "censored", "withdrawn", "limits")
    }
    if invocation().json:
        document |= {"episodes": found.episodes, "points": found.points.to_dicts()}
    answer(plain(found.series) | document, lambda: _print_chart(found, points or _POINTS_PRINTED))


@chart.command(help=N_("Record new limits or rules for a series. Earlier days keep theirs."))
@_series_options
@click.option(
    "--baseline", type=DAY, nargs=2, metavar="FIRST LAST", help=N_("Take centre and σ from these days.")
)
@click.option("--name", help=N_("A name for the baseline."))
@click.option(
    "--estimator",
    type=click.Choice([each.value for each in Estimator]),
    help=N_("The baseline's σ: by analysis of variance (the default), or from the mean range."),
)
@click.option("--attested", is_flag=True, help=N_("Go back to the reference value and the attested σ."))
@click.option("--rules", type=click.Choice([each.value for each in RuleSet]), help=N_("The rule set."))
@click.option(
    "--from",
    "since",
    type=DAY,
    metavar="DATE",
    help=N_("The first day in force. Default: today; for a series' first limits, the start of the baseline."),
)
@reason_option
def limits(
    baseline: tuple[date, date] | None,
    name: str | None,
    estimator: str | None,
    attested: bool,
    rules: str | None,
    since: date | None,
    reason: str,
    **names: str | None,
) -> None:
    if (name or estimator) and not baseline:
        raise InputError(_("--name and --estimator describe a baseline: give --baseline too."))
    warehouse = open_warehouse()
    with warehouse.read() as connection:
        series = find_series(connection, **names)
    period = baseline and Baseline(*baseline, name, Estimator(estimator or Estimator.ANOVA))
    version = set_limits(
        warehouse,
        series.series_id,
        reason=reason,
        today=settings().today(),
        valid_from=since,
        rule_set=RuleSet(rules) if rules else None,
        baseline=period,
        attested=attested,
    )
    if period and (version.baseline_runs or 0) < monitoring.ADVISED_BASELINE_RUNS:
        warn(_("Limits from fewer than {n} runs are rough.", n=monitoring.ADVISED_BASELINE_RUNS))
    answer(version, lambda: _print_limits([version], str(series)))


@chart.command(help=N_("Split a series' variance by instrument, calibration, operator and day."))
@_series_options
@click.option(
    "--window", default=Span.TRAILING.value, help=N_("2025-03, 2025-Q1, all, or by default trailing-12m.")
)
def split(window: str, **names: str | None) -> None:
    with open_warehouse().read() as connection:
        series = find_series(connection, **names)
        found = variance_split(connection, series.series_id, window=window, as_of=settings().today())
    answer(found, lambda: _print_split(found, str(series)))


def _print_chart(found: Chart, latest: int) -> None:
    counts = [
        (_("Runs"), found.total_runs),
        (_("Censored"), found.censored),
        (_("Withdrawn"), found.withdrawn),
    ]
    facts([(_("Unit"), found.series.unit), *counts], str(found.series))
    if found.total_runs and not found.points["z"].count():
        say(
            _(
                "No limits for the means: import a reference value and an attested σ_I, σ_R, R or Δ, "
                "or set a baseline."
            )
            + "\n"
        )
    for remark in describe_limits(found.points):
        say(remark + "\n")
    if found.limits:
        _print_limits(found.limits, _("Recorded limits"))
    if found.episodes:
        rows = [
            (each.first_day, each.last_day, each.ongoing, monitoring.describe_episode(each))
            for each in found.episodes
        ]
        table([_("First signal"), _("Last signal"), _("Ongoing"), _("Episode")], rows)
    headers = [_("Date"), "n", _("Mean"), _("Centre"), "σ", "z", _("Range of replicates"), _("Signals")]
    table(headers, map(_point_row, found.points.tail(latest).iter_rows(named=True)), _("Latest points"))


def _point_row(point: dict[str, Any]) -> list[object]:
    z = point["z"] and round(point["z"], 2)
    mean, centre = (_to_scale(point[name], point["sigma"]) for name in ("mean", "centre"))
    signals = "; ".join(_(monitoring.RULE_NAMES[rule]) for rule in point["rules"])
    return [point["day"], point["n"], mean, centre, point["sigma"], z, point["range"], signals]


def _to_scale(figure: float | None, sigma: float | None) -> Decimal | float | None:
    """A mean is shown to the place of its σ's third digit, however large the mean is."""
    return round_like(figure, round_error(sigma / 10)) if figure is not None and sigma else figure


def _print_limits(versions: Sequence[LimitsVersion], title: str) -> None:
    headers = [
        _("In force from"),
        _("Rules"),
        _("Limits from"),
        _("Centre"),
        "σ_I",
        "σ_r",
        _("Who"),
        _("Reason"),
    ]
    rows = [
        (
            each.valid_from,
            _(monitoring.RULE_SET_NAMES[RuleSet(each.rule_set)]),
            each.baseline_name or _(SOURCE_NAMES[each.source]),
            _to_scale(each.centre, each.intermediate_sd),
            each.intermediate_sd,
            each.repeatability_sd,
            each.actor,
            each.reason,
        )
        for each in versions
    ]
    table(headers, rows, title)


def _print_split(found: VarianceSplit | None, title: str) -> None:
    if found is None:
        say(_("The window has no variance to split."))
        return
    rows = [
        (_(monitoring.SOURCE_NAMES[each.name]), each.df, each.component, round(100 * found.shares[each.name]))
        for each in found.anova.sources
        if each.name in found.shares
    ]
    table([_("Source of variance"), "ν", _("Variance component"), "%"], rows, title)
    say(monitoring.describe_split(found))
