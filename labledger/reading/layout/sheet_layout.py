"""How one sheet holds the columns that are wanted."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from labledger.errors import FileError, InputError, Problem
from labledger.names import name_key
from labledger.reading.columns import Column, Type, header_key
from labledger.reading.formats.grid import Grid, cell
from labledger.reading.kinds import EXPOSURE, TEMPERATURE, TIME
from labledger.reading.layout.analytes import is_analyte
from labledger.reading.layout.asking import Asker
from labledger.reading.layout.column_matching import Closeness, ColumnMatcher, Match, split_unit
from labledger.reading.layout.companions import DAY, LEVEL, MONTH, SERIES, YEAR, companion, pools_levels
from labledger.reading.layout.coverage import headed_k
from labledger.reading.layout.directions import Direction, directions, labels_in
from labledger.reading.layout.header_rows import header_position, no_header, read_header
from labledger.reading.layout.headings import Header, Heading, at
from labledger.reading.layout.precision_words import PRECISION_COLUMNS, sd_or_limit, undecided
from labledger.reading.layout.qualifiers import QUALIFIER, Qualifier, qualifiers
from labledger.reading.layout.title_block import statements
from labledger.reading.layout.wide import Part, analyte_in, is_day, unit_of, wide_parts
from labledger.reading.options import ReadOptions, RowSet, rows_text
from labledger.reading.questions import Answer
from labledger.reading.values.dates import look_like_times
from labledger.reading.values.numbers import looks_numeric
from labledger.reading.vocabulary import KNOWN
from labledger.translations import _

_BLANK_HEADERS = frozenset(
    map(header_key, ("blank", "blank value", "blanks", *KNOWN["kind"].choices["blank"]))
)


@dataclass(frozen=True)
class Layout:
    """`fields` are the plain columns, `parts` the columns of results, `stated` what the title block says.

    `companions` are the columns that complete a field. `skipped` and `kept` are the rows that options name.
    """

    grid: Grid
    header: Header
    matcher: ColumnMatcher
    fields: Mapping[str, Heading]
    parts: Sequence[Part]
    stated: Mapping[str, str]
    given: Mapping[str, str]
    asker: Asker
    skipped: RowSet
    kept: RowSet
    companions: Mapping[str, Heading] = field(default_factory=dict)
    directions: Sequence[Direction] = ()

    @property
    def holds_results(self) -> bool:
        """As opposed to another kind of record, or a calculator's table."""
        return self.matcher.columns.get(TIME.name) is TIME

    @property
    def has_analytes_across(self) -> bool:
        return any("analyte" in part.labels for part in self.parts)

    @cached_property
    def names(self) -> dict[int, str]:
        """For the place of each column, its name in a frame whose fields have their own names."""
        names = {heading.index: cell(heading.index) for heading in self.header.headings}
        return names | {heading.index: name for name, heading in self.fields.items()}

    @property
    def value(self) -> Column | None:
        return _value_column(self.matcher)

    @property
    def present(self) -> set[str]:
        names = {
            *self.fields,
            *self.stated,
            *self.given,
            *(name for part in self.parts for name in part.labels),
            *(name for direction in self.directions for name in direction.labels),
        }
        names |= {self.value.name} if self.value and self.parts else set()
        names |= {"error"} if any(part.error for part in self.parts) else set()
        return names & set(self.matcher.columns)

    @property
    def missing(self) -> list[str]:
        present = self.present
        names = [name for name, column in self.matcher.columns.items() if column.required]
        return [name for name in names if name not in present]

    @property
    def used(self) -> list[tuple[Heading, str]]:
        """Each heading that is read, with its column."""
        used = [(heading, name) for name, heading in self.fields.items()]
        used += [(part.heading, self.value.name) for part in self.parts if self.value]
        used += [(part.error, "error") for part in self.parts if part.error]
        return sorted(used, key=lambda pair: pair[0].index)

    @property
    def cells(self) -> dict[str, Column]:
        """The columns that are read, by their names in a raw frame."""
        return {cell(heading.index): self.matcher.columns[name] for heading, name in self.used}

    @cached_property
    def unread(self) -> list[Heading]:
        taken = {heading.index for heading, _name in self.used}
        taken |= {heading.index for heading in self.companions.values()}
        return [item for item in self.header.headings if item.index not in taken]

    @property
    def spare(self) -> list[Heading]:
        """The columns that may qualify the results, since they mean nothing else."""
        return [item for item in self.unread if item.told is None or item.told.startswith(QUALIFIER)]

    @cached_property
    def qualifiers(self) -> list[Qualifier]:
        return (
            qualifiers([part.heading for part in self.parts], self.spare, self.unread) if self.parts else []
        )

    @property
    def unused(self) -> list[Heading]:
        taken = {heading.index for heading, _name in self.used}
        taken |= {heading.index for qualifier in self.qualifiers for heading in qualifier.headings}
        taken |= {item.index for item in self.companions.values()}
        taken |= {direction.heading.index for direction in self.directions}
        return [
            item
            for item in self.header.headings
            if item.index not in taken and (item.title or any(item.cells))
        ]


