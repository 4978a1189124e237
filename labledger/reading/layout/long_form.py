"""A sheet as one row of text cells for each result or record, under the columns' own names."""

import re
from collections.abc import Iterator

import polars as pl

from labledger.names import tidy
from labledger.reading.columns import ORIGIN, ROW
from labledger.reading.formats.grid import cell
from labledger.reading.layout.cleaning import Cleaner
from labledger.reading.layout.column_matching import split_unit
from labledger.reading.layout.filling import Plan, filled, plan_filling
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.layout.stacked import Titles
from labledger.reading.layout.wide import Part
from labledger.reading.options import ReadOptions
from labledger.reading.problems import Problems, Tally
from labledger.reading.report import Report
from labledger.reading.values.numbers import NO_VALUE, SPREADSHEET_ERROR
from labledger.translations import _


def stated_unit(column: str) -> str:
    """The name of the frame's column for the unit that a number's header or cell states."""
    return f"unit of {column}"


def long_batches(
    layout: Layout, options: ReadOptions, problems: Problems, report: Report
) -> Iterator[pl.DataFrame]:
    """Notes on what was passed over or filled in reach the report after the last batch."""
    if report.separator == "," and not options.separator:
        _refuse_split_numbers(layout, problems)
    cleaner, empty = Cleaner(layout, problems), Tally()
    names = {cell(heading.index): name for name, heading in layout.fields.items()}
    plan, batches = plan_filling(
        (batch.rename(names) for batch in cleaner.batches()), layout, options.fill_down
    )
    titles = cleaner.asides.titles
    for batch in filled(batches, plan, titles):
        frame = _without_empty(_stacked(_supplied(batch, layout, titles), layout), layout, options, empty)
        if frame.height:
            yield frame
    for note in _notes(cleaner, empty, plan):
        report.note(f"{layout.grid.sheet}: {note}" if layout.grid.sheet else note)


def _notes(cleaner: Cleaner, empty: Tally, plan: Plan) -> list[str]:
    notes = []
    if (tables := cleaner.asides.titles.listed).count:
        notes.append(_("Further tables, each under its own title, begin in rows: {rows}.", rows=tables))
    if (unread := cleaner.asides.unread_titles).count:
        notes.append(
            _(
                "These titles name no column, so their tables were read as part of the first: {rows}.",
                rows=unread,
            )
        )
    if cleaner.asides.skipped.count:
        notes.append(_("Rows skipped as headers, summaries or remarks: {rows}.", rows=cleaner.asides.skipped))
    if (sure := cleaner.unlabelled.skipped).count:
        notes.append(_("Rows skipped as the mean, SD or sum of the rows above them: {rows}.", rows=sure))
    if (doubtful := cleaner.unlabelled.doubtful).count:
        notes.append(
            _(
                "Rows read as results that may be the mean, SD or sum of the rows above them: {rows}. "
                "If they are, label or delete them.",
                rows=doubtful,
            )
        )
    if blanks := ", ".join(cleaner.layout.unmarked_blanks):
        notes.append(
            _("Read as ordinary results: {samples}. To mark blanks, add a column kind.", samples=blanks)
        )
    if empty.count:
        notes.append(_("Empty results skipped, in rows: {rows}.", rows=empty))
    if plan:
        notes.append(_("Empty cells repeat the label above in: {columns}.", columns=", ".join(plan)))
    return notes


def _refuse_split_numbers(layout: Layout, problems: Problems) -> None:
    """An unquoted 5,47 before empty cells pushes only an empty cell past the header."""
    width = len(layout.header.headings)
    numeric = [heading for heading, name in layout.used if layout.matcher.columns[name].is_numeric]
    for row, cells in layout.grid.head:
        if row > layout.header.last_row and len(cells) > width and not any(cells[width:]):
            for heading in numeric:
                text = ",".join(cells[heading.index : heading.index + 2])
                if re.fullmatch(r"[-<>]?[0-9]+,[0-9]+", text):
                    cause = _(
                        "“{text}” may be one number. Quote it, or give --separator comma if it is two.",
                        text=text,
                    )
                    problems.add(cause, row, heading.shown, None)


def _text(text: str | None) -> pl.Expr:
    return pl.lit(tidy(text or "") or None, pl.String)


def _supplied(batch: pl.DataFrame, layout: Layout, titles: Titles) -> pl.DataFrame:
    constants = [
        (pl.col(name).fill_null(_text(text)) if name in layout.fields else _text(text)).alias(name)
        for name, text in {**layout.stated, **layout.given}.items()
    ]
    if titles.changes:
        constants[: len(layout.stated)] = [titles.stated(name).alias(name) for name in layout.stated]
    units = [
        _text(heading.unit).alias(stated_unit(name))
        for name, heading in layout.fields.items()
        if heading.unit and layout.matcher.columns[name].in_unit
    ]
    return batch.with_columns(*constants, *units)


def _stacked(batch: pl.DataFrame, layout: Layout) -> pl.DataFrame:
    if layout.value is None or not layout.parts:
        return batch
    frames = [_part(batch, part, layout.value.name, layout) for part in layout.parts]
    if len(frames) == 1:
        return frames[0]
    return pl.concat(frames, how="diagonal").sort(ROW, maintain_order=True)


def _part(batch: pl.DataFrame, part: Part, value: str, layout: Layout) -> pl.DataFrame:
    cells = {value: pl.col(cell(part.heading.index))}
    cells |= {name: _text(label) for name, label in part.labels.items() if name in layout.matcher.columns}
    if part.labels:
        cells[ORIGIN] = _text(part.heading.shown)
    if part.unit:
        cells[stated_unit(value)] = _text(part.unit)
    if part.error:
        cells["error"] = pl.col(cell(part.error.index))
        cells[stated_unit("error")] = _text(part.error.unit or split_unit(part.error.title)[1])
    elif part.labels.get("kind") == "blank" and "error" in batch.columns:
        cells["error"] = _text(None)
    raw = [cell(heading.index) for heading, _name in layout.used]
    return batch.with_columns(**cells).drop(raw, strict=False)


def _without_empty(frame: pl.DataFrame, layout: Layout, options: ReadOptions, empty: Tally) -> pl.DataFrame:
    """A wide table and a study's form have gaps by design; in a plain list a gap is a fault."""
    if layout.value is None or not layout.parts:
        return frame
    if not (options.skip_empty or len(layout.parts) > 1 or "study" in layout.stated):
        return frame
    value = pl.col(layout.value.name)
    gap = value.is_null() | value.str.contains(NO_VALUE)
    if options.skip_empty:
        gap |= value.str.contains(SPREADSHEET_ERROR)
    gaps = frame.filter(gap)
    if any(part.labels.get("kind") == "blank" for part in layout.parts):
        gaps = gaps.filter(~pl.col(ROW).is_in(frame.filter(~gap)[ROW].implode())).unique(
            ROW, maintain_order=True
        )
    empty.add_all(gaps[ROW])
    return frame.filter(~gap)
