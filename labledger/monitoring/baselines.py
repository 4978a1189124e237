"""Chart limits from a baseline period (ISO 7870-2)."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

import polars as pl

from labledger.errors import InputError
from labledger.monitoring.characteristics import Characteristics
from labledger.monitoring.history import History, Kind
from labledger.monitoring.intermediate import precision_windows
from labledger.monitoring.mistyped import mistyped
from labledger.monitoring.windows import Span
from labledger.precision import d2
from labledger.translations import N_, _

FEWEST_BASELINE_RUNS = 5
ADVISED_BASELINE_RUNS = 20
# Cutting off this share of one tail narrows the SD by a tenth.
_MOST_CENSORED = 0.05


class Estimator(StrEnum):
    """ANOVA counts the variation between runs as normal; the mean range, as in production, does not."""

    ANOVA = "anova"
    RANGE = "range"


ESTIMATOR_NAMES = {Estimator.ANOVA: N_("analysis of variance"), Estimator.RANGE: N_("mean range")}


@dataclass(frozen=True)
class Baseline:
    first_day: date
    last_day: date
    name: str | None = None
    estimator: Estimator = Estimator.ANOVA


@dataclass(frozen=True)
class BaselineLimits:
    centre: float
    intermediate_sd: float
    repeatability_sd: float | None
    runs: int


def baseline_limits(results: pl.DataFrame, baseline: Baseline) -> BaselineLimits:
    """The centre and SDs of one series' control results in the period."""
    history = History.of(results.filter(pl.col("day") >= baseline.first_day), as_of=baseline.last_day)
    history = history.without(mistyped(history)["id"])
    runs, censored = history.runs_of(Kind.CONTROL), history.censored_controls().height
    if runs.height < FEWEST_BASELINE_RUNS:
        raise InputError(
            _(
                "A baseline needs at least {least} runs of control results, but the period has {runs}.",
                least=FEWEST_BASELINE_RUNS,
                runs=runs.height,
            )
        )
    if censored > _MOST_CENSORED * (censored + float(runs["n"].sum())):
        raise InputError(
            _("Censored results in the period: {n}. Limits from the others would be too narrow.", n=censored)
        )
    window = precision_windows(history, Characteristics(), spans=[Span.ALL])
    centre, s_i, s_r = window.filter(kind=Kind.CONTROL.value).select("mean", "s_i", "s_r").row(0)
    if baseline.estimator == Estimator.RANGE:
        s_i, s_r = _from_ranges(runs)
    if not s_i:
        raise InputError(_("The baseline's results do not differ, so they give no limits."))
    return BaselineLimits(centre, s_i, s_r or None, runs.height)


def _from_ranges(runs: pl.DataFrame) -> tuple[float, float | None]:
    """σ = mean range / d₂: of the replicates, or with single results of neighbouring runs."""
    replicated = runs.filter(pl.col("n") > 1)
    if replicated.is_empty():
        return runs.select(pl.col("mean").diff().abs().mean()).item() / d2(2), None
    constants = {size: d2(int(size)) for size in replicated["n"].unique()}
    estimates = (pl.col("high") - pl.col("low")) / pl.col("n").replace(constants)
    sd: float = replicated.select(estimates.mean()).item()
    return sd, sd