def find_header(grid: Grid, matcher: ColumnMatcher, options: ReadOptions) -> Header | None:
    position = header_position(grid, matcher, options.header_row)
    if options.header_rows == 0:
        return (
            None
            if options.header_row and position is None
            else no_header(grid, _start(grid, options), matcher)
        )
    if position is not None:
        return read_header(grid, position, matcher, options.header_rows)
    value = _value_column(matcher)
    # A bare column of numbers, as pasted from a spreadsheet, can only be the values.
    if value and grid.head and all(len(cells) == 1 and looks_numeric(cells[0]) for _row, cells in grid.head):
        return Header(0, 0, (Heading(0, value.name),), (), ())
    header = no_header(grid, 0, matcher)
    numbers = [item for item in header.headings if matcher.is_value(item.told or "")]
    return header if numbers and all(looks_numeric(item.cells[0]) for item in numbers) else None


def _start(grid: Grid, options: ReadOptions) -> int:
    return next((place for place, (row, _cells) in enumerate(grid.head) if row == options.header_row), 0)


def stated_above(header: Header, matcher: ColumnMatcher) -> dict[str, list[str]]:
    stated: dict[str, list[str]] = {}
    for _row, cells in header.above:
        for name, text in statements(cells, matcher):
            stated.setdefault(name, []).append(text)
    return stated


def lay_out(file: str, grid: Grid, header: Header, matcher: ColumnMatcher, options: ReadOptions) -> Layout:
    """Required columns may still be missing from the layout; what is ambiguous raises."""
    try:
        return _lay_out(Asker(file, grid.sheet, header), grid, matcher, options)
    except FileError:
        raise
    except InputError as error:
        raise FileError([Problem(file, str(error), header.row, sheet=grid.sheet)]) from None


