"""A laboratory's performance report for a period."""

from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from labledger.documents.blocks import Answer, Block, Figure, Formula, Heading, Note, Paragraph
from labledger.documents.periods import omission_note, period_pdf, series_title
from labledger.documents.records import PeriodRecord, SeriesRecord
from labledger.monitoring import GRADE_NAMES, Grade
from labledger.monitoring.notes import describe_bias
from labledger.plots import bias_plot, comparison_plot, scores_plot
from labledger.reporting.norms import COMPLIANCE_NAMES
from labledger.tables import Table
from labledger.tables.monitoring import bias_table, score_cells, standings_table, window_name, window_notes
from labledger.tables.scores import SCORE_SYMBOLS
from labledger.translations import _, format_value


def performance_pdf(record: PeriodRecord) -> bytes:
    """In the current language. The record's frames are windows of bias."""
    return period_pdf(_("Performance report"), record, _blocks(record))


def _blocks(record: PeriodRecord) -> Iterator[Block]:
    yield from _standing(record)
    yield from _norms(record)
    yield Heading(_("Control results against reference values"))
    names = [series_title(row) for row in record.totals.iter_rows(named=True)]
    none = Paragraph(_("The period has no control results on a material with a reference value."))
    yield bias_table(record.totals, _("Method, analyte, material"), names) or none
    yield from map(Note, window_notes(record.totals, names, describe_bias))
    yield Heading(_("Interlaboratory studies"))
    yield _studies(record) or Paragraph(_("The period has no scored entry in a study."))
    yield Formula("", _("Scores of a result x against the reference value X"), "scores")
    yield Note(
        _(
            "|z|, |z′| and |ζ| are satisfactory up to 2 and unsatisfactory from 3; "
            "|E_n| is satisfactory up to 1. The verdict is the worst of them. "
            "σ_pt is the attested reproducibility SD."
        )
    )
    yield from omission_note(record)
    for series in record.details:
        yield from _series(series, record.lab)


def _standing(record: PeriodRecord) -> Iterator[Block]:
    if not record.standings:
        return
    grades = [one.grade for one in record.standings]
    counts = (f"{_(GRADE_NAMES[one])}: {grades.count(one)}" for one in reversed(Grade) if one in grades)
    figure = _("{count} of {total}", count=grades.count(Grade.GOOD), total=len(grades))
    yield Answer(_("Methods in good standing"), figure, "; ".join(counts))
    yield Heading(_("Standing"))
    table = standings_table(record.standings)
    rows = [(row[1], one.analyte, *row[2:]) for row, one in zip(table.rows, record.standings, strict=True)]
    yield Table(None, [_("Method"), _("Analyte"), *table.headers[2:]], rows).filled()
    yield Note(_("Here precision and bias are judged over the 12 months to {day}.", day=record.last_day))


def _norms(record: PeriodRecord) -> Iterator[Block]:
    if not record.norms:
        return
    yield Heading(_("Attestations against norms"))
    headers = [_("Method"), _("Analyte"), _("Attestation"), _("Verdict"), _("Comparison with the norm")]
    rows = [
        (
            one["method"],
            one["analyte"],
            ", ".join(format_value(part) for part in (one["document"], one["valid_from"]) if part),
            _(COMPLIANCE_NAMES[one["norm_verdict"]]),
            "\n".join(one["norm_reasons"]),
        )
        for one in record.norms
    ]
    yield Table(None, headers, rows)
    yield Note(
        _(
            "The attested figures are compared, at the levels that the norm covers. "
            "An attestation with no norm in this period is not listed. Norms do not affect the standing."
        )
    )


def _studies(record: PeriodRecord) -> Table:
    rows = [(one["study"], one["method"], one["day"], *score_cells(one)) for one in record.study_scores]
    return Table(
        None, [_("Study"), _("Method"), _("Date"), *SCORE_SYMBOLS.values(), _("Verdict")], rows
    ).filled()


def _series(series: SeriesRecord, lab: str) -> Iterator[Block]:
    windows, names = series.windows, list(map(window_name, series.windows["window"]))
    yield Heading(series.name)
    yield Figure(_("Bias by window"), bias_plot(windows))
    if score := _usual_score(windows):
        yield Figure(_("The score by window"), scores_plot(windows, score))
    yield replace(
        bias_table(windows, _("Window"), names),
        title=_("Bias and scores by window"),
    )
    yield from map(Note, window_notes(windows, names, describe_bias))
    if series.others is not None and series.others["lab"].n_unique() > 1 and score:
        caption = _("Against the other laboratories on the same material, over the whole period")
        yield Figure(caption, comparison_plot(series.others, lab, score))


def _usual_score(windows: pl.DataFrame) -> str | None:
    """z needs an attested reproducibility, which not every method has."""
    return next((name for name in ("z", "en") if windows[name].count()), None)
