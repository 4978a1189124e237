"""The verdicts of runs, each figure beside its limit."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import polars as pl

from labledger.bench import MEANS_NAMES, OUTCOME_NAMES, RUN_VERDICT_NAMES, Means, Outcome, Rules, RunVerdict
from labledger.bench.wording import remarks
from labledger.reporting.rounding import round_like, with_unit
from labledger.tables.table import Table
from labledger.tolerance import exceeds
from labledger.translations import _, format_number

Run = Mapping[str, Any]

_EVERY_DIGIT = 12


def runs_table(runs: pl.DataFrame) -> Table:
    """`runs` are rows of `judge_runs` with their names."""
    rows = [
        (
            *(run["day"], run["run"], run["method"], measured(run), run["analyte"], *checks(run)),
            *(to_report(run), _(RUN_VERDICT_NAMES[run["verdict"]]), remarks(run)),
        )
        for run in runs.iter_rows(named=True)
    ]
    names = (_("Date"), _("Run"), _("Method"), _("Material"), _("Analyte"))
    return Table(
        None, (*names, *check_headers(), _("Result to report"), _("Verdict"), _("Remarks")), rows
    ).filled()


def check_headers() -> tuple[str, str, str]:
    return _("Range and its limit"), _("Deviation and its limit"), _("On the chart, in σ")


def checks(run: Run) -> tuple[str | None, str | None, str | None]:
    # The rules after RMG 76 chart a control's deviation against K, in place of its z.
    charted = run["rules"] == Rules.CHART or run["limit"] is None
    return (
        range_against_limit(run),
        deviation_against_limit(run),
        _as_bound(run, against_limit(run["z"], run["action_z"], signed=True, digits=3)) if charted else None,
    )


def range_against_limit(run: Run) -> str | None:
    return _as_bound(run, against_limit(run["range"], run["range_limit"]))


def deviation_against_limit(run: Run) -> str | None:
    return _as_bound(run, against_limit(run["deviation"], run["limit"], signed=True))


def _as_bound(run: Run, shown: str | None) -> str | None:
    """A censored run has only the least range and deviation that its limits allow."""
    return _("at least {figure}", figure=shown) if shown and run["censored"] else shown


def against_limit(
    figure: float | None, limit: float | None, *, signed: bool = False, digits: int = 4
) -> str | None:
    """With as many digits as it takes to show on which side of its limit the figure lies."""
    if figure is None:
        return None
    # Differences of decimals carry the noise of floats, which would show where they are zero.
    figure = 0.0 if limit and abs(figure) < limit * 1e-9 else figure
    if limit is None:
        return format_number(figure, digits)
    over = exceeds(abs(figure), limit)
    while (
        over and format_number(abs(figure), digits) == format_number(limit, digits) and digits < _EVERY_DIGIT
    ):
        digits += 1
    shown = f"|{_signed(figure, digits)}|" if signed else format_number(figure, digits)
    return f"{shown} {'>' if over else '≤'} {format_number(limit, digits)}"


def measured(run: Run) -> str:
    """The material, and for anything but a control sample what it was."""
    if run["kind"] == Means.CONTROL:
        return str(run["material"])
    spike = None if run["spike"] is None else f"+{format_number(run['spike'], _EVERY_DIGIT)}"
    details = " ".join(filter(None, [_(MEANS_NAMES[run["kind"]]), run["sample"], spike]))
    return f"{run['material']} ({details})"


def replicates(run: Run) -> str:
    return "; ".join(
        (">" if sign == ">" else _("n.d."))
        if value is None
        else (sign or "") + format_number(value, _EVERY_DIGIT)
        for value, sign in zip(run["values"], run["signs"], strict=True)
    )


def to_report(run: Run) -> str | None:
    """Under the heading “Result to report”, that of a failed run must not pass for one."""
    failed = run["verdict"] in (RunVerdict.REPEAT, RunVerdict.STOP) and run["result"] is not None
    return _("withhold: {result}", result=reported(run)) if failed else reported(run)


def reported(run: Run) -> str | None:
    """ISO 5725-6, 5.2.6: how many results were used, and whether it is their mean or their median."""
    if run["outcome"] == Outcome.NEEDS_MORE:
        return _("replicates still needed: {n}", n=run["needs"])
    if run["result"] is None:
        return None
    if run["outcome"] == Outcome.SINGLE:
        return with_unit(replicates(run), run["unit"])
    # One place more than the replicates have.
    places = max(-int(Decimal(f"{value:.{_EVERY_DIGIT}g}").as_tuple().exponent) for value in run["values"])
    value = with_unit(format_number(round_like(run["result"], Decimal(1).scaleb(-places - 1))), run["unit"])
    return f"{value} ({_(OUTCOME_NAMES[run['outcome']])}, n = {run['n']})"


def _signed(figure: float, digits: int) -> str:
    return ("+" if figure > 0 else "−" if figure < 0 else "") + format_number(abs(figure), digits)
