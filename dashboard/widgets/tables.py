"""Tables that are paged on the screen and whole in a download."""

import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

import polars as pl
import streamlit as st

from dashboard.visit import Visit
from dashboard.widgets.acts import download
from dashboard.widgets.markup import Html, hint, symbols, tag
from dashboard.widgets.status import Tone, badge, message, tone_of
from dashboard.widgets.terms import in_page_terms
from dashboard.widgets.text import caption
from db.listing import Field, Filters, Listing
from labledger.translations import _, format_value

PAGE_SIZE = 20

Row = Sequence[object]
Record = Mapping[str, Any]


@dataclass(frozen=True)
class Column:
    """`help` gives the formula of a column of figures."""

    header: str
    help: str = ""


@dataclass(frozen=True)
class Number:
    """Rounded on the screen, and unrounded in a download."""

    shown: object
    value: float | Decimal | None


@dataclass(frozen=True)
class Coded:
    """In the reader's words on the screen, and as programs know it in a download."""

    shown: object
    value: str


def table(
    columns: Sequence[str | Column], rows: Sequence[Row], *, name: str, empty: str = "", size: int = PAGE_SIZE
) -> None:
    """`name` is unique on the page, and names the download."""
    table_of(rows, columns, lambda row: row, name=name, empty=empty, size=size)


def table_of(
    items: Sequence[Any] | pl.DataFrame,
    columns: Sequence[str | Column],
    row: Callable[[Any], Row],
    *,
    name: str,
    empty: str = "",
    size: int = PAGE_SIZE,
) -> None:
    """For a long list: `row` is called only for the items on the page. A frame's items are dictionaries."""

    def rows(part: Sequence[Any] | pl.DataFrame) -> list[Row]:
        return [row(item) for item in (part.to_dicts() if isinstance(part, pl.DataFrame) else part)]

    if not len(items):
        caption(empty or _("There is nothing to show."))
        return
    start = page_start(name, size, len(items))
    grid(columns, rows(items[start : start + size]))
    footer(name, start, size, len(items), lambda path: write_rows(path, columns, rows(items)))


def listing_table(
    visit: Visit,
    listing: Listing,
    filters: Filters,
    *,
    name: str,
    cells: Mapping[str, Callable[[Record], object]] | None = None,
    keys: Sequence[str] | None = None,
    headers: Mapping[str, str] | None = None,
    empty: str = "",
    size: int = PAGE_SIZE,
) -> None:
    """One page of a listing. `keys` picks its fields; `cells` draws some of them from the whole record.

    `headers` gives some fields a symbol, and their full name becomes its help.
    """

    def export(path: Path) -> None:
        with visit.warehouse.read() as connection:
            listing.export(connection, filters, path)

    start = page_start(name, size)
    with visit.warehouse.read() as connection:
        page = listing.page(connection, filters, offset=start, size=size)
        notice = listing.notice(connection) if listing.notice else None
        left_out = listing.left_out(connection, filters) if listing.left_out else None
    if notice:
        message(Tone.WATCH, in_page_terms(notice))
    if not (page.rows.height or start):
        caption(empty or _("There is nothing to show."))
        return
    known = {field.key: field for field in listing.fields}
    fields = [known[key] for key in keys] if keys else [field for field in listing.fields if field.brief]
    drawers = [(cells or {}).get(field.key) or partial(_field_cell, visit, field) for field in fields]
    rows = [[draw(record) for draw in drawers] for record in page.rows.to_dicts()]
    short = headers or {}
    grid(
        [Column(short[one.key], _(one.header)) if one.key in short else _(one.header) for one in fields], rows
    )
    footer(name, start, size, None if page.more else start + len(rows), export)
    if left_out:
        caption(left_out)


def grid(columns: Sequence[str | Column], rows: Sequence[Row]) -> None:
    """The bare table, with no pages and no download."""
    styles = [
        "ll-number" if _is_numeric([row[index] for row in rows]) else None for index in range(len(columns))
    ]
    head = [
        tag("th", _header(column), css=css, scope="col") for column, css in zip(columns, styles, strict=True)
    ]
    body = [tag("tr", *(_cell(value, css) for value, css in zip(row, styles, strict=True))) for row in rows]
    st.html(tag("div", tag("table", tag("thead", tag("tr", *head)), tag("tbody", *body)), css="ll-table"))


