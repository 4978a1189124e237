"""A sheet as one row of text cells for each result or record, under the columns' own names."""

import re
from collections.abc import Iterator

import polars as pl

from labledger.names import tidy
from labledger.reading.columns import ROW
from labledger.reading.formats.grid import cell
from labledger.reading.layout.cleaning import Cleaner
from labledger.reading.layout.companions import LEVEL, YEAR, levelled_material, whole_date
from labledger.reading.layout.directions import Director
from labledger.reading.layout.filling import Plan, filled, plan_filling
from labledger.reading.layout.sample_kinds import SampleKinds
from labledger.reading.layout.scrutiny import Scrutiny, unlabelled_first_row
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.layout.signs import Signs
from labledger.reading.layout.stacked import Titles
from labledger.reading.layout.unpivoting import Unpivot, stated_unit
from labledger.reading.options import ReadOptions
from labledger.reading.problems import Problems, Tally
from labledger.reading.values.numbers import NO_VALUE, SPREADSHEET_ERROR
from labledger.translations import N_, _


class LongForm:
    """One pass over a table. What it met on the way is known after the last batch."""

    def __init__(self, layout: Layout, options: ReadOptions, problems: Problems) -> None:
        self.layout, self._options, self._problems = layout, options, problems
        self.cleaner, self._empty = Cleaner(layout, problems), Tally()
        wide = [part.heading.index for part in layout.parts] if len(layout.parts) > 1 else []
        results = {index: index for index in wide}
        results |= {item.headings[0].index: item.value.index for item in layout.qualifiers if wide}
        self.director = Director(layout.directions, layout.names, results)
        self.signs, self._kinds = Signs(layout, self.director, problems), SampleKinds(layout, options)
        self._plan: Plan = {}

    def batches(self) -> Iterator[pl.DataFrame]:
        layout, titles = self.layout, self.cleaner.asides.titles
        scrutiny, unpivot = Scrutiny(layout, self.director), Unpivot(layout)
        self._plan, batches = plan_filling(
            map(self._named, self.cleaner.batches()), layout, self._options.fill_down
        )
        for whole in filled(batches, self._plan, titles, layout):
            self._problems.ask(*unlabelled_first_row(layout, whole, self._options))
            batch = self.director.applied(whole)
            self._problems.ask(*scrutiny.questions(batch))
            self._kinds.take(batch)
            batch = _supplied(self.signs.applied(batch), layout, titles)
            if level := layout.companions.get(LEVEL):
                batch = batch.with_columns(levelled_material(level))
            for rows in unpivot.of(batch):
                if (frame := _without_empty(rows, layout, self._options, self._empty)).height:
                    yield frame
        self._problems.ask(*self._kinds.questions())

    def notes(self) -> Iterator[str]:
        """On what was passed over or filled in."""
        asides, unlabelled = self.cleaner.asides, self.cleaner.unlabelled
        tallies = {
            N_("Further tables, each under its own title, begin in rows: {rows}."): asides.titles.listed,
            N_(
                "These titles name no column, so their tables were read as part of the first: {rows}."
            ): asides.unread_titles,
            N_("Rows skipped as headers, summaries or remarks: {rows}."): asides.skipped,
            N_("Rows skipped as the mean, SD or sum of the rows above them: {rows}."): unlabelled.skipped,
            N_("Rows left out as asked: {rows}."): asides.left_out,
            N_("Rows left out by what their cells say: {rows}."): self.director.skipped,
            N_("Empty results skipped, in rows: {rows}."): self._empty,
        }
        yield from (_(text, rows=tally) for text, tally in tallies.items() if tally.count)
        if blanks := ", ".join(self._kinds.blanks):
            yield _("Read as ordinary results: {samples}. To mark blanks, add a column kind.", samples=blanks)
        if self._plan:
            yield _("Empty cells repeat the label above in: {columns}.", columns=", ".join(self._plan))

    def warnings(self) -> Iterator[str]:
        if (noted := self.cleaner.unlabelled.noted).count:
            yield _(
                "Rows read as results that may be the mean, SD or sum of the rows above them: {rows}. "
                "If they are, label or delete them.",
                rows=noted,
            )

    def _named(self, batch: pl.DataFrame) -> pl.DataFrame:
        layout = self.layout
        if YEAR in layout.companions:
            batch = batch.with_columns(whole_date(layout.fields["date"], layout.companions))
        return batch.rename({cell(heading.index): name for name, heading in layout.fields.items()})


def refuse_split_numbers(layout: Layout, problems: Problems) -> None:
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
    texts = {name: _text(text) for name, text in {**layout.stated, **layout.given}.items()}
    if titles.changes:
        texts |= {name: titles.stated(name) for name in layout.stated}
    # A column that only some cells give by their meaning may have none of them in this batch.
    texts = {name: _text(None) for item in layout.directions for name in item.labels} | texts
    constants = [
        (pl.col(name).fill_null(text) if name in batch.columns else text).alias(name)
        for name, text in texts.items()
    ]
    units = [
        _text(heading.unit).alias(stated_unit(name))
        for name, heading in layout.fields.items()
        if heading.unit and layout.matcher.columns[name].in_unit
    ]
    return batch.with_columns(*constants, *units)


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
