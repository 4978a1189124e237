"""What a laboratory has chosen for the control of its runs, and since when."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from enum import StrEnum

import polars as pl

from labledger.translations import N_

# RMG 76: a laboratory with no indices of its own takes this share of its method's.
LABORATORY_SHARE = 0.84


class Rules(StrEnum):
    CHART = "chart"
    RMG76 = "rmg76"


class Indices(StrEnum):
    ATTESTED = "attested"
    REDUCED = "reduced"


class Plan(StrEnum):
    """ISO 5725-6, 5.2: how many more replicates are taken when the first disagree."""

    CHEAP = "cheap"
    COSTLY = "costly"


class Scope(StrEnum):
    CHECK = "check"
    RUN = "run"


class Samples(StrEnum):
    """Whether one name in `sample` is one sample for ever, or only for its day."""

    UNIQUE = "unique"
    DAILY = "daily"


CHOICE_NAMES: dict[str, dict[str, str]] = {
    "rules": {Rules.CHART: N_("those of each control chart"), Rules.RMG76: N_("after RMG 76")},
    "indices": {Indices.ATTESTED: N_("as attested"), Indices.REDUCED: N_("0.84 of the method's")},
    "plan": {Plan.CHEAP: N_("take as many again"), Plan.COSTLY: N_("take one more, or the median")},
    "scope": {Scope.CHECK: N_("for each check"), Scope.RUN: N_("for the whole run")},
    "samples": {Samples.UNIQUE: N_("one name, one sample"), Samples.DAILY: N_("afresh each day")},
}
CHOICE_LABELS = {
    "rules": N_("Alarm rules"),
    "indices": N_("Error indices"),
    "plan": N_("If replicates disagree"),
    "scope": N_("P = 0.95 holds"),
    "samples": N_("Names of samples"),
}


@dataclass(frozen=True, kw_only=True)
class Choices:
    """The defaults hold until a laboratory records others."""

    valid_from: date = date.min
    rules: str = Rules.CHART
    indices: str = Indices.ATTESTED
    plan: str = Plan.CHEAP
    scope: str = Scope.CHECK
    samples: str = Samples.UNIQUE


def choices_on(recorded: Sequence[Choices], day: date) -> Choices:
    """Of the choices that have begun, the one recorded last."""
    return next((one for one in reversed(recorded) if one.valid_from <= day), Choices())


def with_choices(runs: pl.DataFrame, recorded: Sequence[Choices]) -> pl.DataFrame:
    """Add each choice as it stood on each run's day."""

    def chosen(name: str) -> pl.Expr:
        begun = (
            pl.when(pl.col("day") >= one.valid_from).then(pl.lit(str(getattr(one, name))))
            for one in reversed(recorded)
        )
        return pl.coalesce(*begun, pl.lit(str(getattr(Choices(), name))))

    return runs.with_columns(chosen(name).alias(name) for name in CHOICE_NAMES)


def sample_name() -> pl.Expr:
    """What tells one sample from another: its name, and its day too where names are used again."""
    dated = pl.format("{} ({})", "sample", "day")
    return pl.when(pl.col("samples") == Samples.DAILY).then(dated).otherwise("sample")
