"""Tables one under another with the same header, each under a title such as `Laboratory: B`."""

import re
from collections.abc import Mapping, Sequence

import polars as pl

from labledger.names import analyte_key, name_key, tidy
from labledger.reading.columns import ROW
from labledger.reading.formats.grid import cell
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.layout.title_block import statements
from labledger.reading.problems import Problems, Tally
from labledger.translations import _
from labledger.units import unit_key

# A line such as "Operator: X" or "Date: …" may as well be the signature of the table above it.
_NEVER_SIGNED = ("lab", "method", "material", "analyte", "unit", "study")

# A row's number, a column, and the text that the row gives it.
Statement = tuple[int, str, str]


class Titles:
    """Takes the rows between tables in order, and keeps what they change from which row on."""

    def __init__(self, layout: Layout, problems: Problems) -> None:
        self._layout, self._problems = layout, problems
        self._first: dict[str, tuple[int, str]] = {}
        self._captions: dict[str, str] = {}
        for row, cells in layout.header.above:
            found = list(statements(cells, layout.matcher))
            self._first |= {name: (row, text) for name, text in found}
            if found:
                self._captions[_caption(cells)] = cell(
                    next(place for place, text in enumerate(cells) if text)
                )
        self._current = {name: text for name, (_row, text) in self._first.items()}
        self._pending: list[Statement] = []
        self.changes: dict[int, Mapping[str, str]] = {}
        self.listed = Tally()

    @property
    def tests(self) -> list[pl.Expr]:
        """For the rows that begin as a row of the first title does."""
        return [
            pl.col(name).str.contains(rf"(?i)^[#\s]*{pl.escape_regex(caption)}\s*([:=]|$)")
            for caption, name in self._captions.items()
        ]

    def take(self, row: int, texts: Sequence[str], *, has_numbers: bool) -> bool:
        """Whether the row belongs to a title. With a number under the results it may, as `Run: | 2` does."""
        if has_numbers and _caption(texts) not in self._captions:
            return False
        found = [
            (row, name, text)
            for name, text in statements(texts, self._layout.matcher)
            if name not in self._layout.fields and (name in self._first or name in _NEVER_SIGNED)
        ]
        left_empty = self._layout.matcher.match(_caption(texts)) if "".join(texts).endswith(":") else None
        if not found and left_empty and left_empty.column.name in self._layout.stated:
            found = [(row, left_empty.column.name, "")]
        self._pending += found
        return bool(found)

    def settle(self, rows: pl.Series) -> None:
        """`rows` are those of a batch's data. What no data follows is a signature, and changes nothing."""
        titles: dict[int, list[Statement]] = {}
        places = rows.search_sorted(pl.Series([row for row, _name, _text in self._pending], dtype=pl.Int64))
        for place, statement in zip(places, self._pending, strict=True):
            titles.setdefault(place, []).append(statement)
        self._pending = titles.pop(len(rows), [])
        for place, title in titles.items():
            self._change(rows[place], title)

    def stated(self, name: str) -> pl.Expr:
        """A column that the titles give, for each row."""
        texts = [self._layout.stated[name], *(given[name] for given in self.changes.values())]
        return pl.lit(pl.Series([tidy(text) or None for text in texts])).gather(self.table)

    @property
    def table(self) -> pl.Expr:
        """The number of a row's table, from 0."""
        return pl.lit(pl.Series(list(self.changes), dtype=pl.Int64)).search_sorted(pl.col(ROW), "right")

    def _change(self, first_row: int, title: Sequence[Statement]) -> None:
        changed = [item for item in title if self._differs(*item[1:])]
        if not changed:
            return
        if cause := self._fault(title, changed):
            self._problems.add(cause, changed[0][0], None, self._layout.grid.sheet)
            return
        self._current = self._current | {name: text for _row, name, text in changed}
        self.changes[first_row] = self._current
        self.listed.add(first_row, "; ".join(f"{name} = {text}" for _row, name, text in changed))

    def _differs(self, name: str, text: str) -> bool:
        key = {"analyte": analyte_key, "unit": unit_key}.get(name, name_key)
        return key(text) != key(self._current.get(name, self._layout.given.get(name, "")))

    def _fault(self, title: Sequence[Statement], changed: Sequence[Statement]) -> str | None:
        """What the first title says before the line that changes holds for the whole sheet."""
        for _row, name, text in changed:
            if name in self._layout.given:
                return _(
                    "“{text}” begins another table, but --set gives one {column} to all of them.",
                    text=text,
                    column=name,
                )
        names = [name for _row, name, _text in title if name in self._layout.stated]
        order = [name for name in self._first if name in self._layout.stated]
        if all(name in names for _row, name, _text in changed) and names == order[order.index(names[0]) :]:
            return None
        return _(
            "This title gives {columns}, unlike the first table's. Give each table's title the same lines, "
            "or put each table on a sheet of its own.",
            columns=", ".join(name for _row, name, _text in title),
        )


def _caption(cells: Sequence[str]) -> str:
    return re.split("[:=]", next(filter(None, cells)).lstrip("# "))[0].strip().lower()
