"""A form for one row of any kind of file, made from that kind's columns."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from typing import Any

import streamlit as st

from dashboard.pages.certification.settings import SETTING_NAMES
from dashboard.visit import Visit
from dashboard.widgets import day_input, plain
from dashboard.widgets.inputs import name_input, number_text, pick, pick_or_none, translated
from dashboard.widgets.known import known_names, own_laboratory
from db.register import listing
from labledger.errors import InputError
from labledger.reading import KINDS, Column, Type
from labledger.translations import _

Cells = dict[str, str | None]

# Operators and instruments are typed: a list of them would show an analyst those of other laboratories.
_LISTED = ("lab", "method", "material", "analyte")
_FIELDS_IN_A_ROW = 4


def column_labels(kind: str) -> dict[str, str]:
    headers = {field.key: field.header for field in listing(kind).fields} | SETTING_NAMES
    return {column.name: _(headers.get(column.name, column.name)) for column in KINDS[kind].columns}


def record_fields(
    visit: Visit,
    kind: str,
    start: Mapping[str, Any],
    *,
    order: Sequence[str] = (),
    fixed: Collection[str] = (),
) -> Cells:
    """The cells as they were typed. `start` fills the fields, and `fixed` ones cannot be changed."""
    columns, labels = {column.name: column for column in KINDS[kind].columns}, column_labels(kind)
    if lab := own_laboratory(visit):
        start, fixed = {**start, "lab": lab}, {*fixed, "lab"}
    cells: Cells = {}
    for place, name in enumerate(order or columns):
        if place % _FIELDS_IN_A_ROW == 0:
            slots = st.columns(_FIELDS_IN_A_ROW, vertical_alignment="bottom")
        label = f"{labels[name]} *" if columns[name].required else labels[name]
        with slots[place % _FIELDS_IN_A_ROW]:
            cells[name] = _field(visit, kind, columns[name], label, start.get(name), disabled=name in fixed)
    return cells


def require_filled(kind: str, cells: Cells) -> None:
    labels = column_labels(kind)
    if empty := [labels[one.name] for one in KINDS[kind].columns if one.required and not cells[one.name]]:
        raise InputError("\n".join(_("Fill in “{field}”.", field=label) for label in empty))


def _field(visit: Visit, kind: str, column: Column, label: str, value: Any, **more: Any) -> str | None:
    if column.name in _LISTED:
        return name_input(label, known_names(visit, column.name), value, **more)
    if column.name == "study":
        return pick_or_none(label, {name: name for name in known_names(visit, "study")}, value, **more)
    if column.type is Type.DATE:
        day = day_input(plain(label), date.fromisoformat(str(value)) if value else None, **more)
        return day.isoformat() if day else None
    if column.type is Type.CHOICE:
        (names,) = (field.names or {} for field in listing(kind).fields if field.key == column.name)
        return str(pick(label, translated(names), value or column.default, **more))
    if column.type is Type.FLAG:
        return "yes" if st.checkbox(plain(label), bool(value), wrap=True, **more) else "no"
    text = number_text(value) if isinstance(value, float) else value or ""
    return st.text_input(plain(label), text, **more).strip() or None
