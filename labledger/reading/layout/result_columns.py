"""Which columns of a table hold its results: one, several across, blanks, or those that an option names."""

from collections.abc import Sequence
from dataclasses import replace

from labledger.errors import FileError
from labledger.reading.columns import Type, header_key
from labledger.reading.layout.analytes import is_analyte
from labledger.reading.layout.claims import require_one
from labledger.reading.layout.column_matching import split_unit
from labledger.reading.layout.directions import labels_in
from labledger.reading.layout.headings import Heading
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.layout.wide import Part, analyte_in, unit_of, wide_parts
from labledger.reading.options import ReadOptions
from labledger.reading.vocabulary import KNOWN
from labledger.translations import _

_BLANK_HEADERS = frozenset(
    map(header_key, ("blank", "blank value", "blanks", *KNOWN["kind"].choices["blank"]))
)


def result_columns(layout: Layout, values: list[Heading], options: ReadOptions) -> list[Part]:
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
        require_one("value", values, layout.asker)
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