def page_start(name: str, size: int, total: int | None = None) -> int:
    """The first row of the page that the reader turned to. Another filter starts from the top again."""
    address, start = st.session_state.get(f"start-{name}", (None, 0))
    if address != st.query_params.to_dict():
        return 0
    return int(start if total is None else min(start, max(total - 1, 0) // size * size))


def footer(
    name: str,
    start: int,
    size: int,
    total: int | None,
    write: Callable[[Path], object] | None = None,
    *,
    counted: str = "",
) -> None:
    """Page turning and downloads. `total` is None while it is only known that there is more."""
    with st.container(horizontal=True, vertical_alignment="center", key=f"footer-{name}"):
        if start or total is None or total > size:
            _pager(name, start, size, total, counted)
        st.space("stretch")
        if write is None:
            return
        for suffix in ("xlsx", "csv"):
            file = f"{name}.{suffix}"
            download(
                suffix.upper(), partial(written, write, file), file, key=f"get-{name}-{suffix}", quiet=True
            )


def write_rows(path: Path, columns: Sequence[str | Column], rows: Sequence[Row]) -> None:
    from labledger.writing import write_table

    data: dict[str, pl.Series] = {}
    for index, column in enumerate(columns):
        header = column.header if isinstance(column, Column) else column
        header = header.text if isinstance(header, Html) else header
        data[f"{header} ({index + 1})" if header in data or not header else header] = _stored(
            [row[index] for row in rows]
        )
    write_table(path, pl.DataFrame(data))


def _pager(name: str, start: int, size: int, total: int | None, counted: str) -> None:
    def turn(label: str, icon: str, to: int, possible: bool) -> None:
        state = {f"start-{name}": (st.query_params.to_dict(), to)}
        st.button(
            label,
            key=f"{icon}-{name}",
            icon=f":material/{icon}:",
            type="tertiary",
            disabled=not possible,
            on_click=lambda: st.session_state.update(state),
        )

    last = start + size if total is None else min(start + size, total)
    span = f"{counted} {start + 1}–{last}".lstrip()
    turn(_("Previous"), "chevron_left", max(start - size, 0), start > 0)
    shown = span if total is None else _("{rows} of {total}", rows=span, total=total)
    st.html(tag("span", shown, css="ll-caption"), width="content")
    turn(_("Next"), "chevron_right", start + size, last != total)


def written(write: Callable[[Path], object], file_name: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"table{Path(file_name).suffix}"
        write(path)
        return path.read_bytes()


def _header(column: str | Column) -> Html:
    if isinstance(column, Column):
        return tag("span", tag("span", symbols(column.header)), hint(column.help))
    return symbols(column)


def _cell(value: object, css: str | None) -> Html:
    shown = value.shown if isinstance(value, Number | Coded) else value
    return tag("td", shown, css="ll-day" if isinstance(value, date) else css)


def _is_numeric(values: Sequence[object]) -> bool:
    known = [value for value in values if value is not None]
    return bool(known) and all(type(value) in (int, float, Decimal, Number) for value in known)


def _stored(values: Sequence[object]) -> pl.Series:
    raw: list[Any] = [value.value if isinstance(value, Number | Coded) else value for value in values]
    kinds = {type(value) for value in raw if value is not None}
    if kinds in ({int}, {date}):
        return pl.Series(raw)
    if kinds <= {int, float, Decimal}:
        return pl.Series([None if value is None else float(value) for value in raw], dtype=pl.Float64)
    texts = [v.text if isinstance(v, Html) else None if v is None else format_value(v) for v in raw]
    return pl.Series(texts, dtype=pl.String)


def _field_cell(visit: Visit, field: Field, record: Record) -> object:
    value = record[field.key]
    if isinstance(value, datetime):
        return visit.local(value)
    if isinstance(value, list):
        return "; ".join(map(format_value, value)) or None
    if field.names and value in field.names:
        words, tone = _(field.names[value]), tone_of(value)
        return words if tone is Tone.UNKNOWN else badge(tone, words)
    return value
