"""A batch of text cells as typed, checked rows. Bad rows go to the list of problems."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import polars as pl

from labledger.errors import Problem
from labledger.reading.columns import ORIGIN, ROW, SHEET, Column, Sign, Type
from labledger.reading.conventions import heading_of
from labledger.reading.kinds import EXPOSURE, TIME
from labledger.reading.layout import coverage
from labledger.reading.layout.cell_questions import as_question
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.layout.unpivoting import stated_unit
from labledger.reading.problems import Problems
from labledger.reading.values import cell_types
from labledger.reading.values.cell_types import CAUSE, Conventions
from labledger.reading.values.conditions import time_unit_in
from labledger.translations import _
from labledger.units import same_unit

_CHARACTERISTICS = (
    *("repeatability_sd", "intermediate_sd", "reproducibility_sd", "theta", "error"),
    *("repeatability_limit", "reproducibility_limit"),
)

Cause = str | Callable[[Mapping[str, Any]], str]


def frame_schema(columns: Sequence[Column]) -> dict[str, pl.DataType]:
    schema: dict[str, pl.DataType] = {ROW: pl.Int64(), SHEET: pl.String(), ORIGIN: pl.String()}
    for column in columns:
        schema |= column.schema
    return schema


class Batch:
    def __init__(
        self, cells: pl.DataFrame, layout: Layout, conventions: Conventions, problems: Problems
    ) -> None:
        self._layout, self._conventions, self._problems = layout, conventions, problems
        self._columns = layout.matcher.columns
        self._given = set(cells.columns)
        schema = frame_schema(list(self._columns.values()))
        absent = [pl.lit(None, kind).alias(name) for name, kind in schema.items() if name not in self._given]
        self._frame = cells.with_columns(absent).with_columns(
            pl.lit(layout.grid.sheet, pl.String).alias(SHEET)
        )
        self._bad: pl.Series | None = None
        self._unread: dict[str, pl.Series] = {}
        self._attached_error: pl.Series | None = None

    def checked(self, columns: Sequence[Column], kind: str | None) -> pl.DataFrame:
        for column in self._columns.values():
            if column.name in self._given:
                self._convert(column)
        self._attach_errors()
        self._cover_errors()
        self._settle_units()
        for column in self._columns.values():
            self._check(column)
        self._check_across_columns(kind)
        frame = self._frame.select(list(frame_schema(columns)))
        return frame if self._bad is None else frame.filter(~self._bad)

    def _refuse(self, where: pl.Expr | pl.Series, name: str, cause: Cause, *, askable: bool = False) -> None:
        mask = self._frame.select(where).to_series().fill_null(False)
        if not mask.any():
            return
        self._bad = mask if self._bad is None else self._bad | mask
        layout, rows = self._layout, self._frame.filter(mask)
        if name not in layout.fields and name in {**layout.stated, **layout.given}:
            rows = rows.head(1).with_columns(pl.lit(None).alias(ROW))
        self._problems.add_rows(
            rows,
            layout.grid.sheet,
            lambda row: (
                heading_of(layout, name, row[ORIGIN]),
                cause if isinstance(cause, str) else cause(row),
            ),
            (lambda row, problem: self._question(name, row, problem)) if askable else None,
        )

    def _question(self, name: str, row: Mapping[str, Any], problem: Problem) -> Problem:
        return as_question(problem, self._layout, self._columns[name], row.get(f"{name}_written"))

    def _set(self, columns: Mapping[str, pl.Expr | pl.Series]) -> None:
        self._frame = self._frame.with_columns(values.alias(name) for name, values in columns.items())

    def _convert(self, column: Column) -> None:
        name, cells = column.name, self._frame[column.name]
        if column.is_numeric:
            parsed = cell_types.numbers(cells, column, self._conventions)
            self._keep_numbers(column, parsed)
        elif column.type is Type.DATE:
            parsed = cell_types.days(cells, self._conventions, self._layout.grid.epoch)
            self._set({name: parsed["day"], f"{name}_time": parsed["time"]})
        elif column is TIME:
            parsed = cell_types.times(cells)
            self._set({"date_time": parsed["time"].fill_null(self._frame["date_time"])})
        elif column.type in (Type.CHOICE, Type.FLAG):
            parsed = cell_types.choices(cells, column)
            self._set({name: parsed["choice"], f"{name}_written": cells})
        elif column is EXPOSURE:
            heading = self._layout.fields.get(name)
            if heading and (unit := time_unit_in(heading.told or "") or time_unit_in(heading.shown)):
                self._set({name: cells.str.replace(r"^(\W*[0-9.,]+)$", f"$1 {unit}")})
            return
        else:
            if column.type is not Type.TEXT and (faults := cell_types.label_faults(cells, column)):
                self._refuse(cells.is_in(list(faults)), name, lambda row: faults[row[name]])
            return
        self._unread[name] = parsed[CAUSE].is_not_null()
        self._set({f"{CAUSE} of fault": parsed[CAUSE]})
        self._refuse(self._unread[name], name, lambda row: self._with_advice(column, row), askable=True)

    def _with_advice(self, column: Column, row: Mapping[str, Any]) -> str:
        cause = str(row[f"{CAUSE} of fault"])
        if column.type is Type.VALUE and row[f"{column.name}_written"].startswith("#"):
            return f"{cause} {_('--skip-empty skips such results.')}"
        return cause

    def _keep_numbers(self, column: Column, parsed: pl.DataFrame) -> None:
        parts = ("number", "exact", "written", "censored")
        self._set({name: parsed[part] for name, part in zip(column.schema, parts, strict=False)})
        if parsed["unit"].count():
            unit = stated_unit(column.name)
            above = self._frame.get_column(unit, default=parsed["unit"])
            self._set({unit: parsed["unit"].fill_null(above)})
        if parsed["error"].count():
            self._attached_error = parsed["error"]

    def _attach_errors(self) -> None:
        """The error written in the value's own cell, as `a ± b`."""
        attached = self._attached_error
        if attached is None or "error" not in self._columns:
            return
        differs = pl.col("error") != attached.cast(pl.Float64)
        self._refuse(differs, "error", _("The error differs from the one after ± in the value."))
        exact = self._frame["error_exact"].fill_null(attached)
        self._set({"error_exact": exact, "error": exact.cast(pl.Float64)})

    def _cover_errors(self) -> None:
        """Δ = 1.96 U / k, where a coverage factor is given."""
        name = coverage.COVERAGE_FACTOR.name
        if name not in self._given:
            return
        from labledger.distributions import COVERAGE  # it loads SciPy, which other files do not need

        factor, error = pl.col(name), pl.col("error")
        usual = factor.is_between(coverage.LEAST, coverage.MOST)
        cause = _("A coverage factor is from {least} to {most}.", least=coverage.LEAST, most=coverage.MOST)
        self._refuse(error.is_not_null() & ~usual, name, cause)
        covered = pl.when(usual).then((error * COVERAGE / factor).round_sig_figs(12))
        exact = covered.cast(pl.String).fill_null(pl.col("error_exact"))
        self._set({"error_exact": exact, "error": covered.fill_null(error)})

    def _settle_units(self) -> None:
        """A unit in a number's header or cell supplies the row's unit, and must not contradict it."""
        if "unit" not in self._columns:
            return
        if "unit" in self._given:
            dashes = [text for text in self._frame["unit"].unique().drop_nulls() if not text.strip("-–—")]
            self._set({"unit": pl.col("unit").replace(dashes, None)} if dashes else {})
        stating = [name for name in self._columns if stated_unit(name) in self._frame.columns]
        for name in sorted(stating, key=lambda name: name in _CHARACTERISTICS):
            self._settle_unit(name)

    def _settle_unit(self, name: str) -> None:
        stated, unit = pl.col(stated_unit(name)), pl.col("unit")
        applies = pl.col(name).is_not_null() | pl.lit(self._columns[name].type is Type.VALUE)
        if name in _CHARACTERISTICS:
            applies &= ~self._relative(name, applies & stated.str.contains("%"))
        self._set({"unit": unit.fill_null(pl.when(applies).then(stated))})
        for own, common in self._frame.filter(applies).select(stated, unit).unique().drop_nulls().iter_rows():
            if not same_unit(own, common):
                cause = _("The number is in {own}, but the row's unit is {unit}.", own=own, unit=common)
                self._refuse(applies & (stated == own) & (unit == common), name, cause)

    def _relative(self, name: str, in_percent: pl.Expr) -> pl.Expr:
        """Where an error in % is, or may be, a share of the value. What only may be is refused."""
        stated, unit = pl.col(stated_unit(name)), pl.col("unit")
        if "basis" not in self._columns:
            doubtful = in_percent & unit.is_null()
            self._refuse(doubtful, name, _("% may be relative. If the value is in % too, give --set unit=%."))
            return doubtful
        doubtful = in_percent & pl.col("basis").is_null() & unit.ne_missing(stated)
        self._refuse(
            doubtful, name, _("% may be relative or absolute. Give --set basis=relative or absolute.")
        )
        return doubtful | (in_percent & pl.col("basis").eq_missing("relative"))

    def _empty(self, name: str) -> pl.Expr:
        empty = pl.col(name).is_null()
        return empty & ~pl.lit(self._unread[name]) if name in self._unread else empty

    def _check(self, column: Column) -> None:
        name = column.name
        if column.default is not None:
            self._set({name: pl.col(name).fill_null(column.default)})
        if column.required and self._frame[name].null_count():
            empty = self._empty(name)
            if column.type is Type.VALUE:
                empty &= pl.col(f"{name}_censored").is_null()
            self._refuse(empty, name, lambda row: _empty_cause(column, row), askable=True)
        if column.sign is Sign.POSITIVE:
            self._refuse(pl.col(name) <= 0, name, _("The number must be greater than zero."))
        elif column.sign is Sign.NOT_NEGATIVE:
            self._refuse(pl.col(name) < 0, name, _("The number must not be negative."))

    def _check_across_columns(self, kind: str | None) -> None:
        if kind == "results":
            undated = self._empty("date") & pl.col("study").is_null()
            cause = _("A result needs a date, unless it belongs to a study.")
            self._refuse(undated, "date", f"{cause} {_fill_advice('date')}")
        if {"valid_from", "valid_to"} <= self._given:
            reversed_days = pl.col("valid_from") > pl.col("valid_to")
            self._refuse(reversed_days, "valid_to", _("The end of validity comes before its start."))
        if {"range_min", "range_max"} <= self._given:
            empty_range = pl.col("range_min") >= pl.col("range_max")
            self._refuse(empty_range, "range_max", _("The range must end above its start."))


def _empty_cause(column: Column, row: Mapping[str, Any]) -> str:
    if column.type is Type.VALUE:
        text = row[f"{column.name}_written"]
        cause = _("“{text}” is not a number.", text=text) if text else _("The cell is empty.")
        return f"{cause} {_('--skip-empty skips such results.')}"
    if column.is_label:
        return f"{_('The cell is empty.')} {_fill_advice(column.name)}"
    return _("The cell is empty.")


def _fill_advice(name: str) -> str:
    return _("If it repeats the one above, give --fill-down {column}.", column=name)
