"""A file's decimal mark and order of day and month, decided from all of its rows."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date

import polars as pl

from labledger.errors import FileError, Problem
from labledger.reading.columns import ORIGIN, ROW, Type
from labledger.reading.formats.concealment import Concealment
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.options import ReadOptions
from labledger.reading.questions import Answer, Cell, Question, ask
from labledger.reading.report import Report
from labledger.reading.values.cell_types import Conventions
from labledger.reading.values.dates import DATE_CELL, DAY_AND_TIME, in_order, readings_of
from labledger.reading.values.marks import STORED_NUMBER
from labledger.reading.values.numbers import Use, marks_in, use_of
from labledger.reading.values.suspect_dates import may_be_half_swapped, may_be_year_first, swapped
from labledger.translations import _, current_language

_THOUSANDS = {"point": ",", "comma": ".", "either": ""}
_MARK_NAMES = {".": "point", ",": "comma"}
_SHORT_DAY = r"^[0-9]{2}[./][0-9]{1,2}[./][0-9]{2}($|\s)"


def heading_of(layout: Layout, name: str, origin: str | None = None) -> str:
    """The header that the user sees over a column's cell."""
    if name in layout.fields:
        return layout.fields[name].shown
    if layout.value and name == layout.value.name and layout.parts:
        return origin or layout.parts[0].heading.shown
    return origin if origin and any(name in part.labels for part in layout.parts) else name


