"""A file's own cells, marked by what the reader takes them for. A colour only repeats a word or a sign."""

from collections.abc import Collection, Mapping, Sequence

import streamlit as st

from dashboard.widgets import Html, caption, tag
from labledger.reading import ColumnRole, Examination, Role, RowRole, TableRoles
from labledger.translations import N_, _

ROWS_SHOWN = 8
_COLUMNS_SHOWN = 60
_TABLES_SHOWN = 3
_LONGEST_CELL = 80
_WORDS = {
    Role.TITLE: N_("title"),
    Role.HEADER: N_("header"),
    Role.UNUSED: N_("not used"),
    Role.ASKED: N_("in question"),
}


def show_cells(found: Examination, labels: Mapping[str, str]) -> None:
    """`labels` are the names of the columns in the reader's language."""
    for table in found.tables[:_TABLES_SHOWN]:
        if len(found.tables) > 1 and table.sheet:
            caption(_("Sheet"), ": ", table.sheet)
        questions = (one for one in found.questions if one.sheet == table.sheet)
        asked = {(cell.row, cell.column) for one in questions for cell in one.cells}
        st.html(_table(table, asked, labels))


def _table(table: TableRoles, asked: Collection[tuple[int, int | None]], labels: Mapping[str, str]) -> Html:
    # Of a table that is not understood, nothing is known to be unused.
    understood = any(row.role is not Role.UNUSED for row in table.rows)
    columns = table.columns[:_COLUMNS_SHOWN]
    head = [tag("th", _meaning(one, labels), css=_css(one.role), scope="col") for one in columns]
    rows = [_row(row, columns, asked, understood) for row in table.rows]
    top = tag("thead", tag("tr", tag("td"), *head)) if understood else ""
    return tag("div", tag("table", top, tag("tbody", *rows)), css="ll-cells", tabindex=0)


def _meaning(column: ColumnRole, labels: Mapping[str, str]) -> str:
    if column.role in _WORDS or column.column is None:
        return _(_WORDS.get(column.role, _WORDS[Role.UNUSED]))
    label = labels.get(column.column, column.column)
    return _("part of: {column}", column=label) if column.role is Role.PART else label


def _row(
    row: RowRole, columns: Sequence[ColumnRole], asked: Collection[tuple[int, int | None]], understood: bool
) -> Html:
    word = _(_WORDS[row.role]) if understood and row.role in _WORDS else ""
    number = tag("th", f"{row.row} {word}".strip(), scope="row")
    # A signature under the table would widen the first column, as a title would.
    lone = understood and row.role is Role.UNUSED and not any(row.cells[1:])
    if row.role is Role.TITLE or lone:
        text = " ".join(filter(None, row.cells))[: 2 * _LONGEST_CELL]
        return tag("tr", number, tag("td", text, colspan=len(columns), css=_css(row.role)))
    cells = []
    for column in columns:
        text = row.cells[column.index][:_LONGEST_CELL] if column.index < len(row.cells) else ""
        if (row.row, column.index) in asked:
            cells.append(tag("td", tag("b", "?"), " ", text, css=_css(Role.ASKED)))
        else:
            role = column.role if row.role is Role.DATA else row.role
            cells.append(tag("td", text, css=_css(role) if understood else None))
    return tag("tr", number, *cells)


def _css(role: Role) -> str:
    return f"ll-role-{role.value}"
