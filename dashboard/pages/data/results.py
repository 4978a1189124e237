"""Browsing and exporting the stored results."""

from decimal import Decimal, InvalidOperation
from functools import partial
from pathlib import Path

import streamlit as st

from dashboard.pages.data.result import show_result
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import (
    Html,
    asked_id,
    caption,
    choose,
    choose_day,
    download,
    here,
    link,
    listing_table,
    remember,
    unbroken,
    with_detail,
    written,
)
from dashboard.widgets.inputs import number_text
from dashboard.widgets.known import known_names
from dashboard.widgets.markup import html
from dashboard.widgets.tables import Record
from db.ledger import LARGEST_ID
from db.listing import Filters
from db.register import listing
from db.results import NEWEST_RESULTS, RESULT_KINDS
from labledger.reporting.rounding import with_unit
from labledger.translations import _, format_number


def show_results(visit: Visit) -> None:
    if result_id := asked_id("result"):
        show_result(visit, result_id)
        return
    filters = _filters(visit)
    listing_table(
        visit,
        NEWEST_RESULTS,
        filters,
        name="results",
        keys=["id", "lab", "material", "analyte", "date", "value", "operator", "kind"],
        cells={
            "id": lambda record: record["id"] and link(record["id"], here(Place.DATA, result=record["id"])),
            "lab": lambda record: with_detail(record["lab"], record["method"]),
            "value": _value,
            "kind": _kind,
        },
        empty=_("No result matches these filters."),
    )
    caption(
        _(
            "A result's number opens its history, where it can be amended or withdrawn. A download holds "
            "every row that matches."
        )
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _open_by_number()
        st.space("stretch")
        download(
            "Parquet",
            partial(written, partial(_export, visit, filters), "results.parquet"),
            "results.parquet",
            key="parquet",
            quiet=True,
        )


def _filters(visit: Visit) -> Filters:
    labels = {
        "lab": _("Laboratory"),
        "method": _("Method"),
        "material": _("Material"),
        "analyte": _("Analyte"),
        "study": _("Study"),
    }
    slots = [*st.columns(4), *st.columns([2, 1, 1])]
    names = {}
    for slot, (name, label) in zip(slots, labels.items(), strict=False):
        with slot:
            names[name] = choose(label, known_names(visit, name), name, everything=_("All"))
    with slots[-2]:
        since = choose_day(_("From the date"), "since")
    with slots[-1]:
        until = choose_day(_("To the date"), "until")
    return Filters(since=since, until=until, **names)


def _open_by_number() -> None:
    with (
        st.form("by-number", border=False, width="content"),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        number = st.number_input(
            _("Number of a result, also a withdrawn one"), 1, LARGEST_ID, None, width=320
        )
        if st.form_submit_button(_("Open it")) and number:
            remember(result=number)
            st.rerun()


def _export(visit: Visit, filters: Filters, path: Path) -> None:
    with visit.warehouse.read() as connection:
        listing("results").export(connection, filters, path)


def _value(record: Record) -> Html:
    if record["value"] is None:
        return html(_("n.d."))
    text = (record["censoring"] or "") + _digits(record["value"], record["written_value"])
    if record["error"] is not None:
        text += f" ± {number_text(record['error'])}"
    return unbroken(with_unit(text, record["unit"]))


def _digits(value: float, as_written: str) -> str:
    """With the trailing zeros that were written, unless the number has been converted since."""
    try:
        exact = Decimal(as_written.lstrip("<> ").replace(",", "."))
    except InvalidOperation:
        return number_text(value)
    return format_number(exact) if float(exact) == value else number_text(value)


def _kind(record: Record) -> object:
    if record["study"] is None:
        spike = record["spike_added"] and f"{_('Spike added')}: {number_text(record['spike_added'])}"
        return with_detail(_(RESULT_KINDS[record["kind"]]), spike)
    study = link(record["study"], Place.CERTIFICATION.address(study=record["study"]))
    return with_detail(study, _(RESULT_KINDS["blank"]) if record["kind"] == "blank" else "")
