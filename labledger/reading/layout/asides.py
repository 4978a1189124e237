"""Rows among the data that are not data: repeated headers, summaries, signatures, a group's heading."""

import re
from collections.abc import Mapping, Sequence

import polars as pl

from labledger.names import tidy
from labledger.reading.columns import ROW
from labledger.reading.formats.grid import cell
from labledger.reading.layout.analytes import is_analyte
from labledger.reading.layout.header_rows import data_above
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.layout.stacked import Titles
from labledger.reading.layout.summaries import SUMMARY, is_certain_summary, is_count, is_figure
from labledger.reading.problems import Problems, Tally
from labledger.reading.values.marks import STORED_NUMBER
from labledger.reading.values.numbers import looks_numeric
from labledger.translations import _

_SEQUENCE_LABELS = ("date", "replicate")
# "Total" may well be an analyte, and "Average" a material.
_DESCRIPTIVE = ("analyte", "material", "method", "operator", "instrument", "study")
_COMMENT = r"^#(?:\s+[^\d\s]|$)|^```"
_FOOTNOTE = r"^\*+ ?[-–—]? ?\w"
_SIGNATURE = (
    r"(?i)^(?:signed|signature|approved|prepared by|checked by|head of|исполнитель|подпись|утверждаю|проверил"
    r"|начальник|руководитель|заведующий)[^0-9]*$"
)

# A row's cells that are not empty, by their names in a raw frame.
Cells = Mapping[str, str]


