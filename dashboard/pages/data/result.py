"""One result: where it came from, its versions, and amending or withdrawing it."""

from collections.abc import Sequence

import streamlit as st

from dashboard.pages.data.entry import RESULT_FIELDS
from dashboard.pages.data.fields import Cells, column_labels, record_fields, require_filled
from dashboard.pages.data.series_unit import show_unit_change
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import (
    Tone,
    done,
    explained,
    facts,
    form_key,
    heading,
    here,
    link,
    message,
    paragraph,
    table,
    with_detail,
)
from dashboard.widgets.inputs import number_text, reason_input
from dashboard.widgets.known import own_laboratory
from db.imports import amend_result
from db.ledger import Action
from db.results import (
    ACT_NAMES,
    RESULT_KINDS,
    STATE_NAMES,
    Version,
    history,
    reinstate_results,
    withdraw_results,
)
from labledger.reading.values.conditions import exposure_text
from labledger.reporting.rounding import written_with_unit
from labledger.translations import N_, _

_FIGURES = ("value", "error", "unit", "spike_added")
_DETAILS = [name for name in RESULT_FIELDS if name not in ("value", "unit")]


def show_result(visit: Visit, result_id: int) -> None:
    paragraph(link(_("← All results"), here(Place.DATA, result=None)))
    with visit.warehouse.read() as connection:
        versions = history(connection, result_id)
    last, labels = versions[-1], column_labels("results")
    withdrawn = last.state == "withdrawn"
    lead = (
        N_("Result {id} is withdrawn. It was written as {value}")
        if withdrawn
        else N_("Result {id}, written as {value}")
    )
    message(
        Tone.WATCH if withdrawn else Tone.NOTE,
        _(lead, id=last.id, value=written_with_unit(last.value, last.unit)),
        " · ".join((last.lab, last.method, last.material, last.analyte)),
    )
    # A study's result is stored with a kind, but is neither a control nor a routine one.
    told = [name for name in _DETAILS[4:] if not (name == "kind" and last.study)]
    facts((labels[name], _detail(last, name)) for name in told if getattr(last, name) is not None)
    _show_history(visit, versions, labels)
    if not visit.may(Action.AMEND) or own_laboratory(visit) not in (None, last.lab):
        return
    if withdrawn:
        _reinstate(visit, last)
    else:
        _amend(visit, last)
        _withdraw(visit, last)
        if visit.may(Action.KEEP_RECORDS):
            show_unit_change(visit, last)


def _show_history(visit: Visit, versions: Sequence[Version], labels: dict[str, str]) -> None:
    changing = [name for name in _DETAILS if len({getattr(one, name) for one in versions}) > 1]
    columns = [_("Id"), _("State"), _("Value as written"), *(labels[name] for name in changing)]
    rows = [
        (
            *(
                one.id,
                _(STATE_NAMES[one.state]),
                written_with_unit(one.value, one.unit),
                *(_detail(one, name) for name in changing),
            ),
            *(with_detail(_(ACT_NAMES[one.act]), one.reason), with_detail(one.actor, visit.local(one.at))),
            _origin(one),
        )
        for one in versions
    ]
    heading(_("History"))
    table([*columns, _("Came by"), _("Who"), _("File")], rows, name="history")


def _origin(version: Version) -> object:
    if version.import_id is None:
        return None
    place = [_("sheet {sheet}", sheet=version.sheet)] if version.sheet else []
    place += [_("row {row}", row=version.row)] if version.row else []
    return with_detail(
        link(version.file, Place.DATA.address(tab="imports", number=version.import_id)), ", ".join(place)
    )


def _detail(version: Version, name: str) -> object:
    return _(RESULT_KINDS[version.kind]) if name == "kind" else getattr(version, name)


def _amend(visit: Visit, last: Version) -> None:
    stored: Cells = {name: getattr(last, name) for name in RESULT_FIELDS} | {
        "date": last.date.isoformat() if last.date else None,
        "spike_added": number_text(last.spike_added) or None,
        "exposure": None if last.exposure is None else exposure_text(last.exposure),
        "temperature": number_text(last.temperature) or None,
    }
    with (
        st.expander(_("Amend it"), icon=":material/edit:"),
        st.form(form_key(f"amend-{last.id}"), border=False),
    ):
        cells = record_fields(visit, "results", stored, order=RESULT_FIELDS)
        reason = reason_input()
        if st.form_submit_button(_("Store the amendment"), type="primary"):
            with explained():
                require_filled("results", cells)
                changes = _changes(stored, cells, last.time)
                told: list[str] = []
                new_id = amend_result(visit.warehouse, last.id, changes, reason=reason, tell=told.append)
                done(_("Result {id} is replaced by {new}.", id=last.id, new=new_id), *told)


def _changes(stored: Cells, cells: Cells, time: str | None) -> Cells:
    changes = {name: cell for name, cell in cells.items() if cell != stored[name]}
    if changes.keys() & _FIGURES:
        # The form shows the figures in the unit that they were written in, which may not be the series'.
        changes["unit"] = cells["unit"]
    if changes.get("date") and time:
        changes["date"] = f"{changes['date']}T{time}"
    return changes


def _withdraw(visit: Visit, last: Version) -> None:
    with (
        st.expander(_("Withdraw it"), icon=":material/undo:"),
        st.form(form_key(f"withdraw-{last.id}"), border=False),
    ):
        paragraph(_("It leaves every figure and chart, but stays on record and can be brought back."))
        reason = reason_input()
        if st.form_submit_button(_("Withdraw the result")):
            with explained():
                withdraw_results(visit.warehouse, [last.id], reason=reason)
                done(_("The result is withdrawn."))


def _reinstate(visit: Visit, last: Version) -> None:
    with st.form(form_key(f"reinstate-{last.id}")):
        reason = reason_input()
        if st.form_submit_button(_("Bring it back")):
            with explained():
                reinstate_results(visit.warehouse, [last.id], reason=reason)
                done(_("The result is back."))
