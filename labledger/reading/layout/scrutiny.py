"""Reading every column to its end for what would change the meaning of the results, and asking about it."""

import re
from collections.abc import Iterator

import polars as pl

from labledger.reading.columns import ROW
from labledger.reading.formats.grid import cell
from labledger.reading.layout.asking import AS_WRITTEN, skipping
from labledger.reading.layout.companions import LEVEL, SERIES, companion, pools_levels
from labledger.reading.layout.directions import Director
from labledger.reading.layout.headings import Heading
from labledger.reading.layout.missing import is_plain
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.layout.wide import is_day
from labledger.reading.options import ReadOptions
from labledger.reading.questions import Answer, Question
from labledger.reading.values.marks import STORED_NUMBER
from labledger.reading.vocabulary import KNOWN
from labledger.translations import _
from labledger.units import is_known, same_unit

_PLACEHOLDER = rf"^{STORED_NUMBER}?-9{{3,6}}(?:[.,](?:0+|9+|25))?$"
_UNIT = r"^(?:[^0-9/]{1,8}/[^/]{1,10}|%|‰|pp[mbt])$"
_DATE = (
    r"^(?:[0-9]{1,4}[-./][0-9]{1,2}[-./][0-9]{2}|[0-9]{1,2}[- ]\p{L}{3,9}[- ][0-9]{2}"
    r"|\p{L}{3,9} [0-9]{1,2}, )"
)
_OTHER_UNITS = r"(?i)recov|rsd|limit|spike|mass\b|weight|volume|извлеч|предел|навеск"
_MASS_OR_WAVELENGTH = r"\d{1,3}|\d{3}[.,]\d+"
_REJECTION = "(?i)rjct|reject(ed)?|брак"
_YES = rf"(?i)^{STORED_NUMBER}?(?:true|yes|y|x|1|да|истина)$"
_TRIED = 20


