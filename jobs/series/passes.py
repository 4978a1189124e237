"""One pass over the series that are due: evaluate each range, here or on Dask, and store it."""

from collections import Counter, defaultdict
from collections.abc import Generator, Sequence
from contextlib import closing
from functools import partial

from db.alerts import failing_jobs
from db.monitoring import SeriesJob, note_many_evaluations, series_due, store_evaluation
from jobs.ahead import worked_ahead
from jobs.job import JobContext, JobReport
from jobs.series.cluster import ClusterError, evaluate_on_cluster
from jobs.series.ranges import Outcome, SeriesRange, evaluate_range, plan_ranges
from labledger.errors import LabledgerError
from labledger.translations import _

SERIES_JOBS = tuple(job.value for job in SeriesJob)


def run_series_jobs(context: JobContext, names: Sequence[str]) -> dict[str, JobReport]:
    """Each range is one transaction, so a killed pass leaves every series with its old figures or its new."""
    jobs = [SeriesJob(name) for name in names]
    with context.warehouse.read() as connection:
        due = series_due(connection, jobs, context.as_of, full=context.full)
        cluster = context.settings.dask_scheduler
        in_doubt = cluster and failing_jobs(connection).intersection(names)
    ranges = plan_ranges(due, context.as_of)
    if cluster and in_doubt and not ranges:
        # A run with nothing to do must not pass a cluster that is still down for mended.
        list(evaluate_on_cluster(cluster, context.warehouse, ()))
    evaluated: Counter[SeriesJob] = Counter()
    failures: dict[SeriesJob, list[str]] = defaultdict(list)
    with closing(_outcomes(context, ranges)) as outcomes:
        for outcome in outcomes:
            with context.warehouse.write_derived() as connection:
                for evaluation in outcome.evaluations:
                    store_evaluation(connection, evaluation)
                    evaluated[evaluation.job] += evaluation.states.height
            for job, failure in outcome.failures:
                failures[job].append(failure)
    if len(ranges) > 1:
        with context.warehouse.write_derived() as connection:
            note_many_evaluations(connection)
    return {job.value: JobReport(evaluated[job], tuple(sorted(failures[job]))) for job in jobs}


def _outcomes(context: JobContext, ranges: Sequence[SeriesRange]) -> Generator[Outcome, None, None]:
    here = partial(worked_ahead, partial(evaluate_range, context.warehouse))
    if not (ranges and context.settings.dask_scheduler):
        yield from here(ranges)
        return
    try:
        yield from evaluate_on_cluster(context.settings.dask_scheduler, context.warehouse, ranges)
    except ClusterError as error:
        # The figures do not wait for the cluster, and the job still fails, so that someone mends it.
        yield from here(error.left)
        raise LabledgerError(f"{error} {_('The work was finished on this computer.')}") from error
