"""The runs of the jobs, newest first."""

from collections.abc import Iterator
from typing import Any

import polars as pl
import sqlalchemy as sa

from db.listing import Field, Filters, Listing
from db.upkeep.job_runs import CAUSE_NAMES, RUN_STATUS_NAMES, recent_runs
from labledger.job_names import JOB_NAMES
from labledger.translations import N_

_RUNS_AT_ONCE = 500
_TYPES: dict[str, Any] = {
    **dict.fromkeys(("id", "evaluated"), pl.Int64),
    **dict.fromkeys(("started_at", "finished_at"), pl.Datetime(time_zone="UTC")),
    **dict.fromkeys(("historic", "full"), pl.Boolean),
    "seconds": pl.Float64,
    "as_of": pl.Date,
}
_FIELDS = (
    Field("id", N_("Number"), brief=False),
    Field("job", N_("Job"), names=JOB_NAMES),
    Field("status", N_("Status"), names=RUN_STATUS_NAMES),
    Field("started_at", N_("Started")),
    Field("finished_at", N_("Finished"), brief=False),
    Field("seconds", N_("Seconds")),
    Field("cause", N_("Why it ran"), names=CAUSE_NAMES),
    Field("actor", N_("Who")),
    Field("as_of", N_("As of")),
    Field("historic", N_("As of a past date"), brief=False),
    Field("full", N_("Everything recomputed"), brief=False),
    Field("evaluated", N_("Processed")),
    Field("failures", N_("Failures")),
)


def _runs(connection: sa.Connection, _filters: Filters) -> Iterator[pl.DataFrame]:
    schema = {field.key: _TYPES.get(field.key, pl.String) for field in _FIELDS}
    before = None
    while runs := recent_runs(connection, limit=_RUNS_AT_ONCE, before=before):
        rows = [
            vars(run)
            | {"full": run.is_full, "seconds": run.seconds, "failures": "\n".join(run.failures) or None}
            for run in runs
        ]
        yield pl.DataFrame(rows, schema=schema)
        before = runs[-1].id


JOBS = Listing(fields=_FIELDS, batches=_runs)