class Evidence:
    """Each witness is a cell, kept as a problem whose cause is the cell's text."""

    def __init__(self, file: str, options: ReadOptions, report: Report) -> None:
        self._file, self._options, self._report = file, options, report
        self._marks: dict[tuple[str, Use], Problem] = {}
        self._orders: dict[frozenset[str], Problem] = {}
        self._doubtful_days: list[tuple[dict[str, date], Problem]] = []
        self._short_days: dict[str, Problem] = {}
        self._places: dict[tuple[str | None, str | None], int] = {}
        self._sheet_days: dict[str, Problem] = {}
        self._concealment = Concealment()
        self._hundreds = False
        self._comma_country = report.separator == ";"

    def take(self, frame: pl.DataFrame, layout: Layout) -> None:
        if any(re.search("[а-яА-Я]", heading.title) for heading in layout.header.headings):
            self._comma_country = True
        self._places |= {(layout.grid.sheet, item.shown): item.index for item in layout.header.headings}
        self._concealment.take(layout.grid, frame[ROW], {heading.index for heading, _name in layout.used})
        if "date" in frame.columns and not (layout.grid.delimited or self._options.swap_dates):
            self._take_sheet_days(frame, layout)
        for name, column in layout.matcher.columns.items():
            if name in frame.columns and column.is_numeric and not self._options.decimal:
                self._take_numbers(frame, name, layout)
            elif name in frame.columns and column.type is Type.DATE and not self._options.date_order:
                self._take_days(frame, name, layout)

    def conventions(self) -> Conventions:
        problems: list[Problem] = []
        decimal = self._report.decimal = self._options.decimal or self._decimal(problems)
        self._report.date_order = self._options.date_order or self._date_order(problems)
        order = self._report.date_order or "dmy"
        if not (problems or self._options.date_order) and self._year_first(order):
            witness = next(iter(self._short_days.values()))
            problems.append(self._which_order(witness, [order, "ymd"]))
        if problems := problems or self._half_swapped(order):
            raise FileError(problems)
        for warning in self._concealment.warnings():
            self._report.note(warning)
            self._report.warnings.append(warning)
        grouping = self._options.decimal or any(use is Use.GROUPING for _mark, use in self._marks)
        thousands = _THOUSANDS[decimal] if grouping else ""
        return Conventions(thousands, self._report.date_order, self._options.swap_dates == "yes")

    def _witnesses(self, frame: pl.DataFrame, name: str, like: pl.Expr, layout: Layout) -> list[Problem]:
        """The first cell of each form that `like` gives."""
        origin = pl.col(ORIGIN) if ORIGIN in frame.columns else pl.lit(None)
        firsts = frame.select(pl.col(name), pl.col(ROW), origin.alias(ORIGIN)).drop_nulls(name)
        firsts = firsts.filter(pl.col(name).is_first_distinct()).filter(like.is_first_distinct())
        return [
            Problem(self._file, text, row, heading_of(layout, name, heading), layout.grid.sheet)
            for text, row, heading in firsts.iter_rows()
        ]

    def _take_numbers(self, frame: pl.DataFrame, name: str, layout: Layout) -> None:
        cells = pl.col(name)
        if self._report.separator != ";" and not frame[name].str.contains(",", literal=True).any():
            # Without a comma only the points matter, and one cell of each sort shows them.
            typed = ~cells.str.starts_with(STORED_NUMBER) & cells.str.contains(r"\.[0-9]")
            either = cells.str.contains(r"(^|[^0-9])[1-9][0-9]{0,2}\.[0-9]{3}($|[^0-9])")
            frame, shape = frame.filter(typed), either
        else:
            frame = frame.filter(~cells.str.starts_with(STORED_NUMBER))
            shape = cells.str.replace_many(list("23456789"), ["1"] * 8).str.replace_all("1[01]{4,}", "11111")
        for witness in self._witnesses(frame, name, shape, layout):
            self._hundreds |= bool(re.fullmatch("[1-9][0-9]{2}", witness.cause))
            for use in marks_in(witness.cause):
                self._marks.setdefault(use, witness)

    def _take_days(self, frame: pl.DataFrame, name: str, layout: Layout) -> None:
        distinct = frame[name].unique()
        self._comma_country |= distinct.str.contains(r"^[0-9]{2}\.[0-9]{2}\.[0-9]{2}").any()
        if not distinct.str.contains(rf"(^|\s)[0-9]{{1,2}} ?[-/]|{_SHORT_DAY}").any():
            return
        day = pl.col(name).str.extract_groups(DAY_AND_TIME).struct.field("day")
        for witness in self._witnesses(frame.with_columns(day.alias(name)), name, pl.col(name), layout):
            if re.match(_SHORT_DAY, witness.cause):
                self._short_days.setdefault(witness.cause, witness)
            if readings := readings_of(witness.cause):
                self._orders.setdefault(frozenset(readings), witness)
                if len(set(readings.values())) > 1 and len(self._doubtful_days) < 1000:
                    self._doubtful_days.append((readings, witness))

    def _take_sheet_days(self, frame: pl.DataFrame, layout: Layout) -> None:
        day = pl.col("date").str.extract(r"^([0-9]+[-./][0-9]+[-./][0-9]+)")
        for witness in self._witnesses(frame.with_columns(date=day), "date", pl.col("date"), layout):
            self._sheet_days.setdefault(witness.cause, witness)

    def _half_swapped(self, order: str) -> list[Problem]:
        left = {day: one for text, one in self._sheet_days.items() if (day := in_order(text, order))}
        converted = {}
        for text in (text for text in self._sheet_days if left and re.match(DATE_CELL, text)):
            with suppress(ValueError):
                converted[date.fromisoformat(text)] = self._sheet_days[text]
        if not may_be_half_swapped(converted, left):
            return []
        day = next(day for day in converted if swapped(day) != day)
        text = _(
            "Some dates are text, as “{text}”, and a spreadsheet may have swapped day and month in the"
            " others. Which day is meant in row {row}?",
            text=next(iter(left.values())).cause,
            row=converted[day].row,
        )
        answers = [
            Answer(_in_words(swapped(day)), ReadOptions(swap_dates="yes")),
            Answer(_in_words(day), ReadOptions(swap_dates="no")),
        ]
        return [self._ask(text, converted[day], answers)]

    def _decimal(self, problems: list[Problem]) -> str:
        # 998 beside 1.002, between semicolons, may well be a thousand and two.
        usual = {".": not (self._report.separator == ";" and self._hundreds), ",": self._comma_country}
        uses = {mark: use_of(mark, self._marks, usual=usual[mark]) for mark, _use in self._marks}
        for mark, use in uses.items():
            witness = self._marks.get((mark, Use.EITHER))
            if witness and use is Use.EITHER and not problems:
                problems.append(self._which_mark(mark, witness))
            elif witness and use is Use.GROUPING:
                self._report.note(
                    _("In “{text}” the mark was read as grouping thousands.", text=witness.cause)
                )
            elif witness and mark == "," and (mark, Use.DECIMAL) not in self._marks:
                self._report.note(
                    _("In “{text}” the comma was read as the decimal mark.", text=witness.cause)
                )
        return _decimal_name(uses)

    def _which_mark(self, mark: str, witness: Problem) -> Question:
        own, other = _MARK_NAMES[mark], _MARK_NAMES["." if mark == "," else ","]
        both = any(seen != mark and use is Use.DECIMAL for seen, use in self._marks)
        answers = [
            Answer(_("it is the decimal mark"), ReadOptions(decimal="either" if both else own)),
            Answer(_("it groups thousands"), ReadOptions(decimal=other)),
        ]
        return self._ask(_("What is the mark in “{text}”?", text=witness.cause), witness, answers)

    def _year_first(self, order: str) -> list[str]:
        return ["ymd"] if order != "ymd" and may_be_year_first(self._short_days, order) else []

    def _which_order(self, witness: Problem, orders: Iterable[str]) -> Question:
        days = {order: day for order in orders if (day := in_order(witness.cause, order))}
        answers = [Answer(_in_words(day), ReadOptions(date_order=order)) for order, day in days.items()]
        return self._ask(_("Which day is “{text}”?", text=witness.cause), witness, answers)

    def _ask(self, text: str, witness: Problem, answers: Sequence[Answer]) -> Question:
        index = self._places.get((witness.sheet, witness.column))
        cells = [Cell(witness.row, index, witness.cause)] if witness.row and index is not None else []
        return ask(replace(witness, cause=text), answers, cells)

    def _date_order(self, problems: list[Problem]) -> str | None:
        if not self._orders:
            return None
        possible = frozenset.intersection(*self._orders)
        if not possible:
            first, second = _rivals(list(self._orders.items()))
            cause = _(
                "“{text}” and “{other}” in row {row} have day and month in different orders.",
                text=second.cause,
                other=first.cause,
                row=first.row,
            )
            problems.append(replace(second, cause=cause))
            return None
        for readings, witness in self._doubtful_days:
            if len({readings[order] for order in possible}) > 1:
                problems.append(self._which_order(witness, sorted({*possible, *self._year_first("dmy")})))
                return None
        order = min(possible)
        for readings, witness in self._doubtful_days[:1]:
            text, day = witness.cause, readings[order]
            self._report.note(
                _("“{text}” was read as {day}, like the file's other dates.", text=text, day=day)
            )
        return order


def _in_words(day: date) -> str:
    from babel.dates import format_date  # slow to import, and seldom needed

    return format_date(day, "d MMMM y", current_language())


def _decimal_name(uses: dict[str, Use]) -> str:
    decimal = [mark for mark, use in uses.items() if use is not Use.GROUPING]
    if len(decimal) == 1:
        return _MARK_NAMES[decimal[0]]
    return "either" if decimal else "comma" if "." in uses else "point"


def _rivals(orders: Sequence[tuple[frozenset[str], Problem]]) -> tuple[Problem, Problem]:
    pairs = [(a, b) for place, a in enumerate(orders) for b in orders[place + 1 :]]
    first, second = min(pairs, key=lambda pair: len(pair[0][0] & pair[1][0]))
    return first[1], second[1]
