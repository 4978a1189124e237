"""Choosing a series by its four names, which stay in the address."""

from collections.abc import Sequence

import polars as pl
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.visit import Visit
from dashboard.widgets import Tone, asked, choose, message, remember
from db.attention import foremost_series, monitored_laboratories
from db.listing import Filters
from db.monitoring import SeriesName, list_series
from labledger.alerts.kinds import AlertRule
from labledger.errors import InputError
from labledger.monitoring import SPAN_NAMES, Span
from labledger.translations import N_, _

_LABELS = {
    "lab": N_("Laboratory"),
    "method": N_("Method"),
    "analyte": N_("Analyte"),
    "material": N_("Material"),
}
NAMES = tuple(_LABELS)
# Filters that mean something only for one series.
_DETAILS = ("alert", "result")


def choose_series(visit: Visit, rule: AlertRule) -> tuple[SeriesName, DeltaGenerator] | None:
    """The series, and the free cell after its four boxes. Unasked, it is one with an alert of `rule`."""
    series = asked_series(visit, rule)
    if series is None:
        return None
    *cells, free = st.columns([5, 4, 3, 5, 4])
    series_boxes(visit, series, NAMES, cells)
    return series, free


def asked_series(visit: Visit, rule: AlertRule, *, lab: str | None = None) -> SeriesName | None:
    """With `lab`, only of that laboratory. The address is completed, so that it shows others the same."""
    names = {name: asked(name) for name in NAMES} | ({"lab": lab} if lab else {})
    found = _matching(visit, names, rule)
    if found is None and (found := _matching(visit, {"lab": lab}, rule)):
        wanted = " · ".join(filter(None, names.values()))
        message(
            Tone.WATCH, _("There are no control results for {names}. Another series is shown.", names=wanted)
        )
    if found:
        remember(**{name: getattr(found, name) for name in NAMES})
    return found


def series_boxes(
    visit: Visit, series: SeriesName, names: Sequence[str], cells: Sequence[DeltaGenerator]
) -> None:
    """Each box offers what the boxes before it leave."""
    with visit.warehouse.read() as connection:
        left = list_series(connection, laboratory_id=series.laboratory_id)
        labs = monitored_laboratories(connection) if "lab" in names else []
    for name, cell in zip(names, cells, strict=True):
        options = labs if name == "lab" else left[name].unique().sort().to_list()
        with cell:
            choose(_(_LABELS[name]), options, name, resets=(*NAMES[NAMES.index(name) + 1 :], *_DETAILS))
        left = left.filter(pl.col(name) == getattr(series, name))


def choose_span() -> Span:
    spans = {span.value: _(SPAN_NAMES[span]) for span in (Span.QUARTER, Span.MONTH)}
    return Span(choose(_("Window"), spans, "span") or Span.QUARTER)


def _matching(visit: Visit, names: dict[str, str | None], rule: AlertRule) -> SeriesName | None:
    filters = Filters(
        lab=names.get("lab"),
        method=names.get("method"),
        analyte=names.get("analyte"),
        material=names.get("material"),
    )
    with visit.warehouse.read() as connection:
        try:
            return foremost_series(connection, filters, rule)
        except InputError:  # a name that the warehouse does not know
            return None
