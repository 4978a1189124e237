"""The precision report of a laboratory's series."""

from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from labledger.documents.blocks import Answer, Block, Figure, Formula, Heading, Note, Paragraph
from labledger.documents.periods import omission_note, period_pdf, series_title, with_kind
from labledger.documents.records import PeriodRecord, SeriesRecord
from labledger.monitoring import VERDICT_NAMES, Kind, Verdict, describe_episode, describe_split
from labledger.monitoring.verdicts import FEWEST_DF, SETTLED_DF
from labledger.plots import precision_plot, shewhart_plot, variance_plot
from labledger.tables import Table
from labledger.tables.monitoring import precision_notes, precision_table, window_name
from labledger.tables.precision import interval_note
from labledger.translations import _

_MOST_EPISODES = 10


def precision_pdf(record: PeriodRecord) -> bytes:
    """In the current language. The record's frames are windows of precision."""
    return period_pdf(_("Precision report"), record, _blocks(record))


def _blocks(record: PeriodRecord) -> Iterator[Block]:
    totals = record.totals
    yield _answer(totals["verdict"].to_list())
    yield Heading(_("The whole period"))
    names = [with_kind(series_title(row), row) for row in totals.iter_rows(named=True)]
    yield precision_table(totals, _("Method, analyte, material"), names)
    yield from map(Note, precision_notes(totals, names))
    yield from _intervals(names, totals)
    yield from _explanation(set(totals["kind"]))
    yield from omission_note(record)
    for series in record.details:
        yield from _series(series)


def _intervals(names: list[str], totals: pl.DataFrame) -> Iterator[Block]:
    """The analytes of one run share their interval, so each is said once."""
    series: dict[str, list[str]] = {}
    for name, row in zip(names, totals.iter_rows(named=True), strict=True):
        series.setdefault(interval_note(row), []).append(name)
    for text, own in series.items():
        if text:
            yield Note(text if len(series) == 1 else f"{'; '.join(own)}: {text}")


def _answer(verdicts: list[str]) -> Answer:
    counts = (
        f"{_(VERDICT_NAMES[one])}: {verdicts.count(one)}" for one in reversed(Verdict) if one in verdicts
    )
    figure = _("{count} of {total}", count=verdicts.count(Verdict.OK), total=len(verdicts))
    return Answer(_("Series within their attested precision"), figure, "; ".join(counts))


def _explanation(kinds: set[str]) -> Iterator[Block]:
    yield Note(
        _(
            "σ_r and σ_I are attested, unless a note says that they are derived. "
            "An asterisk marks a provisional figure, with ν below {least}. "
            "Censored, withdrawn and unpaired results are not in s_r and s_I.",
            least=SETTLED_DF,
        )
    )
    if Kind.CONTROL in kinds:
        label = _("Intermediate precision, from the mean squares between runs (1) and within them (2)")
        yield Formula("", label, "intermediate")
    if Kind.ROUTINE in kinds:
        label = _("Routine samples: the results are pooled within each sample j (ISO 5725-3, 8.2)")
        yield Formula("", label, "within_samples")
    yield Formula("", _("The test of each SD against the attested one"), "attested_test")
    yield Note(
        _(
            "Failing it at P = {warning} is a warning, and at P = {action} the precision is exceeded. "
            "With ν below {least} there are too few data.",
            warning=0.95,
            action=0.99,
            least=FEWEST_DF,
        )
    )


def _series(series: SeriesRecord) -> Iterator[Block]:
    windows = series.windows
    yield Heading(series.name)
    yield Figure(_("s_r and s_I by window, against the attested values"), precision_plot(windows))
    names = [with_kind(window_name(row["window"]), row) for row in windows.iter_rows(named=True)]
    yield replace(precision_table(windows, _("Window"), names), title=_("Precision by window"))
    yield from map(Note, precision_notes(windows, names))
    if series.split:
        yield Figure(_("The variance by factor"), variance_plot(series.split))
        yield Paragraph(describe_split(series.split))
    if series.points is not None:
        yield Figure(_("The control chart of run means"), shewhart_plot(series.points, series.unit))
    latest = series.episodes[-_MOST_EPISODES:]
    rows_of_episodes = [(one.first_day, one.last_day, describe_episode(one)) for one in latest]
    title = _(
        "Signals of the control charts, the latest {shown} of {count}",
        shown=len(latest),
        count=len(series.episodes),
    )
    if len(latest) == len(series.episodes):
        title = _("Signals of the control charts")
    yield Table(title, [_("First signal"), _("Last signal"), _("What happened")], rows_of_episodes)
