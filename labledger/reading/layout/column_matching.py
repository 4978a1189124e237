"""Which column a header means."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache
from itertools import filterfalse

from labledger.names import analyte_key, name_key
from labledger.reading.columns import Column, Type, header_key
from labledger.reading.formats.grid import HEAD_ROWS
from labledger.units import is_known

# Words that add nothing to a header: "Lab name", "Sample No.", "Номер серии".
_FILLER = re.compile(
    r"\b(name|id|code|number|no|nr|of|the|наименование|название|номер|код|шифр|фио)\b|[№#]", re.IGNORECASE
)
_BRACKETED = re.compile(r"(.+?)\s*[(\[（]\s*([^()\[\]]+?)\s*[)\]）]")
_QUANTITY_OF = re.compile(r"(массовая (?:доля|концентрация)|содержание|концентрация|mass fraction) \w", re.I)
_SYMBOL = re.compile(r",? ±?[ΔXХCС]$")
_USUAL_COVERAGE = re.compile(r"[PР] ?= ?0[.,]95|k ?= ?2")
_FIGURES = re.compile(r"[-+<>.,:/0-9 ]*")
_LONGEST = 200


class Closeness(IntEnum):
    """Of two headers for one column, the closer wins."""

    MAPPED = 0
    EXACT = 1
    NAME = 2
    SYNONYM = 3
    LOOSE = 4


@dataclass(frozen=True)
class Match:
    column: Column
    closeness: Closeness
    unit: str | None = None


def looks_like_unit(text: str) -> bool:
    return is_known(text) or bool(re.fullmatch(r"[^\W\d][\w .]{0,10}/[\w .³²]{1,12}|%.{0,10}|.{0,10}%", text))


@lru_cache(maxsize=16_384)
def split_unit(text: str) -> tuple[str, str | None]:
    """`Pb, mg/kg`, `Pb (mg/kg)` and `Pb mg/kg` all give the name and the unit."""
    text = " ".join(text.split())
    if (found := _BRACKETED.fullmatch(text)) and looks_like_unit(found[2]):
        return found[1].rstrip(", "), found[2]
    name, _comma, unit = (part.strip() for part in text.rpartition(","))
    if name and looks_like_unit(unit):
        return name, unit
    found = re.fullmatch(r"(.+?)(?: in | в | / |[ _])(\S*[/%]\S*|pp[mb])", text)
    return (found[1], found[2]) if found and is_known(found[2]) else (text, None)


def without_quantity(text: str) -> str:
    """`Массовая доля Cu` gives `Cu`."""
    quantity = _QUANTITY_OF.match(text)
    return text[quantity.end(1) :].strip() if quantity else text


class ColumnMatcher:
    """Matches headers to the columns given, after the user's own `mapping` of header to column."""

    def __init__(
        self, columns: Iterable[Column], mapping: Iterable[tuple[str, str]] = (), analytes: Iterable[str] = ()
    ) -> None:
        self._analytes = frozenset(map(analyte_key, analytes))
        self.columns = {column.name: column for column in columns}
        self.value = next((column for column in self.columns.values() if column.type is Type.VALUE), None)
        self._mapped = dict(mapping)
        self._mapped_keys = {name_key(header): target for header, target in self._mapped.items()}
        self._maps_figures = any(map(_FIGURES.fullmatch, self._mapped_keys))
        self._keys: dict[str, Match] = {}
        self._stems: dict[str, Column] = {}
        self._seen: dict[str, Match | None] = {}
        for column in reversed(self.columns.values()):
            self._keys |= {header_key(text): Match(column, Closeness.SYNONYM) for text in column.synonyms}
            self._stems |= {_stem(text): column for text in column.headers if len(text) > 2}
        for column in reversed(self.columns.values()):
            names = filter(None, (column.name, column.russian))
            self._keys |= {header_key(text): Match(column, Closeness.NAME) for text in names}

    def target(self, text: str) -> str | None:
        """What the user's mapping says of a header."""
        return self._mapped.get(text, self._mapped_keys.get(name_key(text))) if self._mapped else None

    def match(self, text: str) -> Match | None:
        if text not in self._seen:
            self._seen[text] = self._match(text) if 0 < len(text) <= _LONGEST else None
        return self._seen[text]

    def named(self, text: str) -> Column | None:
        """The column that an option names."""
        match = self._plain_match(text)
        return match.column if match else None

    def knows(self, analyte: str) -> bool:
        """Whether it is one of the user's own analytes."""
        return analyte_key(analyte) in self._analytes

    def is_value(self, text: str) -> bool:
        match = self.match(text)
        return match is not None and match.column.type is Type.VALUE

    def count(self, cells: Sequence[str]) -> int:
        """How many different columns a row names."""
        matches = map(self.match, _titles(tuple(cells), self._maps_figures))
        return len({match.column.name for match in matches if match})

    def _match(self, text: str) -> Match | None:
        if (target := self.target(text)) is not None:
            named = self._plain_match(target)
            return Match(named.column, Closeness.MAPPED, split_unit(text)[1]) if named else None
        if not re.search(r"[^\W\d]|±", text):
            return None
        name, unit = split_unit(text)
        found = self._plain_match(name) if unit else None
        if found and found.column.is_numeric:
            return Match(found.column, max(found.closeness, Closeness.NAME), unit)
        return self._plain_match(text) or self._loose_match(name, unit)

    def _plain_match(self, text: str) -> Match | None:
        if text in self.columns:
            return Match(self.columns[text], Closeness.EXACT)
        return self._keys.get(header_key(text)) if header_key(text) else None

    def _loose_match(self, name: str, unit: str | None) -> Match | None:
        """With a remark in brackets, a closing symbol or filler words: "Date (dd.mm.yyyy)", "Lab name"."""
        remark = _BRACKETED.fullmatch(name)
        bare = _SYMBOL.sub("", remark[1] if remark else name).replace("_", " ")
        if unit and (quantity := _QUANTITY_OF.match(bare)):
            bare = quantity[1]
        column = self._stems.get(_stem(_FILLER.sub(" ", bare)))
        if not column:
            return None
        if not column.is_numeric:
            # "Lab C" is one of the laboratories.
            return None if unit or _SYMBOL.search(name) else Match(column, Closeness.LOOSE)
        # Any other remark may change what the number means: "(×1000)", "(k = 1)", "(relative)".
        if _FILLER.search(bare) or (remark and not _USUAL_COVERAGE.fullmatch(remark[2])):
            return None
        return Match(column, Closeness.LOOSE, unit)


@lru_cache(maxsize=HEAD_ROWS)  # each kind of file looks for its header in the same first rows
def _titles(cells: tuple[str, ...], figures: bool) -> frozenset[str]:
    """The cells that may name a column. `Laboratory:` is a caption, not a header."""
    texts = [text.strip() for text in cells]
    colons = [text for text in texts if text.endswith(":")]
    captions = colons if 2 * len(colons) <= sum(map(bool, texts)) + 1 else ()
    return frozenset(texts if figures else filterfalse(_FIGURES.fullmatch, texts)).difference(captions)


@lru_cache(maxsize=16_384)
def _stem(text: str) -> str:
    """Without the ending of a Russian genitive or an English plural."""
    return header_key(re.sub(r"(?<=\w{3})(?:[аяиы]|s)$", "", text.strip().lower()))
