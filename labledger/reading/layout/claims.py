"""The headings that lay claim to each column."""

import re
from collections.abc import Sequence
from dataclasses import replace

from labledger.errors import FileError
from labledger.reading.kinds import TIME
from labledger.reading.layout.asking import Asker
from labledger.reading.layout.column_matching import Closeness, ColumnMatcher, Match, split_unit
from labledger.reading.layout.companions import DAY, MONTH, YEAR, companion
from labledger.reading.layout.headings import Heading
from labledger.reading.layout.wide import is_day
from labledger.reading.options import ReadOptions
from labledger.reading.questions import Answer
from labledger.reading.values.dates import look_like_times
from labledger.translations import _


def claimed(headings: Sequence[Heading], matcher: ColumnMatcher) -> dict[str, list[Heading]]:
    """For each column, the headings that match it most closely, with the unit that they state."""
    matches: dict[str, list[tuple[Closeness, Heading]]] = {}
    for heading in headings:
        match = _match(heading, matcher)
        if match and not (match.closeness is Closeness.LOOSE and _is_lettered(heading, headings)):
            unit = heading.unit or match.unit or split_unit(heading.group)[1]
            matches.setdefault(match.column.name, []).append((match.closeness, replace(heading, unit=unit)))
    claims = {}
    for name, found in matches.items():
        # "Result" and "result" are equally close, unless case tells two columns apart.
        best = min(closeness for closeness, _heading in found)
        limit = Closeness.NAME if best is Closeness.EXACT else best
        claims[name] = [heading for closeness, heading in found if closeness <= limit]
    return claims


def date_parts(
    headings: Sequence[Heading], claims: dict[str, list[Heading]], matcher: ColumnMatcher
) -> dict[str, Heading]:
    """The year and the month, if the date is in parts. Its day then claims the date."""
    day, month, year = (companion(role, headings) for role in (DAY, MONTH, YEAR))
    dated = any(item.index != (day and day.index) for item in claims.get("date", ()))
    if not (day and month and year) or dated or "date" not in matcher.columns:
        return {}
    if any(day.cells) and day.holds(is_day):
        return {}
    claims["date"] = [day]
    return {YEAR: year, MONTH: month}


def has_days(times: Heading) -> bool:
    """A spreadsheet puts a bare time on the first day of its calendar."""
    return any(times.cells) and times.holds(lambda text: is_day(text) and not re.match("1899|190[04]", text))


def require_one(name: str, found: Sequence[Heading], asker: Asker) -> None:
    if len(found) < 2:
        return
    keys = [item.key(asker.header.headings) for item in found]
    told = [key for key, item in zip(keys, found, strict=True) if item.told]
    answers = [
        Answer(
            _("the column “{header}”", header=f"{item.names[0]} {item.title}".strip()),
            ReadOptions(map={key: name} | {other: "-" for other in told if other != key}),
        )
        for key, item in zip(keys[:10], found, strict=False)
    ]
    text = _("Several columns may be {column}. Which is it?", column=name)
    raise FileError([asker.of_columns(text, found, answers)])


def _is_lettered(heading: Heading, headings: Sequence[Heading]) -> bool:
    """In "Result A, Result B, Result C" the C is no symbol of a concentration."""
    start = split_unit(heading.title)[0][:-1]
    return start.endswith(" ") and any(
        split_unit(item.title)[0] in (start + "B", start + "В") for item in headings
    )


def _match(heading: Heading, matcher: ColumnMatcher) -> Match | None:
    if heading.told is not None:
        column = matcher.named(heading.told)
        return Match(column, Closeness.MAPPED, split_unit(heading.title)[1]) if column else None
    match = matcher.match(heading.title) or (matcher.match(heading.shown) if heading.group else None)
    if match and match.column is TIME and any(heading.cells) and not look_like_times(heading.cells):
        return None
    return match
