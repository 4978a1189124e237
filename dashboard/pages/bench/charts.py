"""The charts of blanks, of routine duplicates' relative range, and of spikes and controls against K."""

import polars as pl
import streamlit as st

from dashboard.pages.bench.journal import ask_period
from dashboard.pages.bench.method import Method
from dashboard.visit import Visit
from dashboard.widgets import caption, choose, heading, plot
from db.bench import desk_of
from labledger.translations import _

_MOST_POINTS = 500


def show_charts(visit: Visit, method: Method) -> None:
    from labledger.plots.bench import blank_plot, error_plot, relative_range_plot

    with visit.warehouse.read() as connection:
        desk = desk_of(connection, method.laboratory_id, method.method_id)
    names, period = st.columns([1, 2])
    with names:
        analyte = choose(_("Analyte"), desk.analytes, "analyte")
    with period:
        runs = method.runs(visit, *ask_period(visit, 183)).filter(pl.col("analyte") == (analyte or ""))
    own = _("Its limits come from the 25 to 60 points before each one.")
    charts = (
        (_("Blanks"), own, blank_plot),
        (
            _("Relative range of routine replicates"),
            _("The limits come from σ_r, or if none is attested from the 25 to 60 points before each one."),
            relative_range_plot,
        ),
        (
            _("Controls and spikes, in units of K"),
            _("Each deviation is divided by its own limit K."),
            error_plot,
        ),
    )
    drawn = 0
    for title, help_text, draw in charts:
        for (material, _kind), rows in runs.group_by("material", "kind", maintain_order=True):
            if chart := draw(rows.tail(_MOST_POINTS)):
                heading(f"{title}: {material}", help=help_text)
                plot(chart)
                drawn += 1
                if rows.height > _MOST_POINTS:
                    caption(_("The last {n} runs of the period are drawn.", n=_MOST_POINTS))
    if not drawn:
        caption(_("There is nothing to draw yet."))
