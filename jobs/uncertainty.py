"""The job `uncertainty`: keep each range's budget over the trailing 12 months."""

from contextlib import closing
from functools import partial
from typing import NamedTuple

import polars as pl

from db.storage import prefer_indexes
from db.uncertainty import forget_others, read_records, read_subjects, store_budgets, subjects_due
from jobs.ahead import worked_ahead
from jobs.job import JobContext, JobReport
from labledger.errors import LabledgerError
from labledger.monitoring.windows import trailing_start
from labledger.uncertainty import RangeBudget, range_budgets

_SERIES_AT_ONCE = 500
# What bad data can raise. A failure of the warehouse itself stops the job.
_DATA_ERRORS = (ValueError, ArithmeticError, pl.exceptions.PolarsError)


class _Outcome(NamedTuple):
    subjects: list[int]
    budgets: list[RangeBudget]
    failures: list[str]


def run(context: JobContext) -> JobReport:
    """The digests are read before the data, so a change between leaves its subject due."""
    with context.warehouse.read() as connection:
        subjects = read_subjects(connection)
        due = subjects_due(connection, subjects, context.as_of, full=context.full)
    with context.warehouse.write_derived() as connection:
        forget_others(connection, subjects)
    failures: list[str] = []
    batches = _batches(subjects.filter(pl.col("subject").is_in(list(due))))
    with closing(worked_ahead(partial(_evaluate, context), batches)) as outcomes:
        for outcome in outcomes:
            failures += outcome.failures
            if outcome.subjects:
                with context.warehouse.write_derived() as connection:
                    store_budgets(connection, {one: due[one] for one in outcome.subjects}, outcome.budgets)
    return JobReport(len(due) - len(failures), tuple(failures))


def _batches(subjects: pl.DataFrame) -> list[pl.DataFrame]:
    """A subject's series stay together."""
    batch = (pl.col("subject").rank("min") - 1) // _SERIES_AT_ONCE
    return subjects.with_columns(batch=batch).partition_by("batch", include_key=False)


def _evaluate(context: JobContext, subjects: pl.DataFrame) -> _Outcome:
    """A batch that fails is halved until the subject at fault is found."""
    numbers, day = subjects["subject"].unique().sort().to_list(), context.as_of
    try:
        with context.warehouse.read() as connection:
            prefer_indexes(connection)
            records = read_records(connection, subjects, trailing_start(day), day)
        return _Outcome(numbers, range_budgets(records, day), [])
    except _DATA_ERRORS as error:
        if len(numbers) == 1:
            names = " / ".join(subjects.select("lab", "method", "analyte").row(0))
            return _Outcome(
                [], [], [f"{names}: {error if isinstance(error, LabledgerError) else repr(error)}"]
            )
    one, other = (
        _evaluate(context, subjects.filter(pl.col("subject").is_in(numbers[half::2]))) for half in (0, 1)
    )
    return _Outcome(one.subjects + other.subjects, one.budgets + other.budgets, one.failures + other.failures)
