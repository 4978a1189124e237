"""How one sheet holds the columns that are wanted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from labledger.errors import FileError, InputError, Problem
from labledger.names import name_key
from labledger.reading.columns import Column, Type, header_key
from labledger.reading.formats.grid import Grid, cell
from labledger.reading.kinds import TIME
from labledger.reading.layout.column_matching import Closeness, ColumnMatcher, Match, split_unit
from labledger.reading.layout.header_rows import Header, Heading, header_position, read_header
from labledger.reading.layout.qualifiers import Qualifier, qualifiers
from labledger.reading.layout.title_block import statements
from labledger.reading.layout.wide import Part, analyte_in, wide_parts
from labledger.reading.options import ReadOptions
from labledger.reading.values.dates import look_like_times
from labledger.reading.values.numbers import looks_numeric
from labledger.reading.vocabulary import KNOWN
from labledger.translations import _

_BLANK_HEADERS = frozenset(
    map(header_key, ("blank", "blank value", "blanks", *KNOWN["kind"].choices["blank"]))
)


@dataclass(frozen=True)
class Layout:
    """`fields` are the plain columns, `parts` the columns of results, `stated` what the title block says."""

    grid: Grid
    header: Header
    matcher: ColumnMatcher
    fields: Mapping[str, Heading]
    parts: Sequence[Part]
    stated: Mapping[str, str]
    given: Mapping[str, str]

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

    @property
    def unmarked_blanks(self) -> list[str]:
        """The first samples that are named as blanks are, if nothing gives the kind of a result."""
        if "kind" in self.present or "kind" not in self.matcher.columns:
            return []
        texts = dict.fromkeys((self.fields.get("sample") or self.header.headings[0]).cells)
        return [text for text in texts if header_key(text).rstrip("0123456789") in _BLANK_HEADERS]

    @cached_property
    def qualifiers(self) -> list[Qualifier]:
        taken = {heading.index for heading, _name in self.used}
        spare = [
            item
            for item in self.header.headings
            if item.index not in taken and self.matcher.target(item.shown) is None
        ]
        return qualifiers([part.heading for part in self.parts], spare)

    @property
    def unused(self) -> list[Heading]:
        taken = {heading.index for heading, _name in self.used}
        taken |= {heading.index for qualifier in self.qualifiers for heading in qualifier.headings}
        return [
            item
            for item in self.header.headings
            if item.index not in taken and (item.title or any(item.cells))
        ]


def find_header(grid: Grid, matcher: ColumnMatcher, options: ReadOptions) -> Header | None:
    position = header_position(grid, matcher, options.header_row)
    if position is not None:
        return read_header(grid, position, matcher)
    value = _value_column(matcher)
    # A bare column of numbers, as pasted from a spreadsheet, can only be the values.
    if value and grid.head and all(len(cells) == 1 and looks_numeric(cells[0]) for _row, cells in grid.head):
        return Header(0, 0, (Heading(0, value.name),), (), ())
    return None


def stated_above(header: Header, matcher: ColumnMatcher) -> dict[str, list[str]]:
    stated: dict[str, list[str]] = {}
    for _row, cells in header.above:
        for name, text in statements(cells, matcher):
            stated.setdefault(name, []).append(text)
    return stated


def lay_out(file: str, grid: Grid, header: Header, matcher: ColumnMatcher, options: ReadOptions) -> Layout:
    """Required columns may still be missing from the layout; what is ambiguous raises."""
    try:
        return _lay_out(grid, header, matcher, options)
    except InputError as error:
        raise FileError([Problem(file, str(error), header.row, sheet=grid.sheet)]) from None


def _lay_out(grid: Grid, header: Header, matcher: ColumnMatcher, options: ReadOptions) -> Layout:
    claims = _claims(header.headings, matcher)
    given = {
        match.column.name: text.replace("{sheet}", grid.sheet or "")
        for name, text in options.set.items()
        if (match := matcher.match(name))
    }
    stated = {
        name: _sole_statement(name, texts)
        for name, texts in stated_above(header, matcher).items()
        if name not in claims and name not in given
    }
    value = _value_column(matcher)
    values = claims.pop(value.name, []) if value else []
    fields = {name: found[0] for name, found in claims.items()}
    layout = Layout(grid, header, matcher, fields, (), stated, given)
    parts = _parts(layout, values, options) if value else []
    if len(parts) > 1 and any(part.error for part in parts):
        claims.pop("error", None)
    for name, found in claims.items():
        _require_one(name, found)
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
    return replace(
        layout,
        fields={name: fields[name] for name in claims},
        parts=parts,
        stated={name: text for name, text in stated.items() if name not in labelled},
    )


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
    for text in (f"#{heading.index + 1}", heading.shown):
        if matcher.target(text) is not None:
            return matcher.match(text)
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
        and matcher.target(item.title) is None
    ]
    if len(values) == 1 and not options.across:
        analyte = analyte_in(values[0].title) if "analyte" in layout.missing else None
        parts = [Part(values[0], {"analyte": analyte} if analyte else {}, values[0].unit)]
    else:
        missing = [name for name in layout.missing if matcher.columns[name].type is not Type.VALUE]
        across = matcher.match(options.across or "")
        taken |= {blank.heading.index for blank in blanks}
        parts = wide_parts(
            headings, taken, matcher, missing, across.column.name if across else options.across
        )
        parts = _with_errors_tied(parts, layout)
    if not parts and values:
        _require_one("value", values)
        parts = [Part(values[0], unit=values[0].unit)]
    return [*parts, *(replace(blank, unit=blank.unit or parts[0].unit) for blank in blanks)] if parts else []


def _with_errors_tied(parts: list[Part], layout: Layout) -> list[Part]:
    """One column of errors after several columns of results is not the last one's own."""
    lone: list[Heading | None] = [part.error for part in parts if part.error] or [layout.fields.get("error")]
    if len(parts) > 1 and len(lone) == 1 and lone[0] and layout.matcher.match(lone[0].title):
        raise InputError(
            _(
                "“{header}” belongs to no one column of results. Leave it out with --map '{header}=-'.",
                header=lone[0].title,
            )
        )
    keep = "error" in layout.matcher.columns and (len(parts) > 1 or "error" not in layout.fields)
    return parts if keep else [replace(part, error=None) for part in parts]


def _require_one(name: str, found: Sequence[Heading]) -> None:
    if len(found) > 1:
        raise InputError(
            _(
                "Several columns may be {column}: {headers}. Choose one, as in --map '#{number}={column}'.",
                column=name,
                headers=", ".join(f"#{heading.index + 1} {heading.title}" for heading in found[:10]),
                number=found[0].index + 1,
            )
        )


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
