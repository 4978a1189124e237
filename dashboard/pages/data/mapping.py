"""The controls that tell the reader what a file does not make plain."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard.pages.data.fields import column_labels
from dashboard.widgets import heading, plain
from dashboard.widgets.inputs import pick_or_none, translated
from dashboard.widgets.terms import control
from db.imports import KIND_NAMES
from labledger.reading import Column, ReadOptions, limits
from labledger.reading.layout.column_matching import ColumnMatcher
from labledger.translations import N_, _

SEPARATOR_NAMES = {
    ";": N_("semicolon"),
    ",": N_("comma"),
    "\t": N_("tab"),
    "|": N_("vertical bar"),
    " ": N_("space"),
}
DATE_ORDER_NAMES = {
    "dmy": N_("day, month, year"),
    "mdy": N_("month, day, year"),
    "ymd": N_("year, month, day"),
}
_ENCODINGS = ("utf-8", "cp1251", "cp1252", "cp866", "koi8-r", "utf-16-le", "utf-16-be")
_ACROSS = ("replicate", "analyte", "lab", "method", "material", "sample", "run", "date", "operator")
_OFTEN_UNSAID = ("unit", "date", "study", "basis")
_IN_A_ROW = 4
_HEADERS_OFFERED = 60


def decimal_names() -> dict[str, str]:
    return {mark: control(f"--decimal {mark}") for mark in ("point", "comma", "either")}


def layout_options(
    start: ReadOptions, sheets: Sequence[str], key: str, *, has_kind: bool = True
) -> ReadOptions:
    """`start` is the profile. Whatever stays “automatic” is left to the reader."""
    results = column_labels("results")
    lists: dict[str, tuple[str, dict[str, str]]] = {
        "kind": (control("--kind"), translated(KIND_NAMES)),
        "date_order": (control("--date-order"), translated(DATE_ORDER_NAMES)),
        "decimal": (_("Decimal mark"), decimal_names()),
        "encoding": (control("--encoding"), {name: name for name in _ENCODINGS}),
        "separator": (control("--separator"), translated(SEPARATOR_NAMES)),
        "across": (control("--across"), {name: results[name] for name in _ACROSS}),
    }
    if not has_kind:
        del lists["kind"]
    chosen: dict[str, Any] = {}
    slots = iter([slot for _row in range(3) for slot in st.columns(_IN_A_ROW, vertical_alignment="bottom")])
    for name, (label, options) in lists.items():
        given = getattr(start, name)
        offered = options if given is None or given in options else {**options, given: given}
        with next(slots):
            chosen[name] = pick_or_none(label, offered, given, empty=_("automatic"), key=f"{name}-{key}")
    automatic: dict[str, Any] = {"placeholder": _("automatic")}
    chosen["header_row"] = next(slots).number_input(
        control("--header-row"), 1, limits.HEADER_ROW, start.header_row, key=f"header-{key}", **automatic
    )
    repeated = results | {name: results.get(name, name) for name in start.fill_down or ()}
    fill_down = next(slots).multiselect(
        control("--fill-down"), repeated, start.fill_down, repeated.__getitem__, f"fill-{key}", **automatic
    )
    if offered_sheets := list(dict.fromkeys([*sheets, *start.sheet])):
        picked = next(slots).multiselect(
            control("--sheet"), offered_sheets, start.sheet, key=f"sheet-{key}", **automatic
        )
        chosen["sheet"] = tuple(picked)
    chosen["skip_empty"] = next(slots).checkbox(
        control("--skip-empty"), start.skip_empty, key=f"skip-{key}", wrap=True
    )
    # A profile may say that nothing repeats, which an empty list cannot.
    return replace(start, fill_down=tuple(fill_down) or (() if start.fill_down == () else None), **chosen)


def column_options(
    start: ReadOptions, columns: Sequence[Column], labels: Mapping[str, str], headers: Sequence[str], key: str
) -> ReadOptions:
    """Messages call a column by its name in a file, so that name stands beside its label."""
    named = {
        one.name: f"{labels[one.name]} ({one.name})" if one.name in labels else one.name for one in columns
    }
    mapped = replace(start, map=_mapping(start, named, headers[:_HEADERS_OFFERED], key))
    return replace(mapped, set=_supplied(mapped, columns, named, headers, key))


def _mapping(start: ReadOptions, named: dict[str, str], headers: Sequence[str], key: str) -> dict[str, str]:
    if headers:
        heading(control("--map"))
    targets = named | {"-": _("leave out")}
    mapped = dict(start.map)
    for place, header in enumerate(headers):
        if place % _IN_A_ROW == 0:
            slots = st.columns(_IN_A_ROW, vertical_alignment="bottom")
        given = (mapped.pop(header) or "-") if header in mapped else None
        offered = targets if given is None or given in targets else {**targets, given: given}
        with slots[place % _IN_A_ROW]:
            target = pick_or_none(header, offered, given, empty=_("automatic"), key=f"map-{key}-{header}")
        if target:
            mapped[header] = target
    return mapped


def _supplied(
    start: ReadOptions, columns: Sequence[Column], named: dict[str, str], headers: Sequence[str], key: str
) -> dict[str, str]:
    known = ColumnMatcher(columns, start.map.items())
    present = {match.column.name for header in headers if (match := known.match(header))}
    wanted = [
        one.name for one in columns if not one.is_numeric and (one.required or one.name in _OFTEN_UNSAID)
    ]
    names = list(dict.fromkeys([*(name for name in wanted if name not in present), *start.set]))
    if names:
        heading(control("--set"), help=_("A text here stands for every row of the file."))
    supplied = {}
    for place, name in enumerate(names):
        if place % _IN_A_ROW == 0:
            slots = st.columns(_IN_A_ROW, vertical_alignment="bottom")
        label = plain(named.get(name, name))
        supplied[name] = slots[place % _IN_A_ROW].text_input(
            label, start.set.get(name, ""), key=f"set-{key}-{name}"
        )
    return {name: text.strip() for name, text in supplied.items() if text.strip()}
