"""What a file has in common with next month's from the same source."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import PurePath

from labledger.errors import InputError
from labledger.names import analyte_key
from labledger.reading.formats.opening import open_grids
from labledger.reading.layout.column_matching import ColumnMatcher
from labledger.reading.layout.header_rows import header_position, read_header
from labledger.reading.layout.wide import is_day
from labledger.reading.options import ReadOptions
from labledger.reading.source import Source
from labledger.reading.values.dates import undated
from labledger.reading.vocabulary import KNOWN


@dataclass(frozen=True)
class Likeness:
    """`headers` and `title` are digests. The title has the sheets' names; it and `name` are without dates."""

    headers: str
    title: str
    name: str


def likeness(source: Source) -> Likeness | None:
    """None for a file that has no header, or cannot be opened without options."""
    matcher = ColumnMatcher(KNOWN.values())
    try:
        grids, _report = open_grids(source, ReadOptions(), matcher.count)
    except InputError:
        return None
    headers, titles = set(), set()
    for grid in (grid for grid in grids if grid.head and not grid.hidden):
        if (position := header_position(grid, matcher, None)) is not None:
            header = read_header(grid, position, matcher)
            # Days across differ from month to month.
            named = [item for item in header.headings if item.title and not is_day(item.title)]
            headers.add(repr([(item.index, analyte_key(item.shown), item.unit) for item in named]))
            titles |= {undated(grid.sheet or ""), *(undated(" ".join(cells)) for _row, cells in header.above)}
    if not headers - {"[]"}:
        return None
    # A browser numbers a file that it saves for the second time.
    stem = re.sub(r" \(\d+\)$", "", PurePath(source.name).stem)
    return Likeness(_digest(headers), _digest(titles - {""}), undated(stem))


def _digest(texts: Iterable[str]) -> str:
    joined = "\n".join(sorted(texts))
    return hashlib.sha256(joined.encode(errors="replace")).hexdigest()[:32] if joined else ""
