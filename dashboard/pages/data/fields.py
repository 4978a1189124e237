"""A form for one row of any kind of file, made from that kind's columns."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from typing import Any

import streamlit as st

from dashboard.visit import Visit
from dashboard.widgets import day_input, plain
from dashboard.widgets.inputs import name_input, number_text, pick, pick_or_none, translated
from dashboard.widgets.known import known_names, own_laboratory
from db.register import listing
from labledger.errors import InputError
from labledger.reading import KINDS, Column, Type
from labledger.studies.definition import SETTING_NAMES
from labledger.translations import N_, _

Cells = dict[str, str | None]

_LISTED = ("lab", "method", "material", "analyte", "operator", "instrument")
_FIELDS_IN_A_ROW = 4
_ATTESTATION_ORDER = (
    *("lab", "method", "analyte", "document", "valid_from", "valid_to", "range_min", "range_max"),
    *("unit", "basis", "replicates", "error", "repeatability_sd", "repeatability_limit"),
    *("reproducibility_sd", "reproducibility_limit", "intermediate_sd", "theta"),
)
_ATTESTATION_HELP = {
    "range_min": N_("If the document gives its figures by range, add a record for each range."),
    "basis": N_("One choice for all the figures of this record. The range is always in the unit."),
    "replicates": N_(
        "The n of “a result is the mean of n replicates”. σ_I, σ_R, R and Δ are then taken as those of that "
        "mean. Leave it empty if you enter only the means as results."
    ),
    "error": N_("Δ at P = 0.95. With no σ_I, σ_R or R, control uses Δ/1.96 in place of σ_I."),
    "repeatability_sd": N_("σ_r of single replicates. Give it, or r, or both."),
    "repeatability_limit": N_(
        "The largest allowed range of the n replicates, or of two. "
        "With no σ_r, control uses r/f(n): f = 2.8, 3.3, 3.6…"
    ),
    "reproducibility_sd": N_("σ_R between laboratories. With no σ_I, control uses it as the upper bound."),
    "reproducibility_limit": N_(
        "The largest allowed difference of two laboratories' results. With no σ_R, control uses R/2.8."
    ),
    "intermediate_sd": N_("σ_I within the laboratory. Leave it empty if the document gives none."),
    "theta": N_("θ, the bound of the systematic error. A bias within it is shown, and is no fault."),
}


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
    order, helps = (_ATTESTATION_ORDER, _ATTESTATION_HELP) if kind == "attestations" else (order, {})
    for place, name in enumerate(order or columns):
        if place % _FIELDS_IN_A_ROW == 0:
            slots = st.columns(_FIELDS_IN_A_ROW, vertical_alignment="bottom")
        label = f"{labels[name]} *" if columns[name].required else labels[name]
        more = {"disabled": name in fixed, "help": plain(_(helps[name])) if name in helps else None}
        with slots[place % _FIELDS_IN_A_ROW]:
            cells[name] = _field(visit, kind, columns[name], label, start.get(name), **more)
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
    text = number_text(value) if isinstance(value, float | int) else value or ""
    return st.text_input(plain(label), text, **more).strip() or None
