"""What the rows above a header say of the whole table: `Laboratory: A`, or a caption beside its value."""

import re
from collections.abc import Iterator, Sequence

from labledger.reading.columns import Type
from labledger.reading.layout.column_matching import ColumnMatcher

_STATED_ONCE = (Type.NAME, Type.UNIT, Type.DATE, Type.CHOICE)


def statements(cells: Sequence[str], matcher: ColumnMatcher) -> Iterator[tuple[str, str]]:
    """Each column that a row states, with its text."""
    filled = [(index, text) for index, text in enumerate(cells) if text]
    for place, (index, text) in enumerate(filled):
        if place and filled[place - 1][1].endswith(":") and not text.endswith(":"):
            continue
        caption, *stated = (part.strip() for part in re.split("[:=]", text.lstrip("# "), maxsplit=1))
        match = matcher.match(caption)
        if (
            match
            and match.unit
            and len(filled) == 1
            and match.column.type is Type.VALUE
            and "unit" in matcher.columns
        ):
            yield "unit", match.unit
        if not match or match.column.type not in _STATED_ONCE:
            continue
        if any(stated):
            yield match.column.name, stated[0]
        elif place + 1 < len(filled):
            next_index, next_text = filled[place + 1]
            beside = stated or (next_index == index + 1 and len(filled) % 2 == 0 and place % 2 == 0)
            if beside and not next_text.endswith(":") and (stated or not matcher.match(next_text)):
                yield match.column.name, next_text
