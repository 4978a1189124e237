"""The options that speak of a table's cells: `--means` and `--where`."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from labledger.names import name_key
from labledger.reading.columns import ROW
from labledger.reading.layout.asking import AS_WRITTEN, SKIPPED
from labledger.reading.layout.column_matching import ColumnMatcher
from labledger.reading.layout.headings import Heading
from labledger.reading.options import ReadOptions
from labledger.reading.problems import Tally
from labledger.reading.values.marks import STORED_NUMBER

_WILDCARD = re.compile(r"(?<!\\)\*")
_ITSELF = "*"


@dataclass(frozen=True)
class Direction:
    """For the cells of a column that say `text`. `key` is the option's own; `where` has no `meaning`."""

    key: str
    heading: Heading
    text: str
    meaning: str | None
    labels: Mapping[str, str]

    @property
    def pieces(self) -> list[str]:
        """The text between its wildcards."""
        return [piece.replace("\\*", "*") for piece in _WILDCARD.split(self.text)]

    def fits(self, key: str) -> bool:
        """`key` is a cell's `name_key`."""
        first, *others = map(name_key, self.pieces)
        if not others or not key:
            return not others and key == first
        start = len(first)
        for piece in others[:-1]:
            if (start := key.find(piece, start)) < 0:
                return False
            start += len(piece)
        return key.startswith(first) and key[start:].endswith(others[-1])


def labels_in(text: str | None, matcher: ColumnMatcher) -> dict[str, str]:
    """`material:RM-1;kind:control` as columns and their texts; nothing if it is not of that form."""
    labels = {}
    for name, colon, label in (part.partition(":") for part in (text or "").split(";")):
        if not colon or not (column := matcher.named(name.strip())) or column.is_numeric:
            return {}
        labels[column.name] = label.strip()
    return labels


def directions(
    options: ReadOptions,
    headings: Sequence[Heading],
    used: Sequence[tuple[Heading, str]],
    matcher: ColumnMatcher,
) -> list[Direction]:
    """Those that name a column by its header or by what it is read as, the most exact first."""

    def columns(key: str, mark: str) -> Iterator[tuple[Heading, str]]:
        for place in (place for place, letter in enumerate(key) if letter == mark):
            name = key[:place].strip()
            found = [item for item in headings if item.is_called(name)]
            if found := found or [item for item, column in used if column == name]:
                yield from ((item, key[place + 1 :].strip()) for item in found)
                return

    found = [
        Direction(key, heading, text, meaning, labels_in(meaning, matcher))
        for key, meaning in options.means.items()
        for heading, text in columns(key, ":")
    ]
    found += [Direction(key, *column, None, {}) for key in options.where for column in columns(key, "=")]
    return sorted(found, key=lambda item: (len(item.pieces) > 1, -len(item.text)))


class Director:
    """Takes a table's batches. `names` are the frame's names of the file's columns, by their places.

    `results` takes the place of a column to that of the results which alone it leaves out, in a wide table.
    """

    def __init__(
        self, given: Sequence[Direction], names: Mapping[int, str], results: Mapping[int, int]
    ) -> None:
        self._given, self._names, self._results = given, names, results
        self.matched: set[str] = set()
        self.skipped = Tally()
        self._confirmed: set[tuple[int, str]] = set()

    def confirms(self, heading: Heading, text: str) -> bool:
        """Whether the user has said that such a cell is to be taken as it is written."""
        return (heading.index, text) in self._confirmed

    def applied(self, batch: pl.DataFrame) -> pl.DataFrame:
        if not self._given:
            return batch
        changes: dict[str, pl.Expr] = {}
        unwanted = pl.lit(False)
        for index in dict.fromkeys(item.heading.index for item in self._given):
            cells = pl.col(self._names[index]).fill_null("")
            own = [item for item in self._given if item.heading.index == index]
            texts = batch.select(cells.unique()).to_series().to_list()
            if chosen := [item for item in own if item.meaning is None]:
                wanted = [text for found in self._sorted(texts, chosen).values() for text in found]
                unwanted |= ~cells.is_in(wanted)
            meant = [item for item in own if item.meaning is not None]
            for place, found in self._sorted(texts, meant).items():
                if meant[place].meaning == SKIPPED and index not in self._results:
                    unwanted |= cells.is_in(found)
                for name, text in self._changes(meant[place], found).items():
                    before = changes.get(
                        name, pl.col(name) if name in batch.columns else pl.lit(None, pl.String)
                    )
                    changes[name] = pl.when(cells.is_in(found)).then(text).otherwise(before)
        self.skipped.add_all(batch.filter(unwanted)[ROW])
        return batch.filter(~unwanted).with_columns(**changes)

    def _sorted(self, texts: Collection[str], given: Sequence[Direction]) -> dict[int, list[str]]:
        """For the place of each direction, the texts that no earlier one fits."""
        found: dict[int, list[str]] = {}
        for text in texts if given else ():
            key = name_key(text.removeprefix(STORED_NUMBER))
            fitting = [place for place, item in enumerate(given) if item.fits(key)]
            self.matched |= {given[place].key for place in fitting}
            if fitting:
                found.setdefault(fitting[0], []).append(text)
        return found

    def _changes(self, direction: Direction, texts: Sequence[str]) -> dict[str, pl.Expr]:
        index, meaning = direction.heading.index, direction.meaning
        if direction.labels:
            itself = pl.col(self._names[index]).str.strip_prefix(STORED_NUMBER)
            return {
                name: itself if text == _ITSELF else pl.lit(text or None, pl.String)
                for name, text in direction.labels.items()
            }
        if meaning == AS_WRITTEN:
            self._confirmed |= {(index, text) for text in texts}
            return {}
        if meaning == SKIPPED:
            emptied = (index, self._results[index]) if index in self._results else ()
            return {self._names[place]: pl.lit(None, pl.String) for place in emptied}
        if meaning and _ITSELF in meaning and len(direction.pieces) == 2:
            start, end = (len(piece.strip()) for piece in direction.pieces)
            meant = {text: meaning.replace(_ITSELF, text[start : len(text) - end].strip()) for text in texts}
            return {self._names[index]: pl.col(self._names[index]).replace(meant)}
        return {self._names[index]: pl.lit(meaning or None, pl.String)}
