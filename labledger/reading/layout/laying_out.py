"""From a header to a layout. What is ambiguous is asked about or refused."""

import re
from collections.abc import Sequence
from dataclasses import replace

from labledger.errors import FileError, InputError, Problem
from labledger.names import name_key
from labledger.reading.formats.grid import Grid
from labledger.reading.kinds import EXPOSURE, TEMPERATURE, TIME
from labledger.reading.layout.asking import Asker
from labledger.reading.layout.claims import claimed, date_parts, has_days, require_one
from labledger.reading.layout.column_matching import ColumnMatcher
from labledger.reading.layout.companions import LEVEL, SERIES, companion, pools_levels
from labledger.reading.layout.coverage import headed_k
from labledger.reading.layout.directions import directions
from labledger.reading.layout.headings import Header, Heading, at
from labledger.reading.layout.precision_words import PRECISION_COLUMNS, sd_or_limit, undecided
from labledger.reading.layout.result_columns import result_columns
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.layout.title_block import statements
from labledger.reading.layout.wide import Part, is_day
from labledger.reading.options import ReadOptions, RowSet, rows_text
from labledger.reading.questions import Answer
from labledger.translations import _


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
    claims = claimed(header.headings, matcher)
    claims |= headed_k(header.headings, claims, matcher)
    companions = date_parts(header.headings, claims, matcher)
    if not {"date", "study"} & set(claims) and any(map(has_days, claims.get(TIME.name, ()))):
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
    value = matcher.value
    values = claims.pop(value.name, []) if value else []
    fields = {name: found[0] for name, found in claims.items()}
    rows = RowSet.of(options.skip_rows, grid.sheet), RowSet.of(options.keep_rows, grid.sheet)
    layout = Layout(grid, header, matcher, fields, (), stated, given, asker, *rows, companions)
    layout = replace(layout, directions=directions(options, header.headings, layout.used, matcher))
    _require_true_header(layout, values)
    parts = result_columns(layout, values, options) if value else []
    if len(parts) > 1 and any(part.error for part in parts):
        claims.pop("error", None)
    for name, found in claims.items():
        require_one(name, found, asker)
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


def _level(layout: Layout) -> dict[str, Heading]:
    level = companion(LEVEL, layout.unused) if layout.holds_results and layout.parts else None
    if level is None:
        return {}
    series = [layout.fields[name].cells for name in SERIES if name in layout.fields]
    rows = {(*(at(cells, place) for cells in series), text) for place, text in enumerate(level.cells)}
    return {LEVEL: level} if level.told or ("study" not in layout.present and pools_levels(rows)) else {}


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
