"""A table's header, and each of its columns."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import filterfalse

from labledger.names import name_key
from labledger.reading.formats.grid import Line
from labledger.reading.values.numbers import NO_VALUE, looks_numeric

_NO_VALUE = re.compile(NO_VALUE)


@dataclass(frozen=True)
class Heading:
    """One column of the file. `group` is the header over several; `cells` are its first few.

    `told` is what `--map` says of it. Further rows of the header give `labels`, such as its own method,
    and a `detail`, such as its wavelength.
    """

    index: int
    title: str
    group: str = ""
    unit: str | None = None
    cells: tuple[str, ...] = ()
    told: str | None = None
    labels: Mapping[str, str] = field(default_factory=dict, hash=False)
    detail: str = ""

    @property
    def shown(self) -> str:
        return f"{self.group} {self.title}".strip() or f"#{self.index + 1}"

    @property
    def names(self) -> tuple[str, ...]:
        """What an option may call it, the most exact first."""
        return f"#{self.index + 1}", self.shown, self.title

    @property
    def holds_numbers(self) -> bool:
        return self.holds(looks_numeric)

    @property
    def holds_fractions(self) -> bool:
        return any(re.search(r"[.,]\d", text) and looks_numeric(text) for text in self.cells)

    def holds(self, test: Callable[[str], bool]) -> bool:
        """Whether half of the filled cells pass."""
        filled = list(filterfalse(_NO_VALUE.match, filter(None, self.cells)))
        return 2 * sum(map(test, filled)) >= len(filled)

    def is_called(self, name: str) -> bool:
        return bool(name) and name_key(name) in map(name_key, self.names)

    def key(self, headings: Sequence["Heading"]) -> str:
        """What names this column and no other in an option."""
        alone = sum(item.is_called(self.shown) for item in headings) == 1
        return self.shown if alone and self.shown.isprintable() else self.names[0]


@dataclass(frozen=True)
class Header:
    """`last_row` is the last row before the data; `above` is the title block. `row` is 0 without a header."""

    row: int
    last_row: int
    headings: tuple[Heading, ...]
    above: Sequence[Line]
    lines: Sequence[Line]


def at(cells: Sequence[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""