class Asides:
    """Takes a sheet's batches in order. Only rows that may be asides are looked at one by one."""

    def __init__(self, layout: Layout, problems: Problems) -> None:
        self._layout, self._problems = layout, problems
        self.skipped, self.unread_titles, self.left_out = Tally(), Tally(), Tally()
        self.breaks: list[int] = []
        self.matched: set[str] = set()
        self._unsure: tuple[int, str] | None = None
        for row, cells in data_above(layout.header, layout.matcher):
            self.skipped.add(row, " ".join(filter(None, cells)))
        self.titles = Titles(layout, problems)
        self._above = {text for _row, cells in layout.header.above for text in cells}
        self._remark: tuple[int, str] | None = None
        self._columns = layout.cells
        self._values = [cell(part.heading.index) for part in layout.parts]
        self._labels = [name for name, column in self._columns.items() if column.is_label]
        self._required = [name for name, column in self._columns.items() if column.required]
        self._header_lines = [_keys(cells) for _row, cells in layout.header.lines]
        self._calculated: dict[int, list[str]] = {}
        for (row, index), source in sorted(layout.grid.summaries.items()):
            if cell(index) in self._values and source > layout.header.last_row:
                self._calculated.setdefault(row, []).append(cell(index))
        self._last_summary = -1
        self._headings: dict[str, str] = {}

    def removed(self, frame: pl.DataFrame, summary_words: Sequence[pl.Expr]) -> pl.DataFrame:
        """A label alone in its row heads the rows below: it moves into the first, if that lacks one."""
        frame = self._as_asked(frame)
        kept = self._layout.kept.test(pl.col(ROW)) if self._layout.kept.ranges else pl.lit(False)
        suspect = frame.select(self._suspect(frame, summary_words) & ~kept).to_series()
        if not suspect.any() and not self._headings:
            return frame
        asides = []
        # For each column, the heading that stands above a row's number.
        headings = {name: {0: text} for name, text in self._headings.items()}
        for row in frame.filter(suspect).iter_rows(named=True):
            number = row.pop(ROW)
            texts = [(text or "").removeprefix(STORED_NUMBER) for text in row.values()]
            filled = {name: text for name, text in zip(row, texts, strict=True) if text}
            title = self._is_title(number, texts, filled)
            summary = self._is_summary(number, filled) or self._is_calculated(number, filled)
            if title or summary or self._is_other_aside(number, texts, filled):
                self.skipped.add(number, " ".join(filled.values()))
                asides.append(number)
                if self._is_heading(filled) and not title:
                    name, text = next(iter(filled.items()))
                    headings.setdefault(name, {})[number] = text
        return self._with_headings(frame.filter(~pl.col(ROW).is_in(asides)), headings)

    def _as_asked(self, frame: pl.DataFrame) -> pl.DataFrame:
        """Without the rows to skip. A label that one of them gives its group passes to the next row."""
        layout, rows = self._layout, frame[ROW]
        for text, first, last in (*layout.skipped.ranges, *layout.kept.ranges):
            if rows.search_sorted(first) < rows.search_sorted(last, "right"):
                self.matched.add(text)
        if not layout.skipped.ranges:
            return frame
        skipped = layout.skipped.test(pl.col(ROW))
        self.left_out.add_all(frame.filter(skipped)[ROW])
        stretch = (~skipped).cum_sum().shift(fill_value=0)
        passed = (
            pl.col(name).fill_null(
                pl.when(~pl.col(name).str.contains(SUMMARY)).then(name).forward_fill().over(stretch)
            )
            for name in self._labels
        )
        return frame.with_columns(passed).filter(~skipped)

    def _suspect(self, frame: pl.DataFrame, summary_words: Sequence[pl.Expr]) -> pl.Expr:
        essential = self._values or self._required
        tests = [*summary_words, *self.titles.tests, pl.nth(0).str.contains(f"{_COMMENT}|{_SIGNATURE}")]
        if self._calculated:
            tests.append(pl.col(ROW).is_in(list(self._calculated)))
        if essential:
            every = pl.all_horizontal if self._values else pl.any_horizontal
            tests.append(every(pl.col(essential).is_null()))
        watched = [*list(self._columns)[:1], *essential[:1]]
        for _row, cells in self._layout.header.lines:
            tests += [
                pl.col(cell(index)) == text for index, text in enumerate(cells) if cell(index) in watched
            ]
        if self._labels and self._layout.has_analytes_across:
            unlabelled = pl.all_horizontal(pl.col(self._labels).is_null())
            tests.append(unlabelled & pl.col(self._values[0]).str.contains("^[0-9 ]*[A-Z]"))
        if frame.columns[0] not in self._labels:
            tests.append(pl.nth(0).str.contains(SUMMARY))
        return pl.any_horizontal(tests).fill_null(False)

    def _is_summary(self, row: int, filled: Cells) -> bool:
        for name in (name for name, text in filled.items() if re.match(SUMMARY, text)):
            column = self._columns.get(name)
            alone = not any(other in filled for other in self._labels if other != name)
            labelled = column is not None and column.is_label and column.name not in _DESCRIPTIVE
            likely = row == self._last_summary + 1 or is_figure(filled[name])
            certain = is_certain_summary(filled[name]) or (likely and alone)
            in_sequence = column is not None and column.name in _SEQUENCE_LABELS
            if column and column.name == "sample" and self._is_fraction(filled[name], filled):
                continue
            counts = is_count(filled[name]) and all(
                filled.get(other, "0").isdecimal() for other in self._values
            )
            if in_sequence or (certain and (labelled or alone)) or (counts and alone):
                if self._unsure and self._unsure[0] == row - 1:
                    self._ask_of(*self._unsure)
                self._last_summary = row
                return True
            if alone and column and column.is_label and column.name != "analyte" and self._values:
                self._unsure = row, " ".join(filled.values())
        return False

    def _is_fraction(self, text: str, filled: Cells) -> bool:
        """“Total” beside “Dissolved” is a sample, with every label that the others have."""
        others = [name for name in self._labels if self._columns[name].name not in ("sample", "replicate")]
        return text.lower() == "total" and bool(others) and all(name in filled for name in others)

    def _ask_of(self, row: int, shown: str) -> None:
        text = _("“{text}” stands just above a summary. Is it one too?", text=shown[:60])
        self._problems.ask(self._layout.asker.of_rows(text, {row: shown}))

    def _is_calculated(self, row: int, filled: Cells) -> bool:
        """Formulas that sum up their columns need no label. Among results, such a formula is a fault."""
        calculated = self._calculated.get(row, [])
        if not any(name in filled and name not in calculated for name in self._values):
            return bool(calculated)
        titles = {cell(part.heading.index): part.heading.shown for part in self._layout.parts}
        for name in calculated:
            cause = _("The formula sums up this column, so it is not a result. Clear the cell.")
            self._problems.add(cause, row, titles[name], self._layout.grid.sheet)
        return False

    def _is_other_aside(self, row: int, texts: Sequence[str], filled: Cells) -> bool:
        if _keys(texts) in self._header_lines or re.match(_COMMENT, texts[0]):
            return True
        values = [filled[name] for name in self._values if name in filled]
        if self._values and re.match(_SIGNATURE, texts[0]):
            return not any(map(looks_numeric, values))
        return self._is_other_header(row, texts, values) if values else self._is_remark(filled)

    def _is_title(self, row: int, texts: Sequence[str], filled: Cells) -> bool:
        if _keys(texts) in self._header_lines:
            if self._remark and self._remark[0] >= row - 2 and self._layout.header.above:
                self.unread_titles.add(*self._remark)
            self._remark = None
            return False
        has_numbers = any(looks_numeric(filled[name]) for name in self._values if name in filled)
        if self.titles.take(row, texts, has_numbers=has_numbers):
            self._remark = None
            return True
        if len(filled) == 1 and not has_numbers and not any(text in self._above for text in filled.values()):
            self._remark = row, next(iter(filled.values()))
        return False

    def _is_other_header(self, row: int, texts: Sequence[str], values: Sequence[str]) -> bool:
        """Rows under another header must not be read by the first one's columns."""
        numbered = len(values) > 1 and all(map(str.isdecimal, values))
        worded = not any(map(looks_numeric, texts))
        alike = any(texts[heading.index] == heading.title for heading in self._layout.fields.values())
        analytes = self._layout.has_analytes_across and 2 * sum(map(is_analyte, values)) > len(values)
        named = worded and (analytes or self._layout.matcher.count(texts) > 1)
        if not (named or (alike and (numbered or worded))):
            return False
        self.breaks.append(row)
        cause = _("A table with other headers begins here. Put each table on a sheet of its own.")
        self._problems.add(cause, row, None, self._layout.grid.sheet)
        return True

    def _is_remark(self, filled: Cells) -> bool:
        """A line of text, as opposed to a record that lacks some cells."""
        if not any(name in self._columns for name in filled):
            return True
        name, text = next(iter(filled.items()))
        if re.search(r"\D:(\s|$)", text) and len(filled) <= 2 and len(self._required) > 1:
            return True
        caption, colon, _rest = text.partition(":")
        captioned = colon and self._layout.matcher.match(caption)
        if self._values and len(filled) == 1 and (captioned or re.match(_FOOTNOTE, text)):
            return True
        lacking = sum(other != name for other in self._required)
        return len(filled) == 1 and (lacking > 1 or (bool(self._values) and text.count(" ") > 2))

    def _is_heading(self, filled: Cells) -> bool:
        name, text = next(iter(filled.items()))
        return len(filled) == 1 and name in self._labels and not re.match(f"{SUMMARY}|{_COMMENT}", text)

    def _with_headings(self, frame: pl.DataFrame, headings: Mapping[str, Mapping[int, str]]) -> pl.DataFrame:
        self._headings = {}
        for name, texts in headings.items():
            places = frame[ROW].search_sorted(pl.Series(list(texts), dtype=pl.Int64))
            moved = dict(zip(places, texts.values(), strict=True))
            if frame.height in moved:
                self._headings[name] = moved[frame.height]
            above = pl.int_range(pl.len()).replace_strict(moved, default=None, return_dtype=pl.String)
            frame = frame.with_columns(pl.col(name).fill_null(above))
        return frame


def _keys(cells: Sequence[str]) -> dict[int, str]:
    """Case counts: Co is not CO, and mBq is not MBq."""
    return {index: tidy(text).replace(" ", "") for index, text in enumerate(cells) if text}
