"""Choosing a laboratory's method, and one of the views of it."""

import streamlit as st

from dashboard.pages.beginning import show_no_series
from dashboard.pages.method.analytes import show_by_run, show_by_window
from dashboard.pages.method.side_by_side import show_factor, show_laboratories
from dashboard.pages.series_choice import NAMES, asked_series, series_boxes
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import choose_day, sections, title
from dashboard.widgets.trends import choose_windows
from db.monitoring import list_series
from db.trends import latest_days
from labledger.alerts.kinds import AlertRule
from labledger.monitoring import Factor
from labledger.translations import N_, _

_OF_THE_METHOD = {"runs": N_("Analytes by run"), "precision": N_("Precision"), "bias": N_("Bias")}
_OF_A_SERIES = {"labs": N_("Laboratories"), "operator": N_("Operators"), "instrument": N_("Instruments")}


def show(visit: Visit) -> None:
    title(_("Method"), _("All its analytes at once, and those who use it side by side."))
    series = asked_series(visit, AlertRule.CONTROL_RULE)
    if series is None:
        show_no_series()
        return
    *cells, free = st.columns([5, 4, 3, 5, 3])
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        view = sections(Place.METHOD, {key: _(one) for key, one in (_OF_THE_METHOD | _OF_A_SERIES).items()})
        span = None if view == "runs" else choose_windows(Place.METHOD)
    boxes = NAMES if view in _OF_A_SERIES else NAMES[:2]
    series_boxes(visit, series, boxes, cells[: len(boxes)])
    with free:
        until = min(choose_day(_("To the date"), "until") or visit.today, visit.today)
    with visit.warehouse.read() as connection:
        names = list_series(connection, laboratory_id=series.laboratory_id, method_id=series.method_id)
        # Counted back from the last result, so that a method no longer in use still has its trends.
        last_day = next(iter(latest_days(connection, names["series_id"].to_list(), until, 1)), until)
    if span is None:
        show_by_run(visit, series, names, last_day)
    elif view in _OF_THE_METHOD:
        show_by_window(visit, names, span, last_day, bias=view == "bias")
    elif view == "labs":
        show_laboratories(visit, series, span, until)
    else:
        show_factor(visit, series, Factor(view), span, last_day)
