"""The job `certification`: evaluate the studies that have changed, and flag certificates for review."""

import sqlalchemy as sa

from db.studies import assess, revisions, stale_studies, store, store_expiry, study_by_id
from jobs.job import JobContext, JobReport
from labledger.errors import AccessError, LabledgerError


def run(context: JobContext) -> JobReport:
    warehouse, day, historic = context.warehouse, context.as_of, context.historic
    with warehouse.read() as connection:
        due = revisions(connection) if context.full else stale_studies(connection, day, historic=historic)
    outcomes = [_evaluate(context, study_id, revision) for study_id, revision in sorted(due.items())]
    if not historic:
        with warehouse.write_derived() as connection:
            store_expiry(connection, day, context.settings.alerts.certificate_days)
    failures = tuple(filter(None, outcomes))
    return JobReport(len(outcomes) - len(failures), failures)


def _evaluate(context: JobContext, study_id: int, revision: int) -> str | None:
    """Why it failed, if it did. `revision` is read before the data, so a change between leaves it stale."""
    with context.warehouse.read() as connection:
        row = study_by_id(connection, study_id)
    try:
        with context.warehouse.read() as connection:
            assessment = assess(connection, row, context.as_of, historic=context.historic)
        with context.warehouse.write_derived() as connection:
            store(connection, assessment, revision)
    except (AccessError, sa.exc.OperationalError):
        raise
    except Exception as error:  # whatever is wrong with one study, the others are still evaluated
        return f"{row.name}: {error if isinstance(error, LabledgerError) else repr(error)}"
    return None
