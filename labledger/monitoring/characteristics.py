"""Which attestation, reference value and chart limits are in force for a series on a day."""

from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

import numpy as np
import polars as pl

from labledger.errors import InputError
from labledger.monitoring.derivation import derived
from labledger.monitoring.groups import Flags
from labledger.monitoring.history import completed
from labledger.precision.sums import Floats
from labledger.translations import _
from labledger.units import convert_figure

ERROR_FIGURES = (
    *("repeatability_sd", "intermediate_sd", "reproducibility_sd", "theta", "error"),
    *("repeatability_limit", "reproducibility_limit"),
)
RANGE_ENDS = ("range_min", "range_max")

_PERIOD = {"series_id": pl.Int64(), "valid_from": pl.Date(), "valid_to": pl.Date()}
_ATTESTATIONS = pl.Schema(
    _PERIOD
    | {"attestation_id": pl.Int64(), "relative": pl.Boolean(), "replicates": pl.Int64()}
    | dict.fromkeys((*RANGE_ENDS, *ERROR_FIGURES), pl.Float64())
)
_REFERENCES = pl.Schema(_PERIOD | dict.fromkeys(("reference", "reference_error"), pl.Float64()))
_LIMITS = pl.Schema(
    _PERIOD
    | {"limits_id": pl.Int64(), "rule_set": pl.String()}
    | dict.fromkeys(("centre", "intermediate_sd", "repeatability_sd"), pl.Float64())
)


@dataclass(frozen=True)
class Attested:
    """An attestation at one level: every figure is absolute, and in the unit that was asked for.

    σ_r and σ_R come from the limits where only those are printed. `control_sd` is the σ_I of one replicate
    that tests and charts use, and `derived` holds the codes of each `Derivation` behind it and σ_r.
    """

    attestation_id: int
    valid_from: date
    valid_to: date | None
    range_min: float | None
    range_max: float | None
    repeatability_sd: float | None
    intermediate_sd: float | None
    reproducibility_sd: float | None
    theta: float | None
    error: float | None
    document: str | None
    repeatability_limit: float | None = None
    reproducibility_limit: float | None = None
    replicates: int | None = None
    control_sd: float | None = None
    control_from: str | None = None
    derived: str | None = None
    percent: float | None = None


@dataclass(frozen=True)
class Characteristics:
    """Dated rows for each series, in its unit. An absent column is null, and a null date is open.

    `unconvertible` lists the series that have an attestation in a unit of another quantity;
    a reference value in such a unit is null.
    """

    attestations: pl.DataFrame = field(default_factory=_ATTESTATIONS.to_frame)
    references: pl.DataFrame = field(default_factory=_REFERENCES.to_frame)
    limits: pl.DataFrame = field(default_factory=_LIMITS.to_frame)
    unconvertible: tuple[int, ...] = ()

    def attested(
        self, series: pl.Series, days: pl.Series, levels: pl.Series, nominal: pl.Series | None = None
    ) -> pl.DataFrame:
        """The attestation in force for each day and level, with a relative figure scaled to the level.

        A level on the border of two ranges belongs to the lower; an unknown level is in every range.
        A `nominal` level, where there is one, chooses the range instead.
        `percent` is `control_sd` in % of the level, where the attestation is relative.
        """
        placed = levels if nominal is None else nominal.fill_null(levels)
        found = _in_force(self._attestations, series, days, placed).with_columns(level=levels.abs())
        # A percentage of a zero level says nothing.
        scale = pl.when(~pl.col("relative")).then(1.0).when(pl.col("level") > 0).then(pl.col("level") / 100)
        return found.with_columns(pl.col(*ERROR_FIGURES, "control_sd") * scale).drop("level", "relative")

    def reference(self, series: pl.Series, days: pl.Series) -> pl.DataFrame:
        """Of several values in force, the one that began last. One in another quantity is an error."""
        found = _in_force(self._references, series, days)
        if found["reference"].null_count() > found["reference_error"].null_count():
            raise InputError(_("The reference value's unit cannot be converted to the unit of the series."))
        return found

    def nominal(self, runs: pl.DataFrame) -> pl.Series:
        """The reference value of each run of a control, if it has one that can be used."""
        found = _in_force(self._references, runs["series_id"], runs["day"])["reference"]
        return found.set(runs["routine"], None)

    def recorded_limits(self, series: pl.Series, days: pl.Series) -> pl.DataFrame:
        """Of the acts that have begun, the one recorded last."""
        return _in_force(self._limits, series, days)

    @cached_property
    def _attestations(self) -> pl.DataFrame:
        numbered = pl.int_range(1, pl.len() + 1)
        rows = completed(self.attestations, _ATTESTATIONS, relative=pl.lit(False), attestation_id=numbered)
        rows = derived(rows).with_columns(percent=pl.when("relative").then("control_sd"))
        return rows.sort("range_max", "attestation_id", descending=[False, True], nulls_last=True)

    @cached_property
    def _references(self) -> pl.DataFrame:
        rows = completed(self.references, _REFERENCES, reference_error=pl.lit(0))
        return rows.sort("valid_from", "reference_error", descending=[True, False], nulls_last=True)

    @cached_property
    def _limits(self) -> pl.DataFrame:
        rows = completed(self.limits, _LIMITS, limits_id=pl.int_range(1, pl.len() + 1))
        return rows.sort("limits_id", descending=True)


