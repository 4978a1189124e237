"""Limits of detection and quantification from blanks (Eurachem, The Fitness for Purpose, 2014)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from statistics import fmean, stdev

import polars as pl

from labledger.errors import InputError
from labledger.monitoring.resolution import COARSEST
from labledger.translations import _
from labledger.uncertainty.controls import Period

FEWEST_BLANKS = 6
_DETECTION, _QUANTIFICATION = 3, 10


@dataclass(frozen=True, kw_only=True)
class DetectionLimits:
    """`sd` is s₀ and `result_sd` s₀′: for a mean of `replicates`, less the mean of `subtracted` blanks."""

    blanks: int
    mean: float
    sd: float
    replicates: int
    subtracted: int
    result_sd: float
    detection: float
    quantification: float
    mistyped: tuple[int, ...] = ()


def detection_limits(
    blanks: Sequence[float], *, replicates: int = 1, subtracted: int = 0, mistyped: Sequence[int] = ()
) -> DetectionLimits:
    """LOD = 3 s₀′ and LOQ = 10 s₀′, with s₀′ = s₀ √(1/n + 1/n_b). Negative blanks count as they are."""
    if replicates < 1 or subtracted < 0:
        raise InputError(
            _("A result needs one replicate or more, and the blanks subtracted cannot be negative.")
        )
    if len(blanks) < FEWEST_BLANKS:
        raise InputError(
            _(
                "The limits need blanks from at least {least} runs, not {n}.",
                least=FEWEST_BLANKS,
                n=len(blanks),
            )
        )
    if not (sd := stdev(blanks)):
        raise InputError(_("The results do not differ, so they give no SD. Keep one more digit."))
    result_sd = sd * math.sqrt(1 / replicates + (1 / subtracted if subtracted else 0))
    return DetectionLimits(
        blanks=len(blanks),
        mean=fmean(blanks),
        sd=sd,
        replicates=replicates,
        subtracted=subtracted,
        result_sd=result_sd,
        detection=_DETECTION * result_sd,
        quantification=_QUANTIFICATION * result_sd,
        mistyped=tuple(mistyped),
    )


def limits_from_blanks(
    results: pl.DataFrame, first_day: date, last_day: date, *, replicates: int = 1, subtracted: int = 0
) -> DetectionLimits:
    """From the first blank of each run of one series, since those of a run are not independent."""
    period = Period.of(results, first_day, last_day)
    if censored := period.quality["censored"].sum():
        raise InputError(_("Censored blanks: {n}. The limits need every blank as it was read.", n=censored))
    blanks = period.history.results.unique(("day_key", "run_key"), keep="first", maintain_order=True)
    mistyped = period.suspects["id"].sort().to_list()
    found = detection_limits(
        blanks["value"].to_list(), replicates=replicates, subtracted=subtracted, mistyped=mistyped
    )
    if period.quality["step"].item() > COARSEST * found.sd:
        raise InputError(_("Not judged: the results are rounded too coarsely."))
    return found
