"""A sheet's data rows: trimmed, and without repeated headers, summaries and remarks."""

from collections.abc import Iterator, Sequence

import polars as pl

from labledger.names import LONGEST_NAME, tidy
from labledger.reading import limits
from labledger.reading.columns import ROW, Column, Type
from labledger.reading.formats.formula_guard import unguarded
from labledger.reading.formats.grid import cell
from labledger.reading.layout.asides import Asides
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.layout.summaries import SUMMARY
from labledger.reading.layout.unlabelled import Unlabelled
from labledger.reading.problems import Problems
from labledger.reading.values.marks import DITTO, STORED_NUMBER
from labledger.translations import _

_UNTIDY = rf"^$|^[\s'{STORED_NUMBER}]|\s$|\s\s|[^\S ]|[\p{{M}}\p{{Cf}}]|^[0-9]+\.0$"
_INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff"


class Cleaner:
    def __init__(self, layout: Layout, problems: Problems) -> None:
        self.layout, self.problems = layout, problems
        self.asides = Asides(layout, problems)
        self.unlabelled = Unlabelled(layout, problems)
        self._columns = layout.cells
        self._titles = {cell(heading.index): heading.shown for heading in layout.header.headings}

    def batches(self) -> Iterator[pl.DataFrame]:
        return self.unlabelled.removed(self._records())

    def _records(self) -> Iterator[pl.DataFrame]:
        merging = [heading.index for heading in self.layout.fields.values()]
        for raw in self.layout.grid.batches(merging):
            if raw[ROW][0] <= self.layout.header.last_row:
                raw = raw.filter(pl.col(ROW) > self.layout.header.last_row)
            frame, words = self._trimmed(self._within_limit(raw))
            frame = _without(frame, pl.all_horizontal(pl.exclude(ROW).is_null()))
            frame = self._without_surplus(self.asides.removed(frame, words))
            self.asides.titles.settle(frame[ROW])
            if frame.height:
                yield frame

    def _within_limit(self, frame: pl.DataFrame) -> pl.DataFrame:
        longest = frame.select(pl.exclude(ROW).str.len_bytes().max()).row(0, named=True)
        names = [name for name, column in self._columns.items() if column.type is Type.NAME]
        bounds = [(name, limits.CELL_CHARACTERS, _("characters in a cell")) for name in longest]
        bounds += [(name, LONGEST_NAME, _("characters in a name")) for name in names]
        for name, limit, what in bounds:
            if (longest.get(name) or 0) <= limit:
                continue
            cause = _("Past the limit of {limit} {what}.", limit=limit, what=what)
            for row in frame.filter(pl.col(name).str.len_chars() > limit)[ROW].head(1):
                self.problems.add(cause, row, self._titles.get(name), self.layout.grid.sheet)
                self.problems.raise_any()
        return frame

    def _trimmed(self, frame: pl.DataFrame) -> tuple[pl.DataFrame, list[pl.Expr]]:
        """Empty cells become null. Also gives tests for the rows that hold a header or a summary word."""
        changes, words, dittoed = [], [], []
        for name in frame.columns[:-1]:
            series, column = frame[name], self._columns.get(name)
            if series.null_count() == len(series):
                continue
            if column is None or column.is_numeric:
                changes.append(pl.col(name).str.strip_chars().replace("", None))
                continue
            distinct = series.unique().drop_nulls()
            untidy = distinct.filter(distinct.str.contains(_UNTIDY))
            if len(untidy):
                tidied = pl.Series([self._tidy(text, column) for text in untidy], dtype=pl.String)
                changes.append(pl.col(name).replace(untidy, tidied))
                distinct = pl.concat([distinct, tidied])
            if len(found := distinct.filter(distinct.str.contains(SUMMARY))):
                words.append(pl.col(name).is_in(found.implode()))
            if distinct.str.contains(DITTO).any():
                dittoed.append(name)
        return self._without_dittos(frame.with_columns(changes), dittoed), words

    def _without_dittos(self, frame: pl.DataFrame, names: Sequence[str]) -> pl.DataFrame:
        """A ditto mark is the nearest text above it. One with nothing above stays, and is refused later."""
        for name in names:
            ditto = pl.col(name).str.contains(DITTO)
            above = pl.when(~ditto).then(name).forward_fill()
            frame = frame.with_columns(
                pl.when(ditto).then(above.fill_null(pl.col(name))).otherwise(name).alias(name)
            )
        return frame

    def _tidy(self, text: str, column: Column) -> str | None:
        text = text.removeprefix(STORED_NUMBER)
        text = unguarded(text) if self.layout.grid.delimited else text
        # A data frame with gaps in a column of whole numbers writes them as 1.0, 2.0.
        text = text.removesuffix(".0") if column.name == "replicate" else text
        return (text.strip().strip(_INVISIBLE) if column.type is Type.TEXT else tidy(text)) or None

    def _without_surplus(self, frame: pl.DataFrame) -> pl.DataFrame:
        """More cells than headers in a text file mean that a separator split a cell, such as 5,47."""
        beyond = frame.columns[len(self.layout.header.headings) : -1]
        if not self.layout.grid.delimited or not beyond:
            return frame
        surplus = pl.any_horizontal(pl.col(beyond).is_not_null())
        cause = _("The row has more cells than the header. Put quotes round a cell that holds the separator.")
        self.problems.add_rows(frame.filter(surplus), self.layout.grid.sheet, lambda _row: (None, cause))
        return _without(frame, surplus)


def _without(frame: pl.DataFrame, unwanted: pl.Expr) -> pl.DataFrame:
    mask = frame.select(unwanted).to_series()
    return frame.filter(~mask) if mask.any() else frame
