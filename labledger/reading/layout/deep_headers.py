"""Instruments' headers of several rows: analytes, then lines or masses, quantities, methods and units."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from labledger.reading.formats.grid import Line
from labledger.reading.layout.analytes import is_analyte
from labledger.reading.layout.column_matching import ColumnMatcher, looks_like_unit
from labledger.reading.layout.headings import Heading, at
from labledger.reading.layout.summaries import is_figure, is_summary_header
from labledger.reading.values.numbers import NO_VALUE, looks_numeric

_FURTHER_ROWS = 3
_CAPTION = re.compile(
    r"(?i)(units?|uom|ед\w*\.?( ?изм\w*\.?)?|размерность|description|method|метод\w*|mode|view|режим"
    r"|(?P<line>wavelength|line|isotope|mass|m/z|длина волны|линия|изотоп))\b.{0,8}"
)
_OWN_LABELS = ("method", "instrument")

Cells = Sequence[str]


def unit_in(text: str) -> str | None:
    bare = re.sub(r"^[(\[](.*)[)\]]$", r"\1", text).strip()
    return bare if bare and not re.match(NO_VALUE, bare) and looks_like_unit(bare) else None


def analytes_in(cells: Cells, matcher: ColumnMatcher) -> list[int]:
    """The places of the analytes, if the row is one of analytes."""
    others = [index for index, text in enumerate(cells) if text and not matcher.match(text)]
    found = [index for index in others if is_analyte(cells[index])]
    worded = not any(looks_numeric(text) or text.endswith(":") for text in cells)
    return found if worded and 2 * len(found) >= len(others) else []


def is_caption(text: str) -> bool:
    return bool(_CAPTION.fullmatch(text))


def are_details(titles: Cells, cells: Cells, matcher: ColumnMatcher) -> bool:
    """Lines or modes, one under each analyte, as opposed to numbered replicates or quantities."""
    texts = _filled(cells)
    under = {index for index, text in enumerate(cells) if text} <= set(analytes_in(titles, matcher))
    return under and not any(matcher.is_value(text) or re.fullmatch(r"\D*\d|[IV]+", text) for text in texts)


def is_captioned(rows: Sequence[Cells], place: int, matcher: ColumnMatcher) -> bool:
    """A row such as `UNITS, ppm, %` next to the row of analytes is not the one that names the columns."""
    if not _CAPTION.fullmatch(rows[place][0]):
        return False
    near = rows[max(0, place - _FURTHER_ROWS) : place + 2]
    return any(len(analytes_in(cells, matcher)) > 1 for cells in near if not is_caption(cells[0]))


def rows_above(head: Sequence[Line], position: int, matcher: ColumnMatcher) -> int:
    """How many rows above the one that names the columns belong to an instrument's header."""
    row, titles = head[position]
    own = analytes_in(titles, matcher)
    labels = _label_places(titles, matcher)
    for count in range(1, min(_FURTHER_ROWS, position) + 1):
        above, cells = head[position - count]
        if above != row - count:
            break
        if own:
            return int(len(own) > 1 and bool(_own_label(cells, matcher)) and all(at(cells, i) for i in own))
        found = analytes_in(cells, matcher)
        if len(found) > 1 and not labels.intersection(found):
            under = [at(titles, index) for index in found]
            bare = all(not text or unit_in(text) or re.fullmatch(r"\d{3}[.,]\d+", text) for text in under)
            return count if bare or (count > 1 and len(set(under)) < len(under)) else 0
    return 0


def rows_below(headings: Sequence[Heading], below: Sequence[Line], matcher: ColumnMatcher) -> int:
    """How many more rows belong to the header: those with no label, down to the last that has no result."""
    labels = _label_places([item.title for item in headings], matcher)
    analytes = [item.index for item in headings if is_analyte(item.title) or is_analyte(item.group)]
    count, numbers = 0, False
    for place, (_row, cells) in enumerate(below[:_FURTHER_ROWS], 1):
        caption = None if 0 in analytes else _CAPTION.fullmatch(cells[0])
        captioned = bool(caption) or is_figure(cells[0])
        # Whatever its caption, a row with a unit under every analyte holds no result.
        if len(analytes) > 1 and all(unit_in(at(cells, index)) for index in analytes):
            count = place
            continue
        if any(at(cells, index) for index in labels if index or not captioned):
            break
        texts = _filled(cells[captioned:])
        if not analytes or not texts or (cells[0] and not captioned and 0 not in analytes):
            return place if caption and _are_units(texts) else count
        worded = not any(map(looks_numeric, texts))
        numbers |= not worded
        sure = worded and (_are_units(texts) or any(matcher.is_value(text) for text in texts))
        if (caption and (worded or caption["line"])) or (labels and (sure or (worded and not numbers))):
            count = place
    return count


