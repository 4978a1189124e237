"""Keeping attestations, reference values, norms, standards, laboratories and methods."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from dashboard.pages.data import outcome
from dashboard.pages.data.fields import Cells, column_labels, record_fields, require_filled
from dashboard.pages.data.record_tables import records_table
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import (
    Tone,
    asked_id,
    caption,
    choose,
    done,
    explained,
    form_key,
    here,
    link,
    listing_table,
    message,
    paragraph,
)
from dashboard.widgets.inputs import reason_input
from dashboard.widgets.known import known_names
from db.characteristics import RECORD_KINDS, describe_record
from db.imports import KIND_NAMES, ConflictError, ImportOptions, enter_record
from db.ledger import Action
from db.listing import Filters
from db.register import listing
from db.results import withdraw_record
from labledger.translations import N_, _

PURPOSES = {
    "attestations": N_(
        "The errors attested for a laboratory's method. Precision, charts and studies are judged by them."
    ),
    "references": N_("The known values of control materials. Bias and scores are counted from them."),
    "norms": N_("The errors that a method is required to meet (MI 1317)."),
    "standards": N_("The measurement standards that a material can be certified against."),
    "proficiency": N_(
        "Results in outside proficiency tests. A budget of uncertainty takes its bias from them."
    ),
    "laboratories": N_("The laboratories, with the organisation and address that documents print."),
    "methods": N_("The methods, their documents, and which of them are primary."),
    "studies": N_("The studies. Each is planned and followed on the Certification page."),
}
_NAMES = ("lab", "method", "material", "analyte")
# These say which record is meant, so a correction cannot change them.
_IDENTITY = (*_NAMES, "standard", "valid_from", "round", "sample")


def show_records(visit: Visit) -> None:
    slots = st.columns(4)
    with slots[0]:
        kinds = {kind: _(KIND_NAMES[kind]).capitalize() for kind in PURPOSES}
        kind = choose(_("Kind of record"), kinds, "kind", resets=["record"]) or "attestations"
    if kind != "studies" and (record_id := asked_id("record")):
        _show_record(visit, kind, record_id)
        return
    labels = column_labels(kind)
    names: dict[str, Any] = {}
    for slot, name in zip(
        slots[1:], (name for name in _NAMES if name in listing(kind).filters), strict=False
    ):
        with slot:
            names[name] = choose(labels[name], known_names(visit, name), name, everything=_("All"))
    caption(_(PURPOSES[kind]))
    if kind == "studies":
        _show_studies(visit, Filters(**names))
        return
    if visit.may(Action.KEEP_RECORDS):
        _add(visit, kind, names)
    records_table(visit, kind, Filters(**names))


def _show_studies(visit: Visit, filters: Filters) -> None:
    cells = {
        "study": lambda record: link(record["study"], Place.CERTIFICATION.address(study=record["study"]))
    }
    keys = ["study", "material", "analyte", "scheme", "status"]
    listing_table(visit, listing("studies"), filters, name="studies", keys=keys, cells=cells)
    if visit.may(Action.PLAN_STUDY):
        paragraph(link(_("Plan a new study"), Place.CERTIFICATION.address(tab="new")))


def _add(visit: Visit, kind: str, start: Mapping[str, Any]) -> None:
    with (
        st.expander(_("Add a record"), icon=":material/add:"),
        st.form(form_key(f"add-{kind}"), border=False),
    ):
        cells = record_fields(visit, kind, start)
        if st.form_submit_button(_("Store the record"), type="primary"):
            with explained():
                _store(visit, kind, cells, ImportOptions())


def _show_record(visit: Visit, kind: str, record_id: int) -> None:
    paragraph(link(_("← All records"), here(Place.DATA, record=None)))
    with visit.warehouse.read() as connection:
        stored = describe_record(connection, kind, record_id)
    keeper = visit.may(Action.KEEP_RECORDS)
    with st.form(form_key(f"correct-{kind}-{record_id}")):
        cells = record_fields(visit, kind, stored, fixed=_IDENTITY if keeper else stored)
        reason = reason_input(disabled=not keeper)
        if st.form_submit_button(_("Store the correction"), type="primary", disabled=not keeper):
            with explained():
                _store(visit, kind, cells, ImportOptions(amend=True, reason=reason))
    if keeper and kind in RECORD_KINDS:
        caption(
            _(
                "A correction keeps what the record said before. To renew a record, end this one with "
                "“Valid to”, and add the new one."
            )
        )
        _withdraw(visit, kind, record_id)


def _store(visit: Visit, kind: str, cells: Cells, options: ImportOptions) -> None:
    require_filled(kind, cells)
    with outcome.typed_faults(kind):
        try:
            report = enter_record(visit.warehouse, kind, cells, options=options)
        except ConflictError as error:
            causes = (one.cause for one in error.problems)
            message(
                Tone.WATCH, _("Not stored: this record exists. Open it by its number to correct it."), *causes
            )
            return
    if not (report.added or report.amended):
        message(Tone.WATCH, _("Not stored: the same is on record."), *outcome.warnings(report))
        return
    done(_("The record is stored."), *outcome.warnings(report), *outcome.new_names(report), record=None)


def _withdraw(visit: Visit, kind: str, record_id: int) -> None:
    with (
        st.expander(_("Withdraw it"), icon=":material/undo:"),
        st.form(form_key(f"withdraw-{kind}-{record_id}"), border=False),
    ):
        paragraph(
            _("Withdraw only a record that was entered by mistake: past results will be judged without it.")
        )
        reason = reason_input()
        if st.form_submit_button(_("Withdraw the record")):
            with explained():
                withdraw_record(visit.warehouse, kind, record_id, reason=reason)
                done(_("The record is withdrawn."), record=None)
