"""The report of what was done with each column and row, and of the options that matched nothing."""

import re
from collections.abc import Iterator, Sequence

from labledger.errors import Problem
from labledger.names import name_key
from labledger.reading.layout.column_matching import Closeness, split_unit
from labledger.reading.layout.companions import WHOLES
from labledger.reading.layout.long_form import LongForm
from labledger.reading.layout.precision_words import undecided
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.layout.wide import Part, replicates_among
from labledger.reading.options import ReadOptions, single_ranges
from labledger.reading.report import Report
from labledger.reading.vocabulary import KNOWN
from labledger.translations import _, current_language


def describe(passes: Sequence[LongForm], report: Report) -> None:
    sheets = list(dict.fromkeys(str(done.layout.grid.sheet) for done in passes))
    for done in passes:
        layout = done.layout
        report.mapping |= {heading.shown: name for heading, name in layout.used}
        report.supplied |= {**layout.stated, **layout.given}
        report.present |= layout.present
        unused = [item.shown for item in layout.unused if item not in done.signs.joined]
        report.unused += [header for header in unused if header not in report.unused]
        for note in _layout_notes(layout):
            report.note(f"{layout.grid.sheet}: {note}" if len(sheets) > 1 else note)
    if len(sheets) > 1:
        report.note(_("Sheets read: {sheets}.", sheets=", ".join(sheets)))
    if report.unused:
        report.note(_("Columns not used: {headers}.", headers=", ".join(report.unused)))
    for done in passes:
        late = [_part_note(value.shown, signs.shown) for signs, value in done.signs.joined.items()]
        for note in late:
            report.note(f"{done.layout.grid.sheet}: {note}" if len(sheets) > 1 else note)
        sheet = f"{done.layout.grid.sheet}: " if done.layout.grid.sheet else ""
        report.warnings += [sheet + text for text in done.warnings()]
        for note in (*done.notes(), *done.warnings()):
            report.note(sheet + note)


def unmatched(passes: Sequence[LongForm], options: ReadOptions) -> list[tuple[str, str]]:
    """Each option that names what the file does not have, with that name."""
    layouts = [done.layout for done in passes]
    headings = [heading for layout in layouts for heading in layout.header.headings]
    headers = {name_key(name) for item in headings for name in item.names}
    headers |= {name_key(item.group) for item in headings if item.told == "-"}
    # A word over the columns of results, or before the number in each of their headers.
    for part in (part for layout in layouts for part in layout.parts):
        words = (split_unit(text)[0] for text in (part.heading.group, part.heading.title))
        named_by = {
            name_key(word) for text in words for word in (text, re.sub(r"[\s_.#№(-]*\d+\)?$", "", text))
        }
        headers |= named_by & {
            name_key(key) for key, to in options.map.items() if _gives(to, part, layouts[0])
        }
    titles = [text for layout in layouts for _row, cells in layout.header.above for text in cells]
    headers |= {name_key(text.partition(":")[0]) for text in titles}
    cells = {key for done in passes for key in (*done.director.matched, *done.cleaner.asides.matched)}

    def matches(option: str, text: str) -> bool:
        if option == "--map":
            return name_key(text) in headers
        if option == "--fill-down":
            return any(
                (match := item.matcher.match(text)) and match.column.name in item.fields for item in layouts
            )
        return layouts[0].grid.sheet is not None if option == "--sheet" else text in cells

    named = options.naming()
    named += [("--skip-rows", text) for text in single_ranges(options.skip_rows)]
    named += [("--keep-rows", text) for text in single_ranges(options.keep_rows)]
    return [(option, text) for option, text in named if not matches(option, text)]


def _gives(target: str, part: Part, layout: Layout) -> bool:
    column = layout.matcher.named(target)
    return column is not None and (column == layout.value or column.name in part.labels)


def matches_nothing(file: str, option: str, text: str) -> Problem:
    return Problem(file, _("{option}: nothing in the file matches “{text}”.", option=option, text=text))


def _part_note(whole: str, parts: str) -> str:
    return _("Read as part of “{header}”: {headers}.", header=whole, headers=parts)


def _layout_notes(layout: Layout) -> Iterator[str]:
    if layout.header.above:
        yield _("The table begins in row {row}.", row=layout.header.row)
    if further := [str(row) for row, _cells in layout.header.lines if row != layout.header.row]:
        yield _("Rows read as part of the header: {rows}.", rows=", ".join(further))
    if layout.stated:
        pairs = "; ".join(f"{name} = {text}" for name, text in layout.stated.items())
        yield _("Taken from above the header: {pairs}.", pairs=pairs)
    for name in (name for name in layout.given if name in layout.fields):
        yield _("The file has its own column {column}: --set fills only its empty cells.", column=name)
    synonyms = [
        f"{heading.shown} → {name}"
        for heading, name in layout.used
        if (match := layout.matcher.match(heading.title)) and match.closeness >= Closeness.SYNONYM
    ]
    if synonyms:
        yield _("Headers understood as: {pairs}.", pairs="; ".join(dict.fromkeys(synonyms)))
    for heading, names in undecided(layout.unused).items():
        if names[0] in layout.matcher.columns:
            yield _(
                "“{header}” was not read: it may be an SD or a limit. Head it {columns}.",
                header=heading.shown,
                columns=" / ".join(
                    str(KNOWN[name].russian) if current_language() == "ru" else name for name in names
                ),
            )
    for qualifier in layout.qualifiers:
        yield _part_note(qualifier.value.shown, ", ".join(heading.shown for heading in qualifier.headings))
    for role, heading in layout.companions.items():
        yield _part_note(WHOLES[role], heading.shown)
    if len(layout.parts) == 1 and (replicates := replicates_among(layout.unused, layout.matcher)):
        yield _(
            "The results were read from “{header}”. For the replicates {headers}, give --map '{header}=-'.",
            header=layout.parts[0].heading.title,
            headers=", ".join(item.shown for item in replicates),
        )
    if across := [part for part in layout.parts if part.labels]:
        yield _(
            "Results were read from the columns {headers}, whose headers give: {columns}.",
            headers=", ".join(part.heading.shown for part in across),
            columns=", ".join(dict.fromkeys(name for part in across for name in part.labels)),
        )
