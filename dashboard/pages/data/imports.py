"""The imported files, and taking one back."""

from functools import partial
from pathlib import PureWindowsPath

import streamlit as st

from dashboard.pages.data.outcome import result_links
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import (
    Tone,
    asked_id,
    badge,
    caption,
    done,
    download,
    explained,
    facts,
    form_key,
    here,
    link,
    listing_table,
    message,
    paragraph,
    with_detail,
)
from dashboard.widgets.inputs import reason_input
from dashboard.widgets.tables import Record
from db.characteristics import RECORD_KINDS
from db.imports import KIND_NAMES, describe_import
from db.ledger import Action
from db.listing import Filters
from db.register import listing
from db.results import source_file, withdraw_import
from labledger.translations import _


def show_imports(visit: Visit) -> None:
    if number := asked_id("number"):
        _show_import(visit, number)
        return
    listing_table(
        visit,
        listing("imports"),
        Filters(),
        name="imports",
        keys=["id", "file", "kind", "rows", "at", "actor", "reason"],
        cells={"file": _file},
        empty=_("Nothing has been imported yet."),
    )
    caption(_("Every file is kept as it came. Open one to download it, or to withdraw the whole import."))


def _file(record: Record) -> object:
    opened = link(record["file"], here(Place.DATA, number=record["id"]))
    return with_detail(opened, badge(Tone.WATCH, _("Import withdrawn")) if record["withdrawn"] else "")


def _show_import(visit: Visit, number: int) -> None:
    paragraph(link(_("← All imports"), here(Place.DATA, number=None)))
    with visit.warehouse.read() as connection:
        record = describe_import(connection, number)
    lead = _("Import {id}: {file}", id=number, file=record["file"])
    if record["withdrawn"]:
        message(Tone.WATCH, lead, _("It is withdrawn: {reason}", reason=record["withdrawal_reason"]))
    else:
        message(Tone.NOTE, lead, _("It is in force."), *result_links(visit, number))
    rows = [
        (_("Kind"), _(KIND_NAMES[record["kind"]])),
        (_("Rows stored"), record["rows"]),
        (_("When"), visit.local(record["at"])),
        (_("Who"), record["actor"]),
        (_("Reason"), record["reason"]),
        (_("SHA-256 of the file"), record["sha256"]),
    ]
    facts(row for row in rows if row[1] is not None)
    name = PureWindowsPath(record["file"]).name
    download(
        _("The file as it came"),
        partial(_original, visit, number),
        name if "." in name else f"{name}.csv",
        key="original",
    )
    if (
        visit.may(Action.WITHDRAW)
        and not record["withdrawn"]
        and record["kind"] in ("results", *RECORD_KINDS)
    ):
        _withdraw(visit, number)


def _original(visit: Visit, number: int) -> bytes:
    with visit.warehouse.read() as connection:
        return b"".join(source_file(connection, number)[1])


def _withdraw(visit: Visit, number: int) -> None:
    with (
        st.expander(_("Withdraw this import"), icon=":material/undo:"),
        st.form(form_key(f"undo-{number}"), border=False),
    ):
        paragraph(_("What it added is withdrawn, and what it amended reads as before. Nothing is deleted."))
        reason = reason_input()
        if st.form_submit_button(_("Withdraw the import")):
            with explained():
                undone = withdraw_import(visit.warehouse, number, reason=reason)
                done(
                    _(
                        "Withdrawn: {n}. Back at their earlier values: {restored}.",
                        n=undone.withdrawn,
                        restored=undone.restored,
                    )
                )
