"""What the user says about a file, where the file itself cannot. Options are saved as profiles."""

import codecs
import json
import os
import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

import polars as pl

from labledger.errors import InputError
from labledger.translations import _

DECIMALS = ("point", "comma", "either")
DATE_ORDERS = ("dmy", "mdy", "ymd")

# Stands in printed advice for what only the user knows. An option that still holds it is refused.
BLANK = "…"

_ROWS = re.compile(r"(?:(?P<sheet>.+)!)?(?P<rows>[0-9]{1,9}(?:-[0-9]{1,9})?(?:,[0-9]{1,9}(?:-[0-9]{1,9})?)*)")
_ADDED_UP = ("skip_rows", "keep_rows", "where", "remembered", "analytes")
_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Each field is the command-line option of the same name; None leaves the matter to the reader.

    `remembered` are the names in options that come from a profile, and so need not match this file.
    `analytes` are those that the warehouse knows; they are never printed or saved.
    """

    kind: str | None = None
    set: Mapping[str, str] = field(default_factory=dict)
    map: Mapping[str, str] = field(default_factory=dict)
    sheet: tuple[str, ...] = ()
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    header_row: int | None = None
    across: str | None = None
    fill_down: tuple[str, ...] | None = None
    skip_empty: bool = False
    header_rows: int | None = None
    skip_rows: tuple[str, ...] = ()
    keep_rows: tuple[str, ...] = ()
    where: tuple[str, ...] = ()
    means: Mapping[str, str] = field(default_factory=dict)
    swap_dates: str | None = None
    remembered: tuple[str, ...] = ()
    analytes: tuple[str, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        if self.separator in _SEPARATOR_NAMES:
            object.__setattr__(self, "separator", _SEPARATOR_NAMES[self.separator])
        separator = self.separator
        valid = {
            "separator": separator is None or (len(separator.encode()) == 1 and separator not in '"\r\n'),
            "encoding": self.encoding is None or _is_encoding(self.encoding),
            "decimal": self.decimal in (None, *DECIMALS),
            "date_order": self.date_order in (None, *DATE_ORDERS),
            "header_row": self.header_row is None or self.header_row > 0,
            "header_rows": self.header_rows is None or self.header_rows >= 0,
            "skip_rows": all(map(_ROWS.fullmatch, self.skip_rows)),
            "keep_rows": all(map(_ROWS.fullmatch, self.keep_rows)),
            "swap_dates": self.swap_dates in (None, "yes", "no"),
            "where": all("=" in text for text in self.where),
        }
        for name in (name for name, sound in valid.items() if not sound):
            option = "--" + name.replace("_", "-")
            given = getattr(self, name)
            text = " ".join(given) if isinstance(given, tuple) else given
            raise InputError(_("{option} cannot be “{text}”.", option=option, text=text))

    def to_json(self) -> str:
        return json.dumps(self._given(), ensure_ascii=False, default=dict)

    @classmethod
    def from_json(cls, text: str) -> "ReadOptions":
        saved: dict[str, Any] = json.loads(text)
        lists: dict[str, Any] = {name: tuple(item) for name, item in saved.items() if isinstance(item, list)}
        return cls(**saved | lists)

    def overridden_by(self, other: "ReadOptions") -> "ReadOptions":
        """These options, such as a profile's, except where `other` says something."""
        merged: dict[str, Any] = {
            name: {**getattr(self, name), **getattr(other, name)} for name in ("set", "map", "means")
        }
        for name in _ADDED_UP:
            merged[name] = tuple(dict.fromkeys((*getattr(self, name), *getattr(other, name))))
        return replace(self, **other._given() | merged)

    def lasting(self) -> "ReadOptions":
        """What holds for the next file with these headers: no row's number, and no need to match."""
        return replace(self.lenient(), skip_rows=(), keep_rows=(), swap_dates=None)

    def lenient(self) -> "ReadOptions":
        """For one of several files, none of which need have all that the options name."""
        return replace(self, remembered=tuple(dict.fromkeys(text for _option, text in self.naming())))

    def naming(self) -> list[tuple[str, str]]:
        """Each option that names a header, a cell's text or a sheet, with that name."""
        names = {"--map": self.map, "--means": self.means, "--where": self.where, "--sheet": self.sheet}
        names["--fill-down"] = self.fill_down or ()
        return [(option, text) for option, texts in names.items() for text in texts]

    def arguments(self) -> list[str]:
        """These options on a command line."""
        arguments = []
        for name, given in self._given().items():
            option = "--" + name.replace("_", "-")
            if isinstance(given, Mapping):
                given = tuple(f"{key}={text}" for key, text in given.items())
            elif name == "fill_down":
                given = ",".join(given) or "none"
            if given is True:
                arguments.append(option)
            elif name != "remembered":
                for text in given if isinstance(given, tuple) else [given]:
                    arguments += [option, str(text)]
        return arguments

    def _given(self) -> dict[str, Any]:
        defaults = ReadOptions()
        names = [option.name for option in fields(self) if option.compare]
        return {name: getattr(self, name) for name in names if getattr(self, name) != getattr(defaults, name)}


@dataclass(frozen=True)
class RowSet:
    """The rows of one sheet that texts such as `7,9-12` or `Data!7` name: each text, first row and last."""

    ranges: tuple[tuple[str, int, int], ...]

    @classmethod
    def of(cls, texts: Sequence[str], sheet: str | None) -> "RowSet":
        ranges = []
        for found in filter(None, map(_ROWS.fullmatch, texts)):
            if found["sheet"] in (None, sheet):
                prefix = f"{found['sheet']}!" if found["sheet"] else ""
                for part in found["rows"].split(","):
                    ranges.append((prefix + part, int(part.split("-")[0]), int(part.split("-")[-1])))
        return cls(tuple(ranges))

    def holds(self, row: int) -> bool:
        return any(first <= row <= last for _text, first, last in self.ranges)

    def test(self, rows: pl.Expr) -> pl.Expr:
        single = [first for _text, first, last in self.ranges if first == last]
        spans = (rows.is_between(first, last) for _text, first, last in self.ranges if first != last)
        return pl.any_horizontal(rows.is_in(single), *spans)


def single_ranges(texts: Sequence[str]) -> list[str]:
    """Each range of such texts, as a `RowSet` has it."""
    sheets = {found["sheet"] for found in filter(None, map(_ROWS.fullmatch, texts))}
    return sorted({text for sheet in sheets for text, _first, _last in RowSet.of(texts, sheet).ranges})


def rows_text(sheet: str | None, rows: Sequence[int]) -> tuple[str]:
    return ((f"{sheet}!" if sheet else "") + ",".join(map(str, rows)),)


def shell_line(arguments: Sequence[str]) -> str:
    """Quoted for this system's shell, since a file's own words stand in it."""
    return " ".join(map(_quoted, arguments))


def _quoted(text: str) -> str:
    if re.fullmatch(r"[\w./:,=…-]+", text) and not text.endswith("=-"):
        return text
    if os.name == "nt":
        return '"' + text.replace('"', '""') + '"'
    return shlex.quote(text) if "'" in text else f"'{text}'"


def _is_encoding(name: str) -> bool:
    try:
        return isinstance("".encode(codecs.lookup(name).name), bytes)
    except (LookupError, ValueError):
        return False
