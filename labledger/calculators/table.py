"""A file as a calculator needs it: numbers that were measured, all in one unit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from labledger.errors import FileError, InputError, Problem
from labledger.reading import limits
from labledger.reading.columns import Column, Type
from labledger.reading.options import ReadOptions
from labledger.reading.reader import read_file
from labledger.reading.rows import Row
from labledger.reading.source import Input
from labledger.reading.vocabulary import column
from labledger.translations import N_, _
from labledger.units import same_unit


@dataclass(frozen=True)
class CalculationTable:
    """`rows` are without blanks, and without the `censored` results that were left out."""

    rows: list[Row]
    censored: list[Row]
    notes: list[str]


def read_for_calculation(
    source: Input,
    columns: Sequence[Column],
    *,
    options: ReadOptions | None = None,
    name: str | None = None,
    keep_censored: bool = False,
) -> CalculationTable:
    measured = any(declared.type is Type.VALUE for declared in columns)
    wanted = with_context(columns)
    added = wanted[len(columns) :]
    reading = read_file(source, wanted, options=options, name=name)
    rows, notes = reading.rows(), list(reading.report.notes)
    if any(extra.name == "kind" for extra in added):
        rows = _without(rows, [row for row in rows if _is_blank(row)], N_("Blanks left out: {count}."), notes)
    censored = [] if keep_censored else [row for row in rows if row.censored]
    rows = _without(rows, censored, N_("Censored results left out: {count}."), notes)
    if not rows:
        raise InputError(_("{file}: there is no result to calculate from.", file=reading.name))
    if any(declared.type is Type.UNIT for declared in reading.columns) and measured:
        rows = _in_one_unit(rows, columns, notes)
    return CalculationTable(rows, censored, notes)


def with_context(columns: Sequence[Column]) -> list[Column]:
    """Results are read with their unit and kind, whether or not the calculator names those."""
    names = {declared.name for declared in columns}
    measured = any(declared.type is Type.VALUE for declared in columns)
    # Any word may stand in a calculator's `kind` column: only a blank matters here.
    context = [column("unit"), replace(column("kind"), type=Type.TEXT)] if measured else []
    return [*columns, *(extra for extra in context if extra.name not in names)]


def _is_blank(row: Row) -> bool:
    return (row.optional_text("kind") or "").casefold() in ("blank", *column("kind").choices["blank"])


def _without(rows: list[Row], left_out: list[Row], note: str, notes: list[str]) -> list[Row]:
    if left_out:
        notes.append(_(note, count=len(left_out)))
    gone = set(map(id, left_out))
    return [row for row in rows if id(row) not in gone]


def _in_one_unit(rows: list[Row], columns: Sequence[Column], notes: list[str]) -> list[Row]:
    units = list(dict.fromkeys(filter(None, (row.optional_text("unit") for row in rows))))
    if all(same_unit(unit, units[0]) for unit in units):
        return rows
    scaled = [item.name for item in columns if item.in_unit]
    converted = []
    problems: list[Problem] = []
    for row in rows:
        try:
            converted.append(row.in_unit(units[0], scaled))
        except FileError as error:
            problems += error.problems
        except InputError as error:
            problems.append(row.problem("unit", str(error)))
    if problems:
        raise FileError(problems[: limits.LISTED_PROBLEMS], max(0, len(problems) - limits.LISTED_PROBLEMS))
    notes.append(_("All results were converted to {unit}.", unit=units[0]))
    return converted
