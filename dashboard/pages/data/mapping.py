"""The controls that tell the reader what a file does not make plain."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard.pages.data.fields import column_labels
from dashboard.widgets import explained, heading, plain
from dashboard.widgets.inputs import pick_or_none, translated
from dashboard.widgets.terms import control
from db.imports import KIND_NAMES
from labledger.errors import InputError
from labledger.reading import Column, Pasted, Preview, ReadOptions, limits, preview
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
_CHANGES = (
    *("map", "set", "sheet", "header_row", "header_rows", "skip_rows", "keep_rows", "where", "means"),
    *("across", "fill_down", "skip_empty", "date_order", "decimal", "encoding", "separator", "kind"),
)
# The options that are typed, each with an example.
_TYPED = {"skip_rows": "7,9-12", "keep_rows": "7,9-12", "where": "Type=QC"}
_IN_A_ROW = 3
_HEADERS_OFFERED = 60
_MOST_HEADER_ROWS = 4

# For a kind of file, the columns that a header may be said to be, and their labels.
Wanted = Callable[[str], tuple[Sequence[Column], Mapping[str, str]]]


def decimal_names() -> dict[str, str]:
    return {mark: control(f"--decimal {mark}") for mark in ("point", "comma", "either")}


def value_names() -> dict[str, dict[str, str]]:
    """For each option that is chosen from a list, its values in words."""
    results = column_labels("results")
    return {
        "kind": translated(KIND_NAMES),
        "date_order": translated(DATE_ORDER_NAMES),
        "decimal": decimal_names(),
        "encoding": {name: name for name in _ENCODINGS},
        "separator": translated(SEPARATOR_NAMES),
        "across": {name: results[name] for name in _ACROSS},
    }


def changed_options(
    start: ReadOptions, content: bytes | Pasted, key: str, wanted: Wanted, *, has_kind: bool = True
) -> ReadOptions:
    """`start` is the profile. Only the controls that a person picks from one list are drawn."""
    offered = {name: _label(name) for name in _CHANGES if has_kind or name != "kind"}
    picked = st.multiselect(
        _("Change how it is read"),
        offered,
        format_func=offered.__getitem__,
        key=f"change-{key}",
        placeholder=_("Only if something was misread"),
    )
    read = start
    for name in (name for name in picked if name not in ("map", "set")):
        changed: dict[str, Any] = {name: _option(name, start, content, f"{name}-{key}")}
        with explained():
            read = replace(read, **changed)
    if not {"map", "set"} & set(picked):
        return read
    columns, labels = wanted(read.kind or "results")
    # Messages call a column by its name in a file, so that name stands beside its label.
    named = {
        one.name: f"{labels[one.name]} ({one.name})" if one.name in labels else one.name for one in columns
    }
    headers = headers_of(content, read)
    if "map" in picked:
        read = replace(read, map=_mapping(read, named, headers[:_HEADERS_OFFERED], key))
    return replace(read, set=_supplied(read, columns, named, headers, key)) if "set" in picked else read


def headers_of(content: bytes | Pasted, options: ReadOptions) -> tuple[str, ...]:
    chosen = (one for one in _previews(content, options) if not options.sheet or one.sheet in options.sheet)
    return tuple(dict.fromkeys(text for one in chosen for text in one.headers if text))


def _previews(content: bytes | Pasted, options: ReadOptions) -> list[Preview]:
    """None of a file that cannot be opened: its reading says why."""
    with suppress(InputError):
        return preview(content, options=replace(options, sheet=()), rows=1)
    return []


def _label(name: str) -> str:
    return control("--" + name.replace("_", "-"))


def _option(name: str, start: ReadOptions, content: bytes | Pasted, key: str) -> object:
    """Whatever stays “automatic” is left to the reader."""
    label, given, automatic = _label(name), getattr(start, name), _("automatic")
    if options := value_names().get(name):
        offered = options if given is None or given in options else {**options, given: given}
        return pick_or_none(label, offered, given, empty=automatic, key=key)
    if name in _TYPED:
        text = st.text_input(label, "; ".join(given), key=key, placeholder=_TYPED[name])
        return tuple(filter(None, (part.strip() for part in re.sub(r", (?=\d)", ",", text).split(";"))))
    if name == "means":
        lines = "\n".join(f"{text}={meaning}" for text, meaning in given.items())
        lines = st.text_area(label, lines, key=key, placeholder="Sample:Blank*=kind:blank\nFlag:R=-")
        pairs = (line.rpartition("=") for line in lines.splitlines() if line.strip())
        # A line without = stays whole, so that the reader refuses it by its own words.
        return {(text or meaning).strip(): meaning.strip() for text, _equals, meaning in pairs}
    if name == "sheet":
        sheets = dict.fromkeys([*(one.sheet for one in _previews(content, start) if one.sheet), *given])
        return tuple(st.multiselect(label, sheets, given, key=key, placeholder=automatic))
    if name == "fill_down":
        columns = {one: one for one in given or ()} | column_labels("results")
        chosen = st.multiselect(label, columns, given, columns.__getitem__, key, placeholder=automatic)
        # A profile may say that nothing repeats, which an empty list cannot.
        return tuple(chosen) or (() if given == () else None)
    if name == "skip_empty":
        return st.checkbox(label, True, key=key, wrap=True)
    least, most = (1, limits.HEADER_ROW) if name == "header_row" else (0, _MOST_HEADER_ROWS)
    return st.number_input(label, least, most, given, key=key, placeholder=automatic)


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
