"""A laboratory's bias and scores, over time and in studies."""

from collections.abc import Mapping
from typing import Any

import polars as pl
import streamlit as st

from dashboard.pages import formulas
from dashboard.pages.beginning import attestation_link, reference_link
from dashboard.pages.series_choice import NAMES, asked_series, choose_span, series_boxes
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import (
    Column,
    Number,
    Tone,
    badge,
    caption,
    choose,
    heading,
    link,
    message,
    on_scale,
    paragraph,
    plot,
    status,
    symbols,
    table_of,
    with_detail,
)
from dashboard.widgets.tables import Coded
from db.monitoring import ScoreRow, bias_frame, study_scores
from labledger import plots
from labledger.alerts.kinds import AlertRule
from labledger.monitoring.notes import describe_bias
from labledger.reporting import format_result
from labledger.scores import PERFORMANCE_NAMES
from labledger.tables import to_places
from labledger.tables.monitoring import window_name
from labledger.tables.scores import SCORE_SYMBOLS
from labledger.translations import _


def show_over_time(visit: Visit, lab: str) -> None:
    series = asked_series(visit, AlertRule.BIAS, lab=lab)
    if series is None:
        caption(_("There are no control results yet."))
        return
    *cells, span_cell, score_cell = st.columns([4, 3, 5, 3, 2])
    series_boxes(visit, series, NAMES[1:], cells)
    with span_cell:
        span = choose_span()
    with visit.warehouse.read() as connection:
        biases = bias_frame(connection, series_ids=[series.series_id], span=span)
    with score_cell:
        known = next((name for name in SCORE_SYMBOLS if biases[name].count()), None)
        score = choose(_("Score"), SCORE_SYMBOLS, "score", default=known) or "z"
    if biases.is_empty():
        message(
            Tone.UNKNOWN,
            _("Bias is not judged."),
            _("Bias and scores need a reference value for this material."),
            reference_link(series),
        )
    else:
        _show_plots(biases, score)
        names = {name: getattr(series, name) for name in NAMES}
        paragraph(
            link(_("Side by side with the other laboratories"), Place.METHOD.address(**names, view="labs"))
        )
        heading(_("Bias and scores by window"))
        columns: list[str | Column] = [
            _("Window"),
            "n",
            Column(_("Bias"), _(formulas.BIAS)),
            _("Significant"),
            *_score_columns(),
            _("Note"),
        ]
        table_of(biases.reverse(), columns, _window_row, name="performance", size=6)
        if biases["error"].null_count():
            paragraph(attestation_link(series))


def show_study_scores(visit: Visit, lab: str) -> None:
    with visit.warehouse.read() as connection:
        scores = sorted(study_scores(connection, lab=lab), key=lambda one: one.day, reverse=True)
    columns: list[str | Column] = [
        _("Study"),
        _("Date"),
        _("Method"),
        _("Result"),
        _("Bias"),
        *_score_columns(),
    ]
    table_of(scores, columns, _study_row, name="scores", empty=_("This laboratory has no scores in studies."))


def _show_plots(biases: pl.DataFrame, score: str) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        heading(_("Bias"), help=_(formulas.BIAS))
        plot(plots.bias_plot(biases))
    with right:
        heading(_("Scores"), help=_(formulas.SCORES))
        plot(plots.scores_plot(biases, score))


def _score_columns() -> list[Column]:
    return [*map(Column, SCORE_SYMBOLS.values()), Column(_("Verdict"), _(formulas.SCORES))]


def _score_cells(row: Mapping[str, Any]) -> list[object]:
    names = {str(code): name for code, name in PERFORMANCE_NAMES.items()}
    return [
        *(Number(to_places(row[name], 2), row[name]) for name in SCORE_SYMBOLS),
        status(row["verdict"], names) if row["verdict"] else badge(Tone.UNKNOWN, _("not judged")),
    ]


def _window_row(row: Mapping[str, Any]) -> list[object]:
    bias = Number(format_result(row["bias"], row["bias_error"], row["unit"]), row["bias"])
    window = Coded(window_name(row["window"]), row["window"])
    return [
        window,
        row["n"],
        bias,
        row["significant"],
        *_score_cells(row),
        symbols(describe_bias(row)) or None,
    ]


def _study_row(one: ScoreRow) -> list[object]:
    return [
        with_detail(
            link(one.study, Place.CERTIFICATION.address(study=one.study)), f"{one.material} · {one.analyte}"
        ),
        one.day,
        one.method,
        Number(format_result(one.value, one.error, one.unit), one.value),
        Number(on_scale(one.bias, one.error, one.unit), one.bias),
        *_score_cells(vars(one)),
    ]
