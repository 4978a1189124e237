"""The first pass over a file: its rows, what holds for all of them, and what must be asked."""

from collections.abc import Callable, Iterator, Sequence

import polars as pl

from labledger.reading.columns import ROW
from labledger.reading.layout import sections
from labledger.reading.layout.long_form import LongForm, refuse_split_numbers
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.options import ReadOptions
from labledger.reading.problems import Problems
from labledger.reading.report import Report


class Survey:
    """`kept` are the rows as text, unless they have more than `most_cells`. `witness` sees them all."""

    def __init__(
        self,
        layouts: Sequence[Layout],
        options: ReadOptions,
        report: Report,
        most_cells: int,
        witness: Callable[[pl.DataFrame, Layout], None],
    ) -> None:
        self.report, self.problems, self._options = report, Problems(layouts[0].asker.file), options
        self.passes = [LongForm(layout, options, self.problems) for layout in layouts]
        # For each table, the numbers of the rows in its head that are read.
        self.first_rows: list[set[int]] = [set() for _layout in layouts]
        kept, size = [], 0
        for layout, cells in self._cells():
            witness(cells, layout)
            size += cells.height * cells.width
            kept.append((layout, cells))
            if size > most_cells:
                kept.clear()
        self.kept = kept if size <= most_cells else None

    def divided(self) -> list[Layout]:
        """The tables, with each whose headers change on the way down cut into several."""
        tables = []
        for done in self.passes:
            asides, several = done.cleaner.asides, []
            within = len(self.passes) + len(asides.breaks) < sections.MOST_TABLES
            if asides.breaks and within and self.report.rows < sections.MOST_ROWS:
                retitled = bool(asides.titles.changes)
                several = sections.sections(done.layout, asides.breaks, self._options, retitled=retitled)
            tables += several or [done.layout]
        return tables

    def _cells(self) -> Iterator[tuple[Layout, pl.DataFrame]]:
        for current, first_rows in zip(self.passes, self.first_rows, strict=True):
            layout = current.layout
            self.problems.ask(*layout.asker.open)
            if self.report.separator == "," and not self._options.separator:
                refuse_split_numbers(layout, self.problems)
            for cells in current.batches():
                self.report.rows += cells.height
                first_rows.update(cells[ROW].head(cells[ROW].search_sorted(layout.grid.head[-1][0], "right")))
                yield layout, cells
