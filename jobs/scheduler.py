"""The scheduler: APScheduler wakes it at each cron firing, and it looks every few seconds for changes."""

import logging
import threading
import time
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Self

from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.schedulers.background import BackgroundScheduler
from apscheduler.triggers.base import BaseTrigger

from db import upkeep
from db.ledger import Warehouse
from db.upkeep import Cause, JobRun, try_run_lock
from jobs.catalogue import configured_jobs
from jobs.cron import Cron
from jobs.job import JobContext
from jobs.runner import explain, log, run_holding_lock
from jobs.settings import Settings
from jobs.timetable import due_jobs
from labledger.job_names import JOB_NAMES
from labledger.translations import _, current_language, use_language
from labledger.waits import wait_until

WATCH_SECONDS = 2
_IDLE_RUNS_KEPT = timedelta(days=7)


class CronTrigger(BaseTrigger):  # type: ignore[misc]
    def __init__(self, cron: Cron, zone: tzinfo) -> None:
        self.cron = cron
        self.zone = zone

    def get_next_fire_time(self, previous_fire_time: datetime | None, now: datetime) -> datetime:
        return self.cron.next_after(now, self.zone)


class Scheduler:
    """Runs in the background from `start` to `stop`, or as a context manager."""

    def __init__(self, warehouse: Warehouse, settings: Settings) -> None:
        self._warehouse = warehouse.as_service()
        self._settings = settings
        self._language = current_language()
        self._stopping = threading.Event()
        self._trouble: str | None = None
        self._alarm = threading.Event()
        # A daemon, so that a second Ctrl+C need not wait for it.
        self._worker = threading.Thread(target=self._work, name="scheduler", daemon=True)
        self._tidy_at = time.monotonic()
        self._clock = BackgroundScheduler(
            timezone=UTC,
            executors={"default": ThreadPoolExecutor(1)},
            job_defaults={"misfire_grace_time": None, "coalesce": True},
            logger=_quiet_logger(),
        )

    def start(self) -> None:
        settings = self._settings
        for cron in {settings.schedules.of(job) for job in configured_jobs(settings)}:
            self._clock.add_job(self._alarm.set, CronTrigger(cron, settings.time_zone))
        self._clock.start()
        self._worker.start()

    def stop(self) -> None:
        """Waits for a run that is under way."""
        self._stopping.set()
        self._alarm.set()
        self._clock.shutdown()
        wait_until(lambda: not self._worker.is_alive(), _("Waiting for the jobs under way to finish."))

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_exception: object) -> None:
        self.stop()

    def _work(self) -> None:
        """The pause is not measured by the clock on the wall, which may be set back."""
        with use_language(self._language):
            while not self._stopping.is_set():
                self._wake()
                self._alarm.wait(WATCH_SECONDS)
                self._alarm.clear()

    def _wake(self) -> None:
        """No error may escape: after an outage the next waking simply finds the jobs still due."""
        try:
            self._run_what_is_due()
        except BaseException as error:  # a panic in Polars is no Exception
            self._report(explain(error))
        else:
            self._report(None)

    def _run_what_is_due(self) -> None:
        if not self._due():
            return
        with try_run_lock(self._warehouse) as held:
            # Asked again under the lock: another scheduler may have just done it.
            if held and (causes := self._due()):
                context = JobContext(self._warehouse, self._settings, self._settings.today(), scheduled=True)
                for run in run_holding_lock(context, causes):
                    _log_run(run)
                self._tidy()

    def _due(self) -> dict[str, Cause]:
        with self._warehouse.read() as connection:
            latest, revision = upkeep.latest_runs(connection), upkeep.last_change(connection)
        return due_jobs(self._settings, latest, revision, datetime.now(UTC))

    def _tidy(self) -> None:
        if time.monotonic() >= self._tidy_at:
            with self._warehouse.write_derived() as connection:
                upkeep.forget_idle_runs(connection, datetime.now(UTC) - _IDLE_RUNS_KEPT)
            self._tidy_at = time.monotonic() + timedelta(days=1).total_seconds()

    def _report(self, trouble: str | None) -> None:
        if trouble and trouble != self._trouble:
            log.error("%s", _("The jobs cannot run, and will be tried again. {cause}", cause=trouble))
        elif self._trouble and not trouble:
            log.info("%s", _("The jobs can run again."))
        self._trouble = trouble


def _log_run(run: JobRun) -> None:
    if run.evaluated or run.failures:
        line = _(
            "{job}: {status} ({cause}). Processed: {count}.",
            job=_(JOB_NAMES[run.job]),
            status=_(upkeep.RUN_STATUS_NAMES[run.status]),
            cause=_(upkeep.CAUSE_NAMES[run.cause]),
            count=run.evaluated,
        )
        log.log(logging.ERROR if run.failures else logging.INFO, "%s", "\n".join([line, *run.failures]))


def _quiet_logger() -> logging.Logger:
    # APScheduler would warn of every firing that comes late.
    logger = logging.getLogger("apscheduler.labledger")
    logger.setLevel(logging.ERROR)
    return logger
