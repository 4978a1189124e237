"""From a row with several results to a row for each, with what its header says of it."""

from collections.abc import Iterator, Sequence

import polars as pl

from labledger.names import tidy
from labledger.reading.columns import ORIGIN
from labledger.reading.formats.grid import cell
from labledger.reading.layout.column_matching import split_unit
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.layout.wide import Part

_RAW = pl.selectors.matches(r"^cell \d+$")
_RESULTS_AT_ONCE = 250_000


def stated_unit(column: str) -> str:
    """The name of the frame's column for the unit that a number's header or cell states."""
    return f"unit of {column}"


class Unpivot:
    """Takes a table's batches. What a column of results does not give itself, it takes from its row."""

    def __init__(self, layout: Layout) -> None:
        self._parts = layout.parts if layout.value else ()
        self._value = layout.value.name if layout.value else ""
        said = [_said_by(part, self._value, layout) for part in self._parts]
        # For each column that headers give: which parts give it, and their texts.
        self._said = {
            name: (
                pl.Series([name in texts for texts in said]),
                pl.Series(name, [tidy(texts.get(name) or "") or None for texts in said], pl.String),
            )
            for name in dict.fromkeys(name for texts in said for name in texts)
        }

    def of(self, batch: pl.DataFrame) -> Iterator[pl.DataFrame]:
        """In the order of the rows, and within a row in that of the parts."""
        shared, parts = batch.drop(_RAW), self._parts
        if not parts:
            yield shared
            return
        own = {self._value: _end_to_end([batch[cell(part.heading.index)] for part in parts])}
        if "error" in batch.columns or any(part.error for part in parts):
            own["error"] = _end_to_end([_errors(batch, part) for part in parts])
        step = max(_RESULTS_AT_ONCE // len(parts), 1)
        for start in range(0, batch.height, step):
            end = min(start + step, batch.height)
            results = pl.int_range(start * len(parts), end * len(parts), eager=True)
            row, part = results // len(parts), results % len(parts)
            rows = shared.slice(start, step) if len(parts) == 1 else shared[row]
            cells = {name: column.gather(part * batch.height + row) for name, column in own.items()}
            for name, (given, texts) in self._said.items():
                cells[name] = texts.gather(part)
                if name in shared.columns:
                    cells[name] = cells[name].zip_with(given.gather(part), rows[name])
            yield rows.with_columns(**cells)


def _said_by(part: Part, value: str, layout: Layout) -> dict[str, str | None]:
    texts: dict[str, str | None] = {
        name: label for name, label in part.labels.items() if name in layout.matcher.columns
    }
    if part.labels:
        texts[ORIGIN] = part.heading.shown
    if part.unit:
        texts[stated_unit(value)] = part.unit
    if part.error:
        texts[stated_unit("error")] = part.error.unit or split_unit(part.error.title)[1]
    return texts


def _errors(batch: pl.DataFrame, part: Part) -> pl.Series:
    """The row's error is not that of its blank."""
    if part.error:
        return batch[cell(part.error.index)]
    if "error" in batch.columns and part.labels.get("kind") != "blank":
        return batch["error"]
    return pl.Series(dtype=pl.String).clear(batch.height)


def _end_to_end(columns: Sequence[pl.Series]) -> pl.Series:
    return pl.concat(columns, rechunk=True)