def _lay_out(asker: Asker, grid: Grid, matcher: ColumnMatcher, options: ReadOptions) -> Layout:
    header = asker.header
    claims = _claims(header.headings, matcher)
    claims |= headed_k(header.headings, claims, matcher)
    companions = _date_parts(header.headings, claims, matcher)
    if not {"date", "study"} & set(claims) and any(map(_has_days, claims.get(TIME.name, ()))):
        claims["date"] = claims.pop(TIME.name)
    given = {
        match.column.name: text.replace("{sheet}", grid.sheet or "")
        for name, text in options.set.items()
        if (match := matcher.match(name))
    }
    above = stated_above(header, matcher)
    if matcher.columns.get(TIME.name) is TIME and not {"study", EXPOSURE.name} <= {*claims, *given, *above}:
        # Outside a stability study these are the room's temperature and an instrument's exposure.
        for name in (EXPOSURE.name, TEMPERATURE.name):
            claims.pop(name, None)
            above.pop(name, None)
    stated = {
        name: _sole_statement(name, texts)
        for name, texts in above.items()
        if name not in claims and name not in given
    }
    value = _value_column(matcher)
    values = claims.pop(value.name, []) if value else []
    fields = {name: found[0] for name, found in claims.items()}
    rows = RowSet.of(options.skip_rows, grid.sheet), RowSet.of(options.keep_rows, grid.sheet)
    layout = Layout(grid, header, matcher, fields, (), stated, given, asker, *rows, companions)
    layout = replace(layout, directions=directions(options, header.headings, layout.used, matcher))
    _require_true_header(layout, values)
    parts = _parts(layout, values, options) if value else []
    if len(parts) > 1 and any(part.error for part in parts):
        claims.pop("error", None)
    for name, found in claims.items():
        _require_one(name, found, asker)
    labelled = {name for part in parts for name in part.labels} - {"kind"}
    # A column headed Cu agrees with "Analyte: Cu" above it.
    said = {name: text for name, text in stated.items() if name == "analyte"} | given
    differing = {name for part in parts for name, text in part.labels.items() if said.get(name, text) != text}
    if clash := sorted(labelled & {*fields, *differing}):
        raise InputError(
            _(
                "The headers of the results give {column} a second time. Give --across or --map.",
                column=clash[0],
            )
        )
    layout = replace(
        layout,
        fields={name: fields[name] for name in claims},
        parts=[replace(part, labels={**_own_labels(part, layout), **part.labels}) for part in parts],
        stated={name: text for name, text in stated.items() if name not in labelled},
    )
    _require_precision_told(layout)
    return replace(
        layout,
        companions=companions | _level(layout),
        directions=directions(options, header.headings, layout.used, matcher),
    )


def _require_precision_told(layout: Layout) -> None:
    """Beside an error or another figure that is read, such a column is only noted as not used."""
    attests = {*PRECISION_COLUMNS, "valid_from"} <= set(layout.matcher.columns) and not layout.missing
    found = undecided(layout.unused) if attests else {}
    read = layout.present & {*PRECISION_COLUMNS, "error", "theta"}
    if found and not read:
        raise FileError([sd_or_limit(layout.asker, *one) for one in found.items()])


def _own_labels(part: Part, layout: Layout) -> dict[str, str]:
    return {name: text for name, text in part.heading.labels.items() if name not in layout.present}


def _require_true_header(layout: Layout, values: Sequence[Heading]) -> None:
    """A header whose cell over the results is a result, or a date over the dates, is the first record."""
    dates = [
        item for name, item in layout.fields.items() if name == "date" and item.told and is_day(item.title)
    ]
    numbers = [item for item in values if item.told and re.fullmatch(r"[-<>]?\d+[.,]\d+", item.title)]
    named = any(item.told is None for item in layout.fields.values())
    if (dates or numbers) and len(values) == 1 and not named and not layout.skipped.holds(layout.header.row):
        text = _("This row looks like a result, not like a header. Does the table have a header?")
        none = Answer(_("no header"), ReadOptions(header_rows=0))
        skip = Answer(_("yes"), ReadOptions(skip_rows=rows_text(layout.grid.sheet, [layout.header.row])))
        raise FileError([layout.asker.of_columns(text, dates + numbers, [none, skip], propose=bool(dates))])


