"""Running jobs: one process at a time, each run on the record, one failure stopping no other job."""

import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from datetime import date, datetime

import sqlalchemy as sa

from db import upkeep
from db.alerts import failing_jobs
from db.ledger import Action, Warehouse, reader
from db.upkeep import Cause, JobRun, RunRequest, RunStatus, try_run_lock
from jobs import catalogue
from jobs.failures import note_outcome
from jobs.job import JobContext, JobReport
from jobs.settings import Settings
from labledger.errors import InputError, describe, wants_traceback
from labledger.translations import _
from labledger.waits import wait_until

_FAILURES_KEPT = 100
_UNSTORABLE = re.compile(r"[\x00\ud800-\udfff]")

log = logging.getLogger("labledger.jobs")


def run_jobs(
    warehouse: Warehouse,
    settings: Settings,
    names: Sequence[str] = (),
    *,
    full: bool = False,
    as_of: date | None = None,
    scheduled: bool = False,
) -> list[JobRun]:
    """Run the named jobs, or all that apply. `scheduled`: the system's own timer asks, not a person."""
    today = settings.today()
    if as_of and as_of > today:
        raise InputError(_("{day} has not come yet: today is {today}.", day=as_of, today=today))
    past = as_of if as_of != today else None
    causes = dict.fromkeys(catalogue.chosen_jobs(settings, names, historic=bool(past)), Cause.REQUEST)
    with warehouse.read(Action.RUN_JOBS) as connection:
        actor = reader(connection)
    if "backup" in names:
        actor.require(Action.BACKUP)
    if not actor.may(Action.BACKUP):
        causes.pop("backup", None)
    # The figures must not depend on what the one who asked is allowed to see.
    service = warehouse.as_service(actor.name)
    with _turn_to_run(service):
        context = JobContext(service, settings, past or settings.today(), full, bool(past), scheduled)
        done = run_holding_lock(context, causes)
    if actor.own_laboratory is None:
        return done
    return [replace(run, failures=upkeep.hidden_failures(run.failures)) for run in done]


@contextmanager
def _turn_to_run(warehouse: Warehouse) -> Iterator[None]:
    with ExitStack() as lock:

        def taken() -> bool:
            lock.close()
            return lock.enter_context(try_run_lock(warehouse))

        wait_until(taken, _("Another process is running the jobs. Waiting for it to finish."))
        yield


def run_holding_lock(context: JobContext, causes: Mapping[str, Cause]) -> list[JobRun]:
    record = _Record(context, causes)
    for step in catalogue.steps(causes):
        # One transaction ends a step's record and begins the next: each commit waits for the disk.
        with context.warehouse.write_derived() as connection:
            record.store_outcomes(connection)
            started = record.start(connection, step)
        record.unstored = _perform(context, started)
    record.close()
    return record.done


@dataclass(frozen=True)
class _Outcome:
    run: JobRun
    failed_whole: bool


def _perform(context: JobContext, started: Sequence[JobRun]) -> list[_Outcome]:
    step = tuple(run.job for run in started)
    try:
        reports, whole = catalogue.perform(step, context), False
    except Exception as error:
        reports, whole = dict.fromkeys(step, JobReport(failures=(explain(error),))), True
    now = datetime.now(context.settings.time_zone)
    return [_Outcome(_finished(run, reports[run.job], now), whole) for run in started]


def explain(error: BaseException) -> str:
    if wants_traceback(error):
        log.error("%r", error, exc_info=error)
    return describe(error)


def _finished(run: JobRun, report: JobReport, now: datetime) -> JobRun:
    # A failure may quote what no database stores, and must not fail the record of the whole run.
    failures = tuple(_UNSTORABLE.sub("\ufffd", failure) for failure in report.failures[:_FAILURES_KEPT])
    if more := len(report.failures) - len(failures):
        failures += (_("Further problems, not listed: {count}.", count=more),)
    status = RunStatus.FAILED if failures else RunStatus.OK
    return replace(run, status=status, finished_at=now, evaluated=report.evaluated, failures=failures)


class _Record:
    """The bookkeeping of one run."""

    def __init__(self, context: JobContext, causes: Mapping[str, Cause]) -> None:
        self.context = context
        self.causes = causes
        self.request = RunRequest(context.warehouse.actor.name, context.as_of, context.historic, context.full)
        self.done: list[JobRun] = []
        self.unstored: list[_Outcome] = []
        self.interrupted: list[str] = []
        self.failing: set[str] = set()

    def start(self, connection: sa.Connection, step: Sequence[str]) -> list[JobRun]:
        if not self.done:
            self._take_over(connection)
        return upkeep.start_runs(
            connection, {job: self.causes[job] for job in step}, self.request, self._now()
        )

    def store_outcomes(self, connection: sa.Connection) -> None:
        for outcome in self.unstored:
            run = outcome.run
            upkeep.finish_run(connection, run)
            if not run.historic and (run.failures or run.job in self.failing):
                note_outcome(connection, run, self._now(), whole=outcome.failed_whole)
            self.done.append(run)
        self.unstored = []

    def close(self) -> None:
        every = [*self.done, *(outcome.run for outcome in self.unstored)]
        # A backup leaves its own audit entry.
        if not self.interrupted and not any(run.evaluated for run in every if run.job != "backup"):
            with self.context.warehouse.write_derived() as connection:
                self.store_outcomes(connection)
            return
        with self.context.warehouse.write(Action.RUN_JOBS, ", ".join(run.job for run in every)) as ledger:
            self.store_outcomes(ledger.connection)
            ledger.details.update(
                as_of=self.context.as_of, full=self.context.full, interrupted=self.interrupted
            )
            ledger.details["jobs"] = {
                run.job: {"status": run.status, "evaluated": run.evaluated} for run in every
            }

    def _take_over(self, connection: sa.Connection) -> None:
        """This process holds the lock, so whatever is on record as running has died."""
        self.failing = failing_jobs(connection)
        for run in upkeep.latest_runs(connection).values():
            if run.status is RunStatus.RUNNING:
                upkeep.finish_run(connection, replace(run, status=RunStatus.INTERRUPTED))
                self.interrupted.append(run.job)

    def _now(self) -> datetime:
        return datetime.now(self.context.settings.time_zone)
