"""From a file's rows to a budget of uncertainty, or to limits of detection."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import polars as pl

from labledger.calculators.selection import refuse_mixture
from labledger.distributions import COVERAGE
from labledger.errors import FileError, InputError
from labledger.monitoring import Characteristics
from labledger.names import analyte_key
from labledger.reading import KINDS, Column, Row, column
from labledger.reading.vocabulary import factor
from labledger.translations import _
from labledger.uncertainty import (
    Budget,
    DetectionLimits,
    Deviation,
    Records,
    Source,
    Spread,
    assigned_uncertainty,
    duplicates_sd,
    evidence,
    limits_from_blanks,
)
from labledger.uncertainty.controls import Period
from labledger.uncertainty.notes import Code, Note
from labledger.uncertainty.ranges import budget_of, of_control, of_round
from labledger.uncertainty.terms import COVERAGE_FACTOR
from labledger.units import same_unit

# What a `Selection` reads further. With `kind` among them, the rows marked as blanks are kept.
RUN_COLUMNS: Sequence[Column] = tuple(factor(name, required=False) for name in ("date", "run"))
BLANK_COLUMNS = (*RUN_COLUMNS, replace(column("kind"), default="blank"))
ROUND_COLUMNS = tuple(
    replace(one, required=one.name in ("value", "assigned_value"))
    for one in KINDS["proficiency"].columns
    if one.name not in ("lab", "method", "date")
)


def calculated_budget(
    controls: Sequence[Row] = (),
    *,
    relative: bool = True,
    replicates: int = 1,
    reference: float | None = None,
    reference_uncertainty: float | None = None,
    u_rw: float | None = None,
    duplicates: Sequence[Row] = (),
    rounds: Sequence[Row] = (),
    recoveries: Sequence[float] = (),
    u_added: float | None = None,
) -> Budget:
    """`reference_uncertainty` is U with k = 2. `u_rw` stands for a control's SD; recoveries are in %."""
    if (reference is None) != (reference_uncertainty is None) or (reference is not None and not controls):
        raise InputError(_("A reference value needs its uncertainty, and the results measured on it."))
    if replicates < 1 or any(one is not None and one <= 0 for one in (reference_uncertainty, u_rw, u_added)):
        raise InputError(_("The number must be greater than zero."))
    if recoveries and not relative:
        raise InputError(_("Recoveries give only a relative budget."))
    if not relative:
        _require_one_unit([*controls, *duplicates, *rounds])
    pieces = list(_of_controls(controls, relative, replicates, reference, reference_uncertainty))
    if u_rw:
        pieces = [Spread(Source.GIVEN, u_rw), *(one for one in pieces if not isinstance(one, Spread))]
    pieces += _of_duplicates(duplicates, relative, replicates)
    analytes = {
        analyte_key(name) for row in (*controls, *duplicates) if (name := row.optional_text("analyte"))
    }
    if analytes:
        rounds = [row for row in rounds if analyte_key(row.optional_text("analyte") or "") in {*analytes, ""}]
    refuse_mixture(rounds, ["analyte"])  # the results name none, and so cannot choose
    pieces += (of_round(_round(row), relative) for row in rounds)
    pieces += (
        Deviation(Source.SPIKES, found - 100, u_added, str(number), 100.0, found)
        for number, found in enumerate(recoveries, 1)
    )
    return budget_of(pieces, relative=relative)


def calculated_limits(rows: Sequence[Row], *, replicates: int = 1, subtracted: int = 0) -> DetectionLimits:
    """Where the file marks kinds of result, only its blanks are used."""
    blanks = [row for row in rows if row.text("kind") == "blank"]
    if not blanks:
        raise InputError(_("The file marks no result as a blank."))
    refuse_mixture(blanks, ["analyte", "material"])
    return limits_from_blanks(
        _results(blanks), date.min, date.max, replicates=replicates, subtracted=subtracted
    )


def _results(rows: Sequence[Row]) -> pl.DataFrame:
    """Each run is a day of its own, and a result's id is its row. With no date or run, each row is a run."""
    runs: dict[object, int] = {}
    listed = []
    for row in rows:
        day = date.fromordinal(runs.setdefault(_run_of(row) or (row.sheet, row.row), len(runs) + 1))
        sign = row.cells.get("value_censored")
        listed.append((row.row, day, row.cells["value"], bool(sign), sign == ">"))
    schema: Any = {"id": pl.Int64, "day": pl.Date, "value": pl.Float64, "censored": bool, "above": bool}
    return pl.DataFrame(listed, schema, orient="row")


def _run_of(row: Row) -> tuple[str | None, ...] | None:
    labels = row.optional_text("date"), row.optional_text("run")
    return labels if any(labels) else None


def _of_controls(
    rows: Sequence[Row], relative: bool, replicates: int, reference: float | None, expanded: float | None
) -> Iterator[Spread | Deviation | Note]:
    if not rows:
        return
    refuse_mixture(rows, ["analyte", "material"])
    name = rows[0].optional_text("material") or _("Control sample")
    about = {"series_id": 1, "subject": 1, "material": name, "dependent": False, "foreign_reference": False}
    known = Characteristics()
    if expanded:
        error = COVERAGE * expanded / COVERAGE_FACTOR
        known = Characteristics(
            references=pl.DataFrame({"reference": [reference], "reference_error": [error]})
        )
    records = Records(series=pl.DataFrame([about]), results=_results(rows), characteristics=known)
    period = Period.of(records.results, date.min, date.max)
    (found,) = evidence.controls(period, evidence.Placing(records, date.max)).to_dicts()
    yield from of_control(found, relative, replicates)
    if period.suspects.height:
        yield Note(Code.MISTYPED_ROWS, ", ".join(map(str, period.suspects["id"].sort())))


def _of_duplicates(rows: Sequence[Row], relative: bool, replicates: int) -> Iterator[Spread | Note]:
    refuse_mixture(rows, ["analyte"])
    samples = defaultdict(list)
    for row in rows:
        samples[row.text("sample"), _run_of(row)].append(row)
    if odd := [found[0] for found in samples.values() if len(found) != 2]:
        raise FileError([odd[0].problem("sample", _("A sample of duplicates needs exactly two results."))])
    if censored := sum(bool(row.censored) for row in rows):
        yield Note(Code.CENSORED_SAMPLES, count=censored)
    pairs = [
        (one.number("value"), other.number("value"))
        for one, other in samples.values()
        if not (one.censored or other.censored)
    ]
    if pairs:
        sd = duplicates_sd([(float(one), float(other)) for one, other in pairs], relative=relative)
        yield Spread(Source.DUPLICATES, sd / replicates**0.5, len(pairs), len(pairs))


def _round(row: Row) -> dict[str, Any]:
    cells = row.cells
    u_assigned = assigned_uncertainty(
        expanded=cells["assigned_error"],
        reproducibility_sd=cells["reproducibility_sd"],
        participants=cells["participants"],
        robust=bool(cells["robust"]),
        percent_of=cells["assigned_value"] if cells["basis"] == "relative" else None,
    )
    name = row.optional_text("round") or _("Row {row}", row=row.row)
    figures = {"value": cells["value"], "assigned": cells["assigned_value"], "u_assigned": u_assigned}
    return {"name": name, "dependent": False, **figures}


def _require_one_unit(rows: Sequence[Row]) -> None:
    units = list(dict.fromkeys(filter(None, (row.optional_text("unit") for row in rows))))
    if not all(same_unit(unit, units[0]) for unit in units):
        raise InputError(
            _("An absolute budget needs one unit in all its files, not {units}.", units=", ".join(units))
        )
