"""`run`, `scheduler` and `status`."""

import logging
import signal
import time
from contextlib import suppress
from datetime import date

import click

from cli.command import command
from cli.options import DAY
from cli.output import answer, say, table, warn
from cli.warehouse import open_warehouse, settings
from db.ledger import Warehouse
from db.upkeep import RUN_STATUS_NAMES, JobRun, RunStatus
from jobs.health import TROUBLE_NAMES, Health, Trouble, check_health
from jobs.runner import log, run_jobs
from jobs.settings import Settings
from labledger.job_names import JOB_NAMES
from labledger.translations import N_, _

_SECONDS_FOR_A_SCHEDULER = 4


class _Terminal(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        warn(self.format(record))


def log_to_terminal() -> None:
    """Print what the scheduler does, until the command ends."""
    handler = _Terminal()
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s", "%Y-%m-%d %H:%M:%S"))
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    click.get_current_context().call_on_close(lambda: log.removeHandler(handler))


@command()
@click.argument("jobs", nargs=-1, metavar="[JOB]...")
@click.option("--full", is_flag=True, help=N_("Recompute everything, not only what has changed."))
@click.option(
    "--as-of",
    type=DAY,
    metavar="DATE",
    help=N_("Evaluate as of this past date, written as 2025-03-31."),
)
@click.option("--scheduled", is_flag=True, help=N_("For cron or Task Scheduler: act as the scheduler would."))
def run(jobs: tuple[str, ...], full: bool, as_of: date | None, scheduled: bool) -> int:
    chosen = settings()
    done = run_jobs(
        open_warehouse(create=chosen.inbox.folder is not None),
        chosen,
        jobs,
        full=full,
        as_of=as_of,
        scheduled=scheduled,
    )
    keys = ("job", "status", "as_of", "evaluated", "failures", "seconds")
    answer([{key: getattr(one, key) for key in keys} for one in done], lambda: _print_runs(done))
    for one in done:
        for failure in one.failures:
            warn(f"{one.job}: {failure}")
    if done[0].historic:
        warn(_("The figures are as of {day}, not today. Run the jobs to return to today.", day=done[0].as_of))
    return int(any(one.status is not RunStatus.OK for one in done))


def _print_runs(done: list[JobRun]) -> None:
    rows = [
        (_(JOB_NAMES[one.job]), _(RUN_STATUS_NAMES[one.status]), one.evaluated, one.seconds) for one in done
    ]
    table([_("Job"), _("Status"), _("Processed"), _("Seconds")], rows)


@command()
def scheduler() -> None:
    from jobs.scheduler import Scheduler

    chosen = settings()
    warehouse = open_warehouse(create=True, service=True)
    log_to_terminal()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with Scheduler(warehouse, chosen), suppress(KeyboardInterrupt):
        warn(_("The scheduler is running on {place}. Ctrl+C stops it.", place=warehouse.location))
        while True:
            time.sleep(1)


@command()
def status() -> int:
    health = _settled_health(open_warehouse(service=True), settings())
    answer(health, lambda: _print_health(health))
    return int(not health.ok)


def _settled_health(warehouse: Warehouse, chosen: Settings) -> Health:
    """A change made a moment ago is no alarm if a scheduler is about to take it up."""
    deadline = time.monotonic() + _SECONDS_FOR_A_SCHEDULER
    while True:
        health = check_health(warehouse, chosen)
        problems = {job.problem for job in health.jobs if job.problem}
        if problems != {Trouble.BEHIND} or time.monotonic() > deadline:
            return health
        time.sleep(0.25)


def _print_health(health: Health) -> None:
    rows = [
        (
            _(JOB_NAMES[job.job]),
            job.started_at,
            _(RUN_STATUS_NAMES[job.status]) if job.status else None,
            job.next_run,
            _(TROUBLE_NAMES[job.problem]) if job.problem else None,
        )
        for job in health.jobs
    ]
    table([_("Job"), _("Last run"), _("Status"), _("Next run"), _("Problem")], rows)
    say(
        _("The jobs are up to date.") if health.ok else _("The jobs need attention: see labledger show jobs.")
    )