def _date_parts(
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


def _has_days(times: Heading) -> bool:
    """A spreadsheet puts a bare time on the first day of its calendar."""
    return any(times.cells) and times.holds(lambda text: is_day(text) and not re.match("1899|190[04]", text))


def _level(layout: Layout) -> dict[str, Heading]:
    level = companion(LEVEL, layout.unused) if layout.holds_results and layout.parts else None
    if level is None:
        return {}
    series = [layout.fields[name].cells for name in SERIES if name in layout.fields]
    rows = {(*(at(cells, place) for cells in series), text) for place, text in enumerate(level.cells)}
    return {LEVEL: level} if level.told or ("study" not in layout.present and pools_levels(rows)) else {}


def _value_column(matcher: ColumnMatcher) -> Column | None:
    return next((column for column in matcher.columns.values() if column.type is Type.VALUE), None)


def _claims(headings: Sequence[Heading], matcher: ColumnMatcher) -> dict[str, list[Heading]]:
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


def _parts(layout: Layout, values: list[Heading], options: ReadOptions) -> list[Part]:
    matcher, headings = layout.matcher, layout.header.headings
    taken = {heading.index for heading in layout.fields.values()}
    blanks = [
        Part(item, {"kind": "blank"}, item.unit or split_unit(item.title)[1])
        for item in headings
        if header_key(split_unit(item.title)[0]) in _BLANK_HEADERS
        and "kind" in matcher.columns
        and item.holds_numbers
        and item.told is None
    ]
    if len(values) == 1 and not options.across:
        group = split_unit(values[0].group)[0]
        analyte = analyte_in(values[0].title) or (group if is_analyte(group) else None)
        labels = {"analyte": analyte} if analyte and "analyte" in layout.missing else {}
        parts = [Part(values[0], labels, values[0].unit)]
    else:
        missing = [name for name in layout.missing if matcher.columns[name].type is not Type.VALUE]
        across = matcher.match(options.across or "")
        taken |= {item.index for item in (*layout.companions.values(), *(blank.heading for blank in blanks))}
        taken |= {item.heading.index for item in layout.directions if item.meaning is None or item.labels}
        parts = wide_parts(
            layout.asker, taken, matcher, missing, across.column.name if across else options.across
        )
        parts = _with_errors_tied(parts, layout)
    if not parts and values:
        _require_one("value", values, layout.asker)
        parts = [Part(values[0], unit=values[0].unit)]
    parts = sorted([*parts, *_told_parts(layout, parts)], key=lambda part: part.heading.index)
    return [*parts, *(replace(blank, unit=blank.unit or parts[0].unit) for blank in blanks)] if parts else []


def _told_parts(layout: Layout, found: Sequence[Part]) -> list[Part]:
    """The columns of results that are mapped with their labels, as in `#3=analyte:Cu`."""
    shared = {name: text for name, text in (found[0].labels if found else {}).items() if len(found) > 1}
    shared = {
        name: text for name, text in shared.items() if all(part.labels.get(name) == text for part in found)
    }
    parts = []
    for item in layout.header.headings:
        if labels := labels_in(item.told, layout.matcher):
            unit = labels.pop("unit", None) or unit_of(item)
            parts.append(Part(item, shared | labels, unit))
    return parts


def _with_errors_tied(parts: list[Part], layout: Layout) -> list[Part]:
    """One column of errors after several columns of results is not the last one's own."""
    lone: list[Heading | None] = [part.error for part in parts if part.error] or [layout.fields.get("error")]
    if len(parts) > 1 and len(lone) == 1 and lone[0] and layout.matcher.match(lone[0].title):
        text = _("“{header}” belongs to no one column of results.", header=lone[0].title)
        asker = layout.asker
        raise FileError([asker.of_columns(text, [lone[0]], [asker.leave_out(lone[0])], propose=True)])
    keep = "error" in layout.matcher.columns and (len(parts) > 1 or "error" not in layout.fields)
    return parts if keep else [replace(part, error=None) for part in parts]


def _require_one(name: str, found: Sequence[Heading], asker: Asker) -> None:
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


def _sole_statement(name: str, texts: Sequence[str]) -> str:
    if len(set(map(name_key, texts))) > 1:
        raise InputError(
            _(
                "The rows above the header give {column} more than once: {texts}. Give --set {column}=….",
                column=name,
                texts=", ".join(texts),
            )
        )
    return texts[0]
