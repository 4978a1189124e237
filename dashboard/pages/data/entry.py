"""Typing in one result."""

from datetime import date

import streamlit as st

from dashboard.pages.data import outcome
from dashboard.pages.data.fields import Cells, record_fields, require_filled
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import Tone, asked, caption, done, explained, form_key, link, message
from dashboard.widgets.runs import import_verdict, warn_of_date
from db.imports import ConflictError, ImportOptions, enter_record
from labledger.translations import _

RESULT_FIELDS = (
    *("lab", "method", "material", "analyte"),
    *("value", "unit", "date", "replicate"),
    *("operator", "instrument", "calibration", "run"),
    *("kind", "sample", "study", "error"),
    *("spike_added", "exposure", "temperature", "note"),
)
# The next result is usually one more of the same series, so the other fields keep what they hold.
_CLEARED = ("value", "error", "replicate", "spike_added", "note")


def show_entry(visit: Visit) -> None:
    caption(
        _("A value may be written as 5.47, 5,47, <0.05, n.d. or 84.784 ± 0.016. Fields with * are required.")
    )
    caption(link(_("Whole runs of a known method are quicker to type at the bench."), Place.BENCH.address()))
    last: Cells = st.session_state.setdefault("last-entered", {})
    if kept := last.get("date"):
        warn_of_date(visit, date.fromisoformat(kept))
    start = {name: asked(name) for name in (*RESULT_FIELDS[:4], "study")} | {"date": visit.today} | last
    with st.form(form_key("result")):
        cells = record_fields(visit, "results", start, order=RESULT_FIELDS)
        further = st.checkbox(_("It is one more result, even if that day has an equal one"))
        if st.form_submit_button(_("Store the result"), type="primary"):
            with explained():
                _store(visit, cells, last, further=further)


def _store(visit: Visit, cells: Cells, last: Cells, *, further: bool) -> None:
    require_filled("results", cells)
    advice = _(
        "If this is one more result, tick the box above. To correct the stored one, open it under “Stored "
        "results”."
    )
    with outcome.typed_faults("results"):
        try:
            report = enter_record(visit.warehouse, "results", cells, options=ImportOptions(append=further))
        except ConflictError:
            message(Tone.WATCH, _("Not stored: another result has the same date and labels."), advice)
            return
    if not report.added:
        message(Tone.WATCH, _("Not stored: an equal result is on record."), advice)
        return
    last.update({name: cell for name, cell in cells.items() if name not in _CLEARED})
    tone, verdicts = import_verdict(visit, report)
    done(
        _("The result {value} is stored.", value=cells["value"]),
        *verdicts,
        *outcome.warnings(report),
        *outcome.new_names(report),
        *outcome.onward(visit, report),
        tone=tone,
    )
