"""The job `uncertainty`: keep each range's budget over the trailing 12 months."""

from collections.abc import Mapping

import polars as pl

from db.uncertainty import forget_others, read_records, read_subjects, store_budgets, subjects_due
from jobs.job import JobContext, JobReport
from labledger.errors import LabledgerError
from labledger.monitoring.windows import trailing_start
from labledger.uncertainty import range_budgets

_SUBJECTS_AT_ONCE = 400
# What bad data can raise. A failure of the warehouse itself stops the job.
_DATA_ERRORS = (ValueError, ArithmeticError, pl.exceptions.PolarsError)


def run(context: JobContext) -> JobReport:
    with context.warehouse.read() as connection:
        subjects = read_subjects(connection)
        due = list(subjects_due(connection, subjects, context.as_of, full=context.full).items())
    with context.warehouse.write_derived() as connection:
        forget_others(connection, subjects)
    failures = [
        failure
        for start in range(0, len(due), _SUBJECTS_AT_ONCE)
        for failure in _evaluate(context, subjects, dict(due[start : start + _SUBJECTS_AT_ONCE]))
    ]
    return JobReport(len(due) - len(failures), tuple(failures))


def _evaluate(context: JobContext, subjects: pl.DataFrame, digests: Mapping[int, str]) -> list[str]:
    """The digests were read before the data, so a change between leaves its subject due.

    A batch that fails is halved until the subject at fault is found.
    """
    subjects, day = subjects.filter(pl.col("subject").is_in(list(digests))), context.as_of
    try:
        with context.warehouse.read() as connection:
            budgets = range_budgets(read_records(connection, subjects, trailing_start(day), day), day)
    except _DATA_ERRORS as error:
        if len(digests) == 1:
            names = " / ".join(subjects.select("lab", "method", "analyte").row(0))
            return [f"{names}: {error if isinstance(error, LabledgerError) else repr(error)}"]
        halves = (dict(list(digests.items())[half::2]) for half in (0, 1))
        return [failure for half in halves for failure in _evaluate(context, subjects, half)]
    with context.warehouse.write_derived() as connection:
        store_budgets(connection, digests, budgets)
    return []