def in_unit(rows: pl.DataFrame, columns: tuple[str, ...]) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows with `columns` converted from `unit` to `target_unit`, and the rows that cannot be.

    Where either unit is not given, the two are taken to be the same.
    """
    differs = (pl.col("unit") != pl.col("target_unit")).fill_null(False)
    converted, refused = [rows.filter(~differs)], [rows.clear()]
    for (source, target), part in rows.filter(differs).group_by("unit", "target_unit"):
        figures = {figure for name in columns for figure in part[name].drop_nulls()}
        try:
            new = {figure: convert_figure(figure, source, target) for figure in figures}
        except InputError:
            refused.append(part)
        else:
            converted.append(part.with_columns(pl.col(columns).replace(new)))
    return pl.concat(converted), pl.concat(refused)


def holding_level(attestations: pl.DataFrame, level: float | None) -> pl.DataFrame:
    low, high = (_numbers(attestations[end]) for end in RANGE_ENDS)
    return attestations.filter(_within(_numbers(pl.Series([level], dtype=pl.Float64)), low, high))


def _within(figures: Floats, low: Floats, high: Floats) -> Flags:
    """An unknown figure or end excludes nothing."""
    return ~((figures < low) | (figures > high))


def _numbers(figures: pl.Series) -> Floats:
    """Days or levels, with NaN for the unknown."""
    return figures.to_physical().cast(pl.Float64).to_numpy()


def _in_force(
    rows: pl.DataFrame, series: pl.Series, days: pl.Series, levels: pl.Series | None = None
) -> pl.DataFrame:
    """For each day, the first of `rows` that covers it, or a row of nulls. Both ends are inclusive."""
    if rows.is_empty():
        return rows.drop("series_id").clear(len(days))
    bounds = [(days, "valid_from", "valid_to"), *([] if levels is None else [(levels, *RANGE_ENDS)])]
    tests = [(_numbers(asked), _numbers(rows[low]), _numbers(rows[high])) for asked, low, high in bounds]
    owners, numbers = rows["series_id"].to_numpy(), series.to_numpy()
    order = np.argsort(owners, kind="stable")
    places, ends = (np.searchsorted(owners[order], numbers, side) for side in ("left", "right"))
    chosen = np.full(len(days), rows.height)
    # Each turn offers every day that is still open its series' next row.
    waiting = np.flatnonzero((places < ends) & days.is_not_null().to_numpy())
    while len(waiting):
        offered = order[places[waiting]]
        covers = np.all(
            [_within(asked[waiting], low[offered], high[offered]) for asked, low, high in tests], 0
        )
        chosen[waiting[covers]] = offered[covers]
        places[waiting] += 1
        waiting = waiting[~covers & (places[waiting] < ends[waiting])]
    return pl.concat([rows, rows.clear(1)], rechunk=True).drop("series_id")[chosen]
