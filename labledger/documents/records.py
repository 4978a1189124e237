"""What a report is made from. A warehouse gathers these; the documents only set them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import polars as pl

from labledger.monitoring import SignalEpisode, Standing, VarianceSplit
from labledger.studies import Certificate, Programme, StudyEvaluation


@dataclass(frozen=True)
class Origin:
    """Where a result's value was first given. With no `file`, `actor` typed or amended it."""

    file: str | None
    sha256: str | None
    sheet: str | None
    row: int | None
    actor: str | None


@dataclass(frozen=True, kw_only=True)
class StudyRecord:
    """`origins` go by a result's id. `certificate` is the one that froze this very evaluation."""

    evaluation: StudyEvaluation
    programme: Programme
    day: date
    origins: Mapping[int, Origin] = field(default_factory=dict)
    certificate: Certificate | None = None
    notices: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class SeriesRecord:
    """One series in detail: its windows of precision or bias, and what a report shows beside them."""

    name: str
    unit: str | None
    windows: pl.DataFrame
    split: VarianceSplit | None = None
    points: pl.DataFrame | None = None
    episodes: Sequence[SignalEpisode] = ()
    others: pl.DataFrame | None = None


@dataclass(frozen=True, kw_only=True)
class PeriodRecord:
    """A laboratory over a period. `totals` has a row for each series, with the whole period as its window."""

    lab: str
    first_day: date
    last_day: date
    day: date
    totals: pl.DataFrame
    details: Sequence[SeriesRecord]
    notices: Sequence[str] = ()
    standings: Sequence[Standing] = ()
    norms: Sequence[Mapping[str, Any]] = ()
    study_scores: Sequence[Mapping[str, object]] = ()
