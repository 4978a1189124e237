"""The table that a calculator works on: an example at first, then whatever is pasted or uploaded."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.pages.data import mapping
from dashboard.pages.data.cells import ROWS_SHOWN, show_cells
from dashboard.pages.data.fields import column_labels
from dashboard.pages.data.questions import ask_questions
from dashboard.widgets import caption
from dashboard.widgets.acts import UnansweredError
from dashboard.widgets.terms import control, in_page_terms
from labledger.calculators.selection import Selection, parse_match
from labledger.calculators.table import CalculationTable, read_for_calculation, with_context
from labledger.errors import FileError, InputError
from labledger.reading import Column, Examination, Pasted, ReadOptions, Row, examine, questions_in
from labledger.reading.vocabulary import KNOWN
from labledger.translations import _, current_language, format_value


@dataclass(frozen=True)
class GivenTable:
    content: bytes | Pasted
    name: str | None
    options: ReadOptions
    headers: tuple[str, ...]
    only: str

    def selected(
        self, labels: Sequence[str | None], further: Sequence[Column] = ()
    ) -> tuple[list[Row], list[str]]:
        """The results that “Use only” leaves, with the reader's notes."""
        rows, _censored, notes = self.selected_and_censored(labels, further)
        return rows, notes

    def selected_and_censored(
        self, labels: Sequence[str | None], further: Sequence[Column] = ()
    ) -> tuple[list[Row], list[Row], list[str]]:
        selection = Selection(
            labels=labels, only=[parse_match(self.only)] if self.only else [], further=further
        )
        table = self._read(selection.columns)
        chosen = selection.apply([*table.rows, *table.censored])
        if not (rows := [row for row in chosen if not row.censored]):
            raise InputError(_("Every result is excluded."))
        return rows, [row for row in chosen if row.censored], table.notes

    def rows(self, columns: Sequence[Column]) -> tuple[list[Row], list[str]]:
        """With the reader's notes."""
        table = self._read(columns)
        return table.rows, table.notes

    def _read(self, columns: Sequence[Column]) -> CalculationTable:
        """The reader's questions, if it has any, stand where the answer will."""
        try:
            return read_for_calculation(self.content, columns, options=self.options, name=self.name)
        except FileError as error:
            if not questions_in(error):
                raise

        def look(options: ReadOptions, _round: int) -> Examination:
            return examine(
                self.content, with_context(columns), options=options, name=self.name, rows=ROWS_SHOWN
            )

        left, right = st.columns(2)
        with left:
            # An answer about one table must not pass to the next.
            answered = ask_questions(look, self.options, f"calculator-{hash(self.content)}")
        with right:
            show_cells(answered.found, column_labels("attestations") | column_labels("results"))
        if answered.waiting:
            raise UnansweredError
        return read_for_calculation(self.content, columns, options=answered.options, name=self.name)


def example(rows: Sequence[Mapping[str, object]]) -> str:
    """As a spreadsheet in the reader's language would save it."""
    russian = current_language() == "ru"
    names = {"day": _("day").capitalize()} | {name: known.russian or name for name, known in KNOWN.items()}
    header = [names.get(name, name) if russian else name for name in rows[0]]
    lines = [header, *([format_value(cell) for cell in row.values()] for row in rows)]
    return "\n".join("; ".join(line) for line in lines)


def table_input(name: str, text: str, columns: Sequence[Column], slot: DeltaGenerator) -> GivenTable:
    """The text goes in `slot`, and its options here. `columns` are those that a header may be said to be."""
    pasted = slot.text_area(
        _("The table, with its header"),
        text,
        250,
        key=f"table-{name}-{current_language()}",
        help=_("Paste from a spreadsheet, then click outside the box. Decimal commas are fine."),
    )
    with st.expander(_("Use a file, or change how it is read"), icon=":material/tune:"):
        file = st.file_uploader(_("A file instead of the text"), key=f"file-{name}")
        content, file_name = (file.getvalue(), file.name) if file else (Pasted(pasted), None)
        labels = column_labels("attestations") | column_labels("results")
        options = mapping.changed_options(
            ReadOptions(), content, name, lambda _kind: (columns, labels), has_kind=False
        )
        only = _only_input(name) if any(one.name == "value" for one in columns) else ""
    if file:
        caption(_("The file {file} is used, not the text.", file=file.name))
    return GivenTable(content, file_name, options, mapping.headers_of(content, options), only)


def _only_input(name: str) -> str:
    help = _("Where the table holds several quantities: a column, an equals sign and the label to keep.")
    return st.text_input(control("--only"), key=f"only-{name}", placeholder="analyte=Cu", help=help).strip()


def show_notes(notes: Iterable[str]) -> None:
    if text := "\n".join(map(in_page_terms, notes)):
        caption(text)
