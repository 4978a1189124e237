"""One file before its import: the questions about it, beside its own cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.pages.data import mapping
from dashboard.pages.data.cells import ROWS_SHOWN, show_cells
from dashboard.pages.data.fields import column_labels
from dashboard.pages.data.memory import recalled
from dashboard.pages.data.questions import ask_questions
from dashboard.pages.data.saved import saved_answers
from dashboard.visit import Visit
from dashboard.widgets import caption, heading
from dashboard.widgets.known import known_names, own_laboratory
from dashboard.widgets.terms import in_page_terms
from db.imports import KIND_NAMES, Upload
from labledger.errors import InputError, Problem
from labledger.reading import KINDS, Answer, Examination, Pasted, Question, ReadOptions, Report, Role, examine
from labledger.reading.layout.column_matching import ColumnMatcher
from labledger.reading.layout.title_block import statements
from labledger.reading.options import BLANK
from labledger.reading.questions import ask
from labledger.reading.source import Source
from labledger.translations import _

_LISTED = ("lab", "method", "material", "analyte")


@dataclass(frozen=True)
class Offered:
    """A file or a pasted text. `key` tells it from every other."""

    key: str
    name: str
    content: bytes | Pasted


@dataclass(frozen=True)
class Shown:
    """`upload` is None while a question waits for its answer. `verdict` is a free place that is in sight."""

    upload: Upload | None
    verdict: DeltaGenerator


def show_file(visit: Visit, file: Offered, place: int, *, titled: bool, usual: Mapping[str, str]) -> Shown:
    analytes = tuple(known_names(visit, "analyte"))

    def look(options: ReadOptions, slot: object) -> Examination:
        options = replace(options, analytes=analytes)
        found = recalled(
            f"examined-{place}-{slot}",
            (file.key, options.to_json(), analytes),
            lambda: examine(file.content, options=options, name=file.name, rows=ROWS_SHOWN),
        )
        # The trial import says what is wrong.
        return Examination(None, (), (), (), None) if isinstance(found, InputError) else found

    def known(column: str) -> Sequence[str]:
        if column == "lab" and (own := own_laboratory(visit)):
            return [own]
        return known_names(visit, column) if column in _LISTED else ()

    if titled:
        heading(file.name)
    left, right = st.columns(2)
    earlier, questions = left.container(), left.container()
    beside, cells, changes = right.container(), right.container(), right.container()
    name, profile = saved_answers(visit, Source.of(file.content, file.name), file.key, earlier, right)
    key = f"{file.key}-{name}"
    with changes:
        start = mapping.changed_options(
            profile, file.content, key, lambda kind: (KINDS[kind].columns, column_labels(kind))
        )
    if usual and (bare := look(start, 0)).kind in (None, "results"):
        start = replace(start, set={**_unstated(usual, bare), **start.set})
    unitless = not name and look(start, "usual" if usual else 0).unitless
    with questions:
        answered = ask_questions(look, start, key, known, [_which_unit(file)] if unitless else [])
    with cells:
        _show_evidence(answered.found)
    upload = Upload(file.content, file.name, answered.options, settled=True)
    return Shown(None if answered.waiting else upload, beside if answered.asked else left.container())


def _unstated(usual: Mapping[str, str], found: Examination) -> dict[str, str]:
    """A supplied column fills only empty cells, but would override what stands above the header."""
    matcher = ColumnMatcher(KINDS["results"].columns)
    above = (
        row.cells for table in found.tables for row in table.rows if row.role in (Role.TITLE, Role.UNUSED)
    )
    stated = {name for cells in above for name, _text in statements(cells, matcher)}
    return {name: text for name, text in usual.items() if name not in stated}


def _which_unit(file: Offered) -> Question:
    answer = Answer("", ReadOptions(set={"unit": BLANK}))
    return ask(Problem(file.name, _("In which unit, if any?")), [answer])


def _show_evidence(found: Examination) -> None:
    show_cells(found, column_labels(found.kind or "results"))
    if found.report and found.kind:
        caption(_detected(found.kind, found.report))
        if found.report.notes:
            caption("\n".join(map(in_page_terms, found.report.notes)))


def _detected(kind: str, report: Report) -> str:
    separator, order = report.separator, report.date_order
    parts = [
        _("Read as {kind}; rows: {n}", kind=_(KIND_NAMES[kind]), n=report.rows),
        report.encoding or report.format,
        separator and _("between cells: {mark}", mark=_(mapping.SEPARATOR_NAMES.get(separator, separator))),
        mapping.decimal_names().get(report.decimal or ""),
        order and _(mapping.DATE_ORDER_NAMES[order]),
    ]
    return " · ".join(filter(None, parts))
