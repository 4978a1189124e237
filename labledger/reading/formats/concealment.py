"""Warnings of what is read though the sheet's keeper hid it or struck it out."""

from collections.abc import Collection, Iterator

import polars as pl

from labledger.reading.formats.grid import Grid
from labledger.reading.problems import Tally
from labledger.translations import N_, _

_HIDDEN = N_("Rows that are hidden in the sheet were read: {rows}. If they are void, give --skip-rows.")
_STRUCK = N_("Rows with a struck-out cell were read: {rows}. If they are void, give --skip-rows.")


class Concealment:
    def __init__(self) -> None:
        self._rows: dict[tuple[str | None, str], Tally] = {}

    def take(self, grid: Grid, rows: pl.Series, columns: Collection[int]) -> None:
        """`rows` and `columns` are those that are read."""
        struck = {row for row, column in grid.concealed.struck if column in columns}
        for text, marked in ((_HIDDEN, grid.concealed.hidden), (_STRUCK, struck)):
            if marked and len(found := rows.filter(rows.is_in(list(marked))).unique(maintain_order=True)):
                self._rows.setdefault((grid.sheet, text), Tally()).add_all(found)

    def warnings(self) -> Iterator[str]:
        for (sheet, text), rows in self._rows.items():
            yield ": ".join(filter(None, (sheet, _(text, rows=rows))))
