"""The report of a laboratory's internal control over a period, usually a month."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

import polars as pl

from labledger.bench import CHOICE_NAMES, Choices, Means, RunVerdict, tally
from labledger.bench.reviews import Review, describe_review
from labledger.bench.wording import chance_text, choices_rows, counts_text
from labledger.documents.blocks import Answer, Block, Figure, Heading, Note, Notice, Paragraph, Particulars
from labledger.documents.periods import period_pdf, series_title, with_kind
from labledger.documents.records import PeriodRecord
from labledger.monitoring import Verdict
from labledger.monitoring.notes import describe_bias
from labledger.monitoring.verdicts import SETTLED_DF
from labledger.plots import range_plot, shewhart_plot
from labledger.plots.bench import blank_plot, error_plot, relative_range_plot
from labledger.plots.lanes import lanes_plot
from labledger.tables import Table
from labledger.tables.journal import (
    FAILED,
    changes_table,
    chart_name,
    counts_table,
    journal_table,
    whole_runs_table,
)
from labledger.tables.monitoring import bias_table, precision_notes, precision_table, window_notes
from labledger.tables.table import titled
from labledger.translations import _, format_value

# A method with more analytes gets small charts, and a line for each whole run.
MOST_IN_FULL = 4
MOST_LINES = 1000
_LANES_ON_A_PAGE, _POINTS_IN_A_LANE = 14, 200


@dataclass(frozen=True, kw_only=True)
class Response:
    """What someone recorded on an incident."""

    actor: str
    at: datetime
    cause: str | None
    action_taken: str | None


@dataclass(frozen=True, kw_only=True)
class IncidentRecord:
    """Its texts are in the reader's words."""

    number: int
    heading: str
    message: str
    state: str
    since: date
    until: date | None
    responses: Sequence[Response]


@dataclass(frozen=True, kw_only=True)
class ControlRecord(PeriodRecord):
    """`totals` are the period's precision, and `year` that of the 12 months that it ends.

    `charts` are the chart points of the series that are shown in full.
    """

    runs: pl.DataFrame
    year: pl.DataFrame
    biases: pl.DataFrame
    charts: Mapping[int, pl.DataFrame]
    incidents: Sequence[IncidentRecord]
    reviews: Sequence[Review]


def control_pdf(record: ControlRecord) -> bytes:
    """In the current language."""
    return period_pdf(_("Report of internal control"), record, _blocks(record))


def is_in_full() -> pl.Expr:
    """Over runs: whether their method has few enough analytes."""
    return pl.col("analyte").n_unique().over("method") <= MOST_IN_FULL


def _blocks(record: ControlRecord) -> Iterator[Block]:
    yield from (Notice(describe_review(one)) for one in record.reviews if one.changed)
    yield from _summary(record)
    yield Heading(_("Incidents"))
    if not record.incidents:
        yield Paragraph(_("No incident touches this period."))
    for incident in record.incidents:
        yield from _incident(incident)
    for (method,), runs in record.runs.group_by("method", maintain_order=True):
        yield Heading(_("Method: {name}", name=method))
        yield from _runs(record, runs)
        yield from _characteristics(record, str(method))
    yield Heading(_("Review"))
    for review in record.reviews:
        yield Paragraph(" ".join(filter(None, [describe_review(review), review.note])))
        yield changes_table(review.changes)
        yield from _cut_note(len(review.changes), review.changed)
    if not any(one.covers(record.first_day, record.last_day) for one in record.reviews):
        yield Paragraph(_("No review of this whole period is on record."))


def _summary(record: ControlRecord) -> Iterator[Block]:
    found, verdicts = tally(record.runs), record.year["verdict"].to_list()
    accepted = _("{count} of {total}", count=found.counts[RunVerdict.ACCEPT], total=record.runs.height)
    yield Answer(_("Runs accepted, counted for each analyte"), accepted, counts_text(found))
    exceeded = record.year.filter(verdict=Verdict.EXCEEDED.value)
    unanswered = sum(not one.responses for one in record.incidents)
    precision = _(
        "within the attestation: {ok}; warning: {warning}; exceeded: {exceeded}; not judged: {unjudged}",
        **{one.value: verdicts.count(one) for one in (Verdict.OK, Verdict.WARNING, Verdict.EXCEEDED)},
        unjudged=verdicts.count(Verdict.INSUFFICIENT) + verdicts.count(Verdict.UNATTESTED),
    )
    yield Particulars(
        [
            (_("Methods"), "; ".join(record.runs["method"].unique(maintain_order=True)) or None),
            (
                _("Incidents"),
                _("{n}; with no answer: {unanswered}", n=len(record.incidents), unanswered=unanswered),
            ),
            (_("Precision over 12 months"), precision),
            (_("Precision exceeded"), "; ".join(map(series_title, exceeded.iter_rows(named=True))) or None),
        ]
    )