def merged(rows: Sequence[Cells], matcher: ColumnMatcher) -> list[Heading]:
    """The columns under these rows, whatever their order."""
    naming = max(rows, key=lambda cells: matcher.count(cells) - bool(_CAPTION.fullmatch(cells[0])))
    named = [cells for cells in rows if analytes_in(cells, matcher)]
    base = min(named, key=lambda cells: is_caption(cells[0]), default=rows[0])
    kept = _label_places(naming, matcher) | set(range(min(analytes_in(base, matcher), default=0)))
    headings = [
        Heading(index, (at(naming, index) or at(base, index)) if index in kept else at(base, index))
        for index in range(max(map(len, rows)))
    ]
    for cells in (cells for cells in rows if cells is not base):
        headings = absorbed(headings, cells, matcher, kept)
    return headings


def absorbed(
    headings: Sequence[Heading], cells: Cells, matcher: ColumnMatcher, kept: Collection[int] = ()
) -> list[Heading]:
    """The headings with one more row, which says nothing of the columns of labels or those `kept`."""
    kept = {*kept, *_label_places([item.title for item in headings], matcher)}
    if _CAPTION.fullmatch(cells[0]) or is_figure(cells[0]):
        kept.add(0)
    own = ["" if index in kept else text for index, text in enumerate(cells)]
    wider = [*headings, *(Heading(index, "") for index in range(len(headings), len(cells)))]
    pairs, texts = [(item, at(own, item.index)) for item in wider], _filled(own)
    if _are_units(texts) or _are_units([text for item, text in pairs if is_analyte(item.title)]):
        return [replace(item, unit=unit_in(text) or item.unit) for item, text in pairs]
    if name := _own_label(cells, matcher):
        return [replace(item, labels={**item.labels, name: text}) if text else item for item, text in pairs]
    quantities = any(matcher.is_value(text) or is_summary_header(text) for text in texts)
    divides = quantities or any(text and not item.title for item, text in pairs)
    if divides and not any(item.group for item, text in pairs if text):
        return _divided(pairs)
    if is_figure(cells[0]):
        return wider
    return [replace(item, detail=f"{item.detail} {text}".strip()) for item, text in pairs]


def told_apart(headings: Sequence[Heading]) -> list[Heading]:
    """Two lines of one element are two analytes, not replicates."""
    variants = Counter(shown for shown, _detail in {(item.shown, item.detail) for item in headings})

    def named(item: Heading) -> Heading:
        if is_analyte(item.group):
            return replace(item, group=f"{item.group} {item.detail}".strip())
        return replace(item, title=f"{item.title} {item.detail}".strip()) if is_analyte(item.title) else item

    return [named(item) if variants[item.shown] > 1 else item for item in headings]


def _divided(pairs: Sequence[tuple[Heading, str]]) -> list[Heading]:
    """The titles so far become groups, each over the columns up to the next."""
    headings, leader = [], Heading(0, "")
    for item, text in pairs:
        leader = item if item.title else leader
        detail, labels = item.detail or leader.detail, item.labels or leader.labels
        under = replace(item, title=text, group=leader.title, detail=detail, labels=labels)
        headings.append(under if text else item)
    return headings


def _label_places(titles: Cells, matcher: ColumnMatcher) -> set[int]:
    matches = enumerate(map(matcher.match, titles))
    return {index for index, match in matches if match and not match.column.is_numeric}


def _own_label(cells: Cells, matcher: ColumnMatcher) -> str | None:
    match = matcher.match(cells[0])
    return match.column.name if match and match.column.name in _OWN_LABELS else None


def _filled(cells: Cells) -> list[str]:
    return [text for text in cells if text and not re.match(NO_VALUE, text)]


def _are_units(texts: Cells) -> bool:
    units = sum(bool(unit_in(text)) and not is_analyte(text) for text in texts)
    return 2 * units >= len(texts) > 0 and not any(map(looks_numeric, texts))
