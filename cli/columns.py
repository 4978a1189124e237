"""Texts set out in columns for a terminal."""

import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import zip_longest

import click

_GAP = "   "


def lines(
    headers: Sequence[str], rows: Sequence[Sequence[str]], to_right: Sequence[bool], width: int | None
) -> Iterator[str]:
    """Empty headers are left out. A table wider than `width` folds its widest columns."""
    head = [headers] if any(headers) else []
    split = [[text.expandtabs().split("\n") for text in row] for row in (*head, *rows)]
    columns = [[line for cell in column for line in cell] for column in zip(*split, strict=True)]
    widths = [max(map(_width, column)) for column in columns]
    if width:
        widths = _narrowed(widths, columns, width - len(_GAP) * (len(widths) - 1))
    for place, row in enumerate(split):
        folded = [_folded(cell, most) for cell, most in zip(row, widths, strict=True)]
        for parts in zip_longest(*folded, fillvalue=""):
            line = _GAP.join(map(_padded, parts, widths, to_right)).rstrip()
            yield click.style(line, bold=True) if place < len(head) else line
        if place < len(head):
            yield "─" * (sum(widths) + len(_GAP) * (len(widths) - 1))


def _narrowed(widths: Sequence[int], columns: Sequence[Sequence[str]], room: int) -> list[int]:
    """No word or number is broken while any column can still fold between its words."""
    narrowed = list(widths)
    words = [max(map(_width, " ".join(column).split(" "))) for column in columns]
    for floors in (words, [1] * len(widths)):
        while sum(narrowed) > room:
            loose = [index for index, floor in enumerate(floors) if narrowed[index] > max(floor, 1)]
            if not loose:
                break
            narrowed[max(loose, key=narrowed.__getitem__)] -= 1
    return narrowed


def _folded(cell: Sequence[str], width: int) -> list[str]:
    return [
        part
        for line in cell
        for part in ([line] if _width(line) <= width else textwrap.wrap(line, width, break_on_hyphens=False))
    ]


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