def _incident(incident: IncidentRecord) -> Iterator[Block]:
    until = format_value(incident.until) if incident.until else _("it goes on")
    rows = [
        (_("Period"), f"{format_value(incident.since)} – {until}; {incident.state}"),
        (_("Cause"), None if incident.responses else _("not recorded yet")),
    ]
    for one in incident.responses:
        rows += [
            (_("Cause"), one.cause),
            (_("Action taken"), one.action_taken),
            (_("Answered by"), f"{one.actor}, {format_value(one.at)}"),
        ]
    title = _("No. {number}. {heading}", number=incident.number, heading=incident.heading)
    yield Table(None, (title,), [(incident.message,)])
    yield Particulars(rows)


def _runs(record: ControlRecord, runs: pl.DataFrame) -> Iterator[Block]:
    found = tally(runs)
    # A count that chance could explain is no comfort beside an incident: it may be one whole run.
    chance = None if record.incidents else chance_text(found)
    yield Paragraph(" ".join(filter(None, [counts_text(found), chance])))
    for chosen in runs.select(*CHOICE_NAMES).unique(maintain_order=True).iter_rows(named=True):
        yield Note("; ".join(f"{label}: {name}" for label, name in choices_rows(Choices(**chosen))) + ".")
    charts = runs.sort("series_id", "kind", maintain_order=True).partition_by("series_id", "kind")
    if runs.select(is_in_full().all()).item():
        for own in charts:
            yield from _in_full(own, record.charts.get(own["series_id"][0]))
    else:
        yield counts_table(_("Verdicts by analyte"), runs)
        yield from _small_charts(charts)
        whole = whole_runs_table(_("Journal of runs"), runs)
        yield replace(whole, rows=whole.rows[:MOST_LINES])
        yield from _cut_note(MOST_LINES, len(whole.rows))
        yield from _journal(_("The results that failed"), runs.filter(FAILED), named=True)
        yield Note(_("The journal in xlsx has a line for every analyte of every run."))


def _characteristics(record: ControlRecord, method: str) -> Iterator[Block]:
    for title, frame in (
        (_("Precision in the period, against the attestation"), record.totals),
        (_("Precision over the 12 months to its end"), record.year),
    ):
        windows, names = _named(frame.filter(method=method))
        yield replace(precision_table(windows, _("Analyte"), _with_units(names, windows)), title=title)
        yield from map(Note, precision_notes(windows, names))
        if windows["provisional"].any():
            yield Note(_("An asterisk marks a provisional figure, with ν below {least}.", least=SETTLED_DF))
    biases, names = _named(record.biases.filter(method=method))
    yield replace(
        bias_table(biases, _("Analyte"), _with_units(names, biases)),
        title=_("Bias in the period, and the verdict on its scores"),
    )
    yield from map(Note, window_notes(biases, names, describe_bias))


def _named(windows: pl.DataFrame) -> tuple[pl.DataFrame, list[str]]:
    """In the order in which the method first reported its analytes. A lone material is not repeated."""
    windows = windows.sort("series_id", maintain_order=True)
    parts = ("analyte", "material") if windows["material"].n_unique() > 1 else ("analyte",)
    return windows, [
        with_kind(" · ".join(row[part] for part in parts), {"kind": None} | row)
        for row in windows.iter_rows(named=True)
    ]


def _with_units(names: Sequence[str], windows: pl.DataFrame) -> list[str]:
    return list(map(titled, names, windows["unit"]))


def _in_full(runs: pl.DataFrame, points: pl.DataFrame | None) -> Iterator[Block]:
    first, drawn = runs.row(0, named=True), runs.tail(MOST_LINES)
    name, unit = chart_name(first), first["unit"]
    if first["kind"] == Means.CONTROL and points is not None:
        yield Figure(f"{name}: {_('the chart of means')}", shewhart_plot(points, unit))
        yield Figure(f"{name}: {_('the chart of ranges')}", range_plot(points, unit))
    else:
        draw = {Means.BLANK: blank_plot, Means.ROUTINE: relative_range_plot}.get(first["kind"], error_plot)
        yield Figure(name, draw(drawn))
    yield from _journal(f"{_('Journal of runs')}: {titled(name, unit)}", runs)


def _small_charts(charts: Sequence[pl.DataFrame]) -> Iterator[Block]:
    lanes = [
        (chart_name(runs.row(0, named=True)), runs.tail(_POINTS_IN_A_LANE))
        for runs in charts
        if runs["z"].count() or (runs["range"] / runs["range_limit"]).count()
    ]
    days = [day for _name, runs in lanes for day in runs["day"]]
    for start in range(0, len(lanes), _LANES_ON_A_PAGE):
        drawn = lanes_plot(dict(lanes[start : start + _LANES_ON_A_PAGE]), min(days), max(days))
        yield Figure(
            _("The charts of means and of ranges. A point's shape is the verdict of its run."), drawn
        )
    if any(runs.height > _POINTS_IN_A_LANE for runs in charts):
        yield Note(_("The last {n} runs of the period are drawn.", n=_POINTS_IN_A_LANE))


def _journal(title: str, runs: pl.DataFrame, *, named: bool = False) -> Iterator[Block]:
    table, key = journal_table(title, runs.head(MOST_LINES), named=named)
    yield table
    if key:
        yield Note(key)
    yield from _cut_note(MOST_LINES, runs.height)


def _cut_note(shown: int, total: int) -> Iterator[Note]:
    if total > shown:
        yield Note(_("The first {shown} lines of {total} are printed.", shown=shown, total=total))
