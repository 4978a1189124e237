"""Empty xlsx forms, one for each kind of file."""

from functools import partial

import streamlit as st

from dashboard.pages.data.fields import column_labels
from dashboard.visit import Visit
from dashboard.widgets import caption, download, joined, paragraph, tag, written
from db.imports import KIND_NAMES
from labledger.reading import KINDS
from labledger.translations import _
from labledger.writing import write_form


def show_templates(visit: Visit) -> None:
    caption(
        _(
            "A filled template imports as it is. The result forms of a study are on that study's page, "
            "under “Documents”."
        )
    )
    for kind, declared in KINDS.items():
        labels, name = column_labels(kind), f"{kind}.xlsx"
        columns = [
            tag("b", labels[one.name]) if one.required else labels[one.name] for one in declared.columns
        ]
        button, text = st.columns([1, 3], vertical_alignment="center")
        with button:
            download(
                _(KIND_NAMES[kind]).capitalize(),
                partial(written, partial(write_form, kind=kind), name),
                name,
                key=f"template-{kind}",
            )
        with text:
            paragraph(joined(columns, " · "))
    caption(_("Columns in bold are required."))
