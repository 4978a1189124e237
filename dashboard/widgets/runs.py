"""The verdicts of runs, wherever results have just been stored."""

from datetime import date

import polars as pl

from dashboard.visit import Visit
from dashboard.widgets.markup import Html, joined, unbroken, with_detail
from dashboard.widgets.status import Tone, message, status
from dashboard.widgets.tables import Column, Record, grid
from db.bench import runs_of_imports
from db.imports import ImportReport
from labledger.bench import RUN_VERDICT_NAMES, RunVerdict, tally
from labledger.bench.wording import TOO_MANY, advice, chance_text, counts_text, news_of, remarks
from labledger.tables.bench import check_headers, checks, measured, replicates, to_report
from labledger.translations import _

_TONES = {
    RunVerdict.ACCEPT: Tone.GOOD,
    RunVerdict.REPEAT: Tone.WATCH,
    RunVerdict.STOP: Tone.BAD,
    RunVerdict.NOT_JUDGED: Tone.UNKNOWN,
}
_FAILURES_NAMED = 8


def warn_of_date(visit: Visit, day: date) -> None:
    if day != visit.today:
        text = _("These results will be dated {day}, but today is {today}.", day=day, today=visit.today)
        message(Tone.WATCH, text, _("Check the date before you store them."))


def verdict_message(runs: pl.DataFrame, *details: object) -> None:
    found = tally(runs)
    counted = counts_text(found) if runs.height > 1 else None
    verdict, text = advice(runs)
    message(_TONES[verdict], text, *details, counted, chance_text(found))


def runs_grid(runs: pl.DataFrame) -> None:
    """The gravest first."""
    grid(run_headers(), [run_cells(run) for run in _gravest_first(runs).iter_rows(named=True)])


def run_headers() -> list[str | Column]:
    return [_("Analyte"), _("Replicates"), *check_headers(), _("Result to report"), _("Verdict")]


def run_cells(run: Record) -> list[object]:
    repeats = run["repeats_id"] and _(
        "repeat of run {run} of {day}", run=run["repeats_run"], day=run["repeats_day"]
    )
    # The result's column says how many replicates are needed.
    told = "; ".join(filter(None, [remarks({**run, "needs": 0}), repeats]))
    return [
        with_detail(run["analyte"], measured(run)),
        replicates(run),
        *(check and unbroken(check) for check in checks(run)),
        to_report(run),
        with_detail(status(run["verdict"], RUN_VERDICT_NAMES), told),
    ]


def import_verdict(visit: Visit, report: ImportReport) -> tuple[Tone, list[Html]]:
    """The tone and the lines of the message that follows an import."""
    with visit.warehouse.read() as connection:
        runs = runs_of_imports(connection, report.result_imports)
    if runs is None or runs.is_empty():
        return Tone.GOOD, [joined([_(TOO_MANY)])] if runs is None else []
    news, summary = news_of(runs)
    failed = _gravest_first(news.reverse()).head(min(tally(news).failed, _FAILURES_NAMED))
    lines = [
        joined(
            [
                status(run["verdict"], RUN_VERDICT_NAMES),
                run["day"],
                measured(run),
                f"{run['analyte']}:",
                remarks(run),
            ]
        )
        for run in failed.iter_rows(named=True)
    ]
    return _TONES[advice(news)[0]], [joined(summary), *lines]


def _gravest_first(runs: pl.DataFrame) -> pl.DataFrame:
    return runs.sort(pl.col("verdict").cast(pl.Enum([one.value for one in RunVerdict])), maintain_order=True)
