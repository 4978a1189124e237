"""The scheduler: APScheduler wakes it at each cron firing, and every few seconds to follow changes."""

import logging
import threading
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
        self._tidied = datetime.min.replace(tzinfo=UTC)
        self._clock = BackgroundScheduler(
            timezone=UTC,
            executors={"default": ThreadPoolExecutor(1)},
            job_defaults={"misfire_grace_time": None, "coalesce": True},
            logger=_quiet_logger(),
        )

    def start(self) -> None:
        settings = self._settings
        for cron in {settings.schedules.of(job) for job in configured_jobs(settings)}:
            self._clock.add_job(self._wake, CronTrigger(cron, settings.time_zone))
        self._clock.add_job(self._wake, "interval", seconds=WATCH_SECONDS, next_run_time=datetime.now(UTC))
        self._clock.start()

    def stop(self) -> None:
        """Waits for a run that is under way."""
        self._stopping.set()
        self._clock.shutdown()

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_exception: object) -> None:
        self.stop()

    def _wake(self) -> None:
        """No error may escape: after an outage the next waking simply finds the jobs still due."""
        if self._stopping.is_set():
            return
        with use_language(self._language):
            try:
                self._run_what_is_due()
            except Exception as error:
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
        now = datetime.now(UTC)
        if now - self._tidied > timedelta(days=1):
            with self._warehouse.write_derived() as connection:
                upkeep.forget_idle_runs(connection, now - _IDLE_RUNS_KEPT)
            self._tidied = now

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
    # APScheduler would warn of every waking that it skips while a long run lasts.
    logger = logging.getLogger("apscheduler.labledger")
    logger.setLevel(logging.ERROR)
    return logger
