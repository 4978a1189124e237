"""Texts set out in columns for a terminal."""

import re
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from itertools import compress, zip_longest

import click

_GAP = "   "
# Prose is folded to this many lines, or to this width, and no narrower.
_FOLDS, _PROSE = 3, 30


def lines(
    headers: Sequence[str], rows: Sequence[Sequence[str]], to_right: Sequence[bool], width: int | None
) -> Iterator[str]:
    """Empty headers are left out. No word or number is ever broken.

    A table wider than `width` folds between words. If that is not enough, what all rows share is said once
    above them; and if that is not, each row becomes a paragraph.
    """
    if not width or not rows or not any(headers) or _fits(headers, rows, width):
        yield from _table(headers, rows, to_right, width)
        return
    columns = list(zip(*rows, strict=True))
    shared = [len(set(column)) == 1 for column in columns]
    own = [not one for one in shared]
    if any(shared):
        yield from _paragraph(list(compress(headers, shared)), list(compress(rows[0], shared)), width)
    if not any(own):
        return
    headers, rows = list(compress(headers, own)), [list(compress(row, own)) for row in rows]
    if _fits(headers, rows, width):
        yield ""
        yield from _table(headers, rows, list(compress(to_right, own)), width)
        return
    for place, row in enumerate(rows):
        if place or any(shared):
            yield ""
        yield from _paragraph(headers, row, width)


def _table(
    headers: Sequence[str], rows: Sequence[Sequence[str]], to_right: Sequence[bool], width: int | None
) -> Iterator[str]:
    head = [headers] if any(headers) else []
    split = [[text.expandtabs().split("\n") for text in row] for row in (*head, *rows)]
    columns = [[line for cell in column for line in cell] for column in zip(*split, strict=True)]
    widths = [max(map(_width, column)) for column in columns]
    if width:
        room = width - len(_GAP) * (len(widths) - 1)
        widths = _narrowed(widths, _floors(headers, rows), room)
        widths = _narrowed(widths, [_longest_word(column) for column in columns], room)
    for place, row in enumerate(split):
        folded = [_folded(cell, most) for cell, most in zip(row, widths, strict=True)]
        for parts in zip_longest(*folded, fillvalue=""):
            line = _GAP.join(map(_padded, parts, widths, to_right)).rstrip()
            yield click.style(line, bold=True) if place < len(head) else line
        if place < len(head):
            yield "─" * (sum(widths) + len(_GAP) * (len(widths) - 1))


def _paragraph(headers: Sequence[str], row: Sequence[str], width: int) -> Iterator[str]:
    """Each cell after its header, as many to a line as fit."""
    line = ""
    for header, cell in zip(headers, row, strict=True):
        if not cell:
            continue
        field = " ".join((f"{header}: {cell}" if header else cell).split())
        if line and _width(line + _GAP + field) > width:
            yield line
            line = ""
        if _width(field) > width:
            yield from _folded([field], width)
        else:
            line += _GAP + field if line else field
    if line:
        yield line


def _fits(headers: Sequence[str], rows: Sequence[Sequence[str]], width: int) -> bool:
    return sum(_floors(headers, rows)) + len(_GAP) * (len(headers) - 1) <= width


def _floors(headers: Sequence[str], rows: Sequence[Sequence[str]]) -> list[int]:
    """The least width at which each column still reads well."""
    return [
        max(_longest_word(column), min(max(map(_width, column)) // _FOLDS, _PROSE))
        for column in zip(headers, *rows, strict=True)
    ]


def _longest_word(texts: Sequence[str]) -> int:
    return max(1, *map(_width, re.split(r"[ \t\n]", " ".join(texts))))


def _narrowed(widths: Sequence[int], floors: Sequence[int], room: int) -> list[int]:
    narrowed = list(widths)
    while sum(narrowed) > room and (loose := [at for at, floor in enumerate(floors) if narrowed[at] > floor]):
        narrowed[max(loose, key=narrowed.__getitem__)] -= 1
    return narrowed


def _folded(cell: Sequence[str], width: int) -> list[str]:
    wrap = partial(textwrap.wrap, width=width, break_on_hyphens=False, break_long_words=False)
    return [part for line in cell for part in ([line] if _width(line) <= width else wrap(line))]


def _padded(text: str, width: int, to_right: bool) -> str:
    padding = " " * (width - _width(text))
    return padding + text if to_right else text + padding


def _width(text: str) -> int:
    return len(text) if text.isascii() else sum(map(_places, text))


@lru_cache(maxsize=1024)
def _places(letter: str) -> int:
    """The bar of x̄ takes no place of its own, and an ideograph takes two."""
    if unicodedata.category(letter) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(letter) in "WF" else 1
