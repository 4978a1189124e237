"""Whether the jobs can be left alone, "run now", and their history."""

import streamlit as st

from dashboard.pages.operations.outbox import show_outbox
from dashboard.visit import Visit
from dashboard.widgets import Tone, done, explained, grid, heading, listing_table, mark, message, status
from db.ledger import Action
from db.listing import Filters
from db.register import listing
from db.upkeep import RUN_STATUS_NAMES, RunStatus
from jobs.health import TROUBLE_NAMES, JobHealth, check_health
from jobs.runner import run_jobs
from labledger.errors import LabledgerError
from labledger.job_names import JOB_NAMES
from labledger.tables import to_places
from labledger.translations import _


def show_jobs(visit: Visit) -> None:
    health = check_health(visit.warehouse, visit.settings)
    place = _("Warehouse: {place}", place=visit.warehouse.location) if visit.may(Action.BACKUP) else ""
    if health.ok:
        message(Tone.GOOD, _("The jobs are up to date."), place)
    else:
        message(Tone.WATCH, _("Some jobs need attention."), place)
    if visit.may(Action.RUN_JOBS):
        _offer_a_run(visit)
    grid(
        [_("Job"), _("Status"), _("Last run"), _("Next run"), _("Problem")],
        [_row(job) for job in health.jobs],
    )
    if visit.may(Action.DISCARD_NOTICE):
        show_outbox(visit)
    heading(_("Job history"))
    listing_table(
        visit,
        listing("jobs"),
        Filters(),
        name="jobs",
        cells={"seconds": lambda run: to_places(run["seconds"], 2)},
        size=15,
    )


def _row(job: JobHealth) -> list[object]:
    problem = mark(Tone.WATCH, _(TROUBLE_NAMES[job.problem])) if job.problem else None
    return [
        _(JOB_NAMES[job.job]),
        status(job.status, RUN_STATUS_NAMES),
        job.started_at,
        job.next_run,
        problem,
    ]


def _offer_a_run(visit: Visit) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        asked = st.button(_("Run now"), type="primary", icon=":material/play_arrow:")
        full = st.checkbox(_("Recompute everything, not only what has changed."))
    if asked:
        with explained(), st.spinner(_("The jobs are running…")):
            runs = run_jobs(visit.warehouse, visit.settings, full=full)
            failed = [run for run in runs if run.status is not RunStatus.OK]
            if failed:
                raise LabledgerError(
                    "\n".join(f"{_(JOB_NAMES[run.job])}: {' '.join(run.failures)}" for run in failed)
                )
            done(_("The jobs have run. Processed: {count}.", count=sum(run.evaluated for run in runs)))
