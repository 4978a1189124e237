"""The journal of control: its lines on paper and in a workbook, and what changed after a review."""

from collections.abc import Sequence

import polars as pl

from labledger.bench import MEANS_NAMES, OUTCOME_NAMES, RUN_VERDICT_NAMES, RunVerdict, tally
from labledger.bench.codes import REASON_NAMES
from labledger.bench.reviews import LaterChange
from labledger.bench.wording import with_remarks
from labledger.tables.bench import (
    Run,
    deviation_against_limit,
    measured,
    range_against_limit,
    replicates,
    to_report,
)
from labledger.tables.table import Table, titled, to_places
from labledger.translations import _, format_value

FAILED = pl.col("verdict").is_in([RunVerdict.REPEAT.value, RunVerdict.STOP.value])

_ANALYTES_NAMED = 12
_COUNTED = (RunVerdict.ACCEPT, RunVerdict.REPEAT, RunVerdict.STOP, RunVerdict.NOT_JUDGED)


def chart_name(run: Run) -> str:
    """Its analyte, and on what it was measured."""
    return f"{run['analyte']} · {measured({**run, 'sample': None, 'spike': None})}"


def journal_table(title: str, runs: pl.DataFrame, *, named: bool = False) -> tuple[Table, str]:
    """The table, and the key to its numbered reasons. Without `named`, its title must name the analyte."""
    reasons: dict[str, int] = {}

    def verdict(run: Run) -> str:
        numbers = sorted(reasons.setdefault(text, len(reasons) + 1) for text in _reasons(run))
        return _(RUN_VERDICT_NAMES[run["verdict"]]) + (
            f" ({', '.join(map(str, numbers))})" if numbers else ""
        )

    rows = [
        (
            " ".join(filter(None, [_when(run), run["operator"]])),
            titled(chart_name(run), run["unit"]) if named else None,
            _sample(run),
            replicates(run),
            range_against_limit(run),
            to_report({**run, "unit": None}),
            run["against"],
            deviation_against_limit(run),
            to_places(run["z"], 1),
            verdict(run),
        )
        for run in runs.iter_rows(named=True)
    ]
    headers = (
        *(_("Date, run, operator"), _("Analyte"), _("Sample"), _("Replicates")),
        *(_("Range and its limit"), _("Result"), _("Expected value"), _("Deviation and its limit")),
        *("z", _("Verdict")),
    )
    key = " ".join(f"({number}) {text}." for text, number in reasons.items())
    return Table(title, headers, rows, digits=8).filled(), key


def whole_runs_table(title: str, runs: pl.DataFrame) -> Table:
    """A line for all that was measured together."""
    rows = []
    for _run, own in runs.group_by("day", "run", "operator", "instrument", maintain_order=True):
        first, found = own.row(0, named=True), tally(own)
        failed = own.filter(FAILED)["analyte"].unique(maintain_order=True).to_list()
        named = ", ".join(failed[:_ANALYTES_NAMED]) + "…" * (len(failed) > _ANALYTES_NAMED)
        counts = (found.counts[one] for one in _COUNTED)
        rows.append((_when(first), first["operator"], first["instrument"], *counts, named or None))
    headers = (_("Date, run"), _("Operator"), _("Instrument"), *_count_headers(), _("What failed"))
    return Table(title, headers, rows).filled()


def counts_table(title: str, runs: pl.DataFrame) -> Table:
    """A line for each chart, with why any of its runs were not judged."""
    rows = []
    for _chart, own in runs.sort("series_id", "kind").group_by("series_id", "kind", maintain_order=True):
        codes = {code for one in own.filter(verdict=RunVerdict.NOT_JUDGED.value)["reasons"] for code in one}
        why = "; ".join(_(REASON_NAMES[code]) for code in sorted(codes))
        counts = tally(own).counts
        rows.append((chart_name(own.row(0, named=True)), *(counts[one] for one in _COUNTED), why))
    return Table(title, (_("Analyte"), *_count_headers(), _("Why not judged")), rows).filled()


def changes_table(changes: Sequence[LaterChange]) -> Table:
    headers = (_("Date"), _("Method, analyte, material"), _("Before"), _("After"), _("Change"), _("Reason"))
    rows = [
        (
            one.day,
            f"{one.method} · {one.analyte} · {one.material}",
            one.before,
            one.after,
            f"{one.act}: {one.actor}, {format_value(one.at)}",
            one.reason,
        )
        for one in changes
    ]
    return Table(_("Changes after the review"), headers, rows)


def journal_frame(runs: pl.DataFrame) -> pl.DataFrame:
    """For a workbook: every run under the reader's headers, with its figures as unrounded numbers."""

    def worded(column: str, names: dict[str, str]) -> pl.Expr:
        return pl.col(column).replace({str(code): _(name) for code, name in names.items()})

    written = pl.Series([replicates(run) for run in runs.select("values", "signs").iter_rows(named=True)])
    columns: dict[str, str | pl.Expr | pl.Series] = {
        _("Date"): "day",
        _("Run"): "run",
        _("Operator"): "operator",
        _("Instrument"): "instrument",
        _("Calibration"): "calibration",
        _("Method"): "method",
        _("Material"): "material",
        _("Kind"): worded("kind", MEANS_NAMES),
        _("Sample"): "sample",
        _("Spike added"): "spike",
        _("Analyte"): "analyte",
        _("Unit"): "unit",
        _("Replicates"): written,
        _("Range of the replicates"): "range",
        _("Its limit"): "range_limit",
        _("Result to report"): "result",
        _("Reported as"): worded("outcome", OUTCOME_NAMES),
        _("Expected value"): "against",
        _("Deviation"): "deviation",
        _("Limit K"): "limit",
        "z": "z",
        _("Verdict"): worded("verdict", RUN_VERDICT_NAMES),
        _("Remarks"): "remarks",
        _("Repeats: date"): "repeats_day",
        _("Repeats: run"): "repeats_run",
    }
    return with_remarks(runs).select(**columns)


def _count_headers() -> list[str]:
    return [_(RUN_VERDICT_NAMES[one]).capitalize() for one in _COUNTED]


def _when(run: Run) -> str:
    return ", ".join(filter(None, [format_value(run["day"]), run["run"]]))


def _sample(run: Run) -> str:
    return " ".join(filter(None, [run["sample"], run["spike"] and f"+{format_value(run['spike'])}"]))


def _reasons(run: Run) -> list[str]:
    """Notes would fill the page, so they are left to the workbook."""
    repeats = [_("it repeats the failed run before it")] if run["repeats_id"] else []
    return [*(_(REASON_NAMES[code]) for code in run["reasons"]), *repeats]