class Scrutiny:
    """Takes a table's batches, with their fields under the columns' own names."""

    def __init__(self, layout: Layout, director: Director) -> None:
        self._layout, self._director, self._asker = layout, director, layout.asker
        self._unused = [item for item in layout.unused if item.told is None] if layout.parts else []
        own = {*layout.fields, *(name for part in layout.parts for name in part.labels)}
        self._wants_date = "date" in layout.present - own
        has_unit = "unit" in own or all(part.unit for part in layout.parts)
        self._wants_unit = "unit" in layout.matcher.columns and not has_unit
        self._level = (
            companion(LEVEL, self._unused) if layout.holds_results and "study" not in layout.present else None
        )
        self._levels: set[tuple[str | None, ...]] = set()
        error = layout.fields.get("error")
        self._error = error if error and error.told is None and len(layout.parts) == 1 else None

    def questions(self, batch: pl.DataFrame) -> Iterator[Question]:
        results = {cell(part.heading.index): part.heading for part in self._layout.parts}
        for nines in batch.select(pl.col(list(results)).str.contains("-999", literal=True).any()):
            if nines[0]:
                yield from self._placeholders(batch, results[nines.name])
        for heading in self._unused:
            cells = batch[cell(heading.index)]
            if (
                self._wants_date
                and is_plain(heading, KNOWN["date"])
                and any(map(is_day, _some(cells, _DATE)))
            ):
                yield self._ask_date(heading)
            if (
                self._wants_unit
                and not re.search(_OTHER_UNITS, heading.title)
                and (unit := self._other_unit(cells))
            ):
                yield self._ask_unit(heading, unit)
            if re.fullmatch(_REJECTION, heading.title):
                yield from self._rejected(batch, heading)
        if self._level:
            yield from self._pooled_levels(batch, self._level)
        if self._error:
            yield from self._fault_codes(batch, self._error)

    def _placeholders(self, batch: pl.DataFrame, heading: Heading) -> Iterator[Question]:
        cells = batch[cell(heading.index)]
        for written in _some(cells, _PLACEHOLDER):
            if not self._director.confirms(heading, written):
                rows = batch[ROW].filter(cells == written).head(_TRIED).to_list()
                shown = written.removeprefix(STORED_NUMBER)
                text = _("Does {number} stand for a missing result?", number=shown)
                meanings = skipping() | {AS_WRITTEN: _("the number was measured")}
                yield self._asker.of_cells(text, heading, written, rows, meanings, propose=True)

    def _rejected(self, batch: pl.DataFrame, heading: Heading) -> Iterator[Question]:
        cells = batch[cell(heading.index)]
        for written in _some(cells, _YES):
            rows = batch[ROW].filter(cells == written).head(_TRIED).to_list()
            text = _(
                "The column “{header}” marks some rows as rejected. Leave them out?", header=heading.shown
            )
            meanings = skipping() | {AS_WRITTEN: _("the number was measured")}
            yield self._asker.of_cells(text, heading, written, rows, meanings, propose=True)

    def _ask_date(self, heading: Heading) -> Question:
        text = _("The column “{header}” holds dates. Are they those of the results?", header=heading.shown)
        answers = [self._asker.mapping(_("yes"), heading, "date"), self._asker.leave_out(heading)]
        dated = [item for item in self._unused if any(item.cells) and item.holds(is_day)]
        plain = dated == [heading]
        return self._asker.of_columns(
            text, [heading], answers, propose=plain and "date" in self._layout.stated
        )

    def _other_unit(self, cells: pl.Series) -> str | None:
        supplied = {**self._layout.stated, **self._layout.given}.get("unit", "")
        units = filter(is_known, _some(cells, _UNIT))
        return next((unit for unit in units if not (supplied and same_unit(unit, supplied))), None)

    def _ask_unit(self, heading: Heading, unit: str) -> Question:
        text = _(
            "Is “{unit}” in the column “{header}” the unit of the results?", unit=unit, header=heading.shown
        )
        answers = [self._asker.mapping(_("yes"), heading, "unit"), self._asker.leave_out(heading)]
        return self._asker.of_columns(text, [heading], answers)

    def _pooled_levels(self, batch: pl.DataFrame, heading: Heading) -> Iterator[Question]:
        series = [name for name in SERIES if name in self._layout.fields]
        self._levels |= set(batch.select(*series, cell(heading.index)).unique().head(1_000).rows())
        if pools_levels(self._levels):
            text = _("One material has several levels in “{header}”. Are they apart?", header=heading.shown)
            apart = self._asker.mapping(_("each level is a material of its own"), heading, LEVEL)
            yield self._asker.of_columns(
                text, [heading], [apart, self._asker.leave_out(heading)], propose=True
            )

    def _fault_codes(self, batch: pl.DataFrame, heading: Heading) -> Iterator[Question]:
        """Whole numbers or words under “Errors”, or whole numbers far above a result that has decimals."""
        errors = batch["error"].drop_nulls()
        if errors.str.contains("[0-9][.,][0-9]").any():
            self._error = None
            return
        error, value = (
            pl.col(name).str.strip_prefix(STORED_NUMBER).str.replace(",", ".").cast(pl.Float64, strict=False)
            for name in ("error", cell(self._layout.parts[0].heading.index))
        )
        plural = re.fullmatch("(?i)errors|ошибки", heading.title)
        absurd = batch.select(((error > 10 * value.abs()) & (value % 1 > 0)).any()).item()
        if len(errors) and (plural or absurd):
            text = _(
                "Does “{header}” hold the errors of the results, or codes of faults?", header=heading.shown
            )
            errors_answer = self._asker.mapping(_("the errors of the results"), heading, "error")
            yield self._asker.of_columns(
                text, [heading], [self._asker.leave_out(heading), errors_answer], propose=absurd
            )


def unlabelled_first_row(layout: Layout, batch: pl.DataFrame, options: ReadOptions) -> Iterator[Question]:
    """Under a row of analytes, numbers with no label may be their masses or wavelengths."""
    labels = [name for name in layout.fields if layout.matcher.columns[name].is_label]
    row, lines = batch[ROW][0], layout.header.lines
    if not (labels and lines and layout.has_analytes_across and row == layout.header.last_row + 1):
        return
    bare = batch.head(2).select(pl.all_horizontal(pl.col(labels).is_null())).to_series().to_list()
    if bare == [True, False] and not layout.kept.holds(row) and options.header_rows is None:
        shown = " ".join(batch[cell(part.heading.index)][0] or "" for part in layout.parts).replace(
            STORED_NUMBER, ""
        )
        if not all(re.fullmatch(_MASS_OR_WAVELENGTH, text) for text in shown.split()):
            return
        header = Answer(_("a row of the header"), ReadOptions(header_rows=len(lines) + 1))
        text = _("The first row has no label. Does it hold results?")
        yield layout.asker.of_rows(text, {row: shown}, header)


def _some(cells: pl.Series, pattern: str) -> list[str]:
    return cells.filter(cells.str.contains(pattern)).unique(maintain_order=True).head(_TRIED).to_list()
