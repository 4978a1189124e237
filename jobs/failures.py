"""The alerts that the runner itself raises, so that they come even when the alerts job is the one failing."""

from datetime import datetime

import sqlalchemy as sa

from db.alerts import alerts_of_rules, store_changes, store_incidents, stored_of_rules
from db.upkeep import JobRun
from labledger.alerts.failures import file_rejection, job_failure
from labledger.alerts.incident_changes import IncidentChanges
from labledger.alerts.incidents import find_cases
from labledger.alerts.kinds import JOB_RULES, AlertRule
from labledger.alerts.reconciliation import Reconciliation


def note_outcome(connection: sa.Connection, run: JobRun, now: datetime, *, whole: bool) -> None:
    """`whole`: the job did not fail piecemeal."""
    changes = Reconciliation(run.as_of, now)
    files = run.failures if run.job == "inbox" and not whole else ()
    failed = [job_failure(run.job, run.failures, run.as_of)] if run.failures and not files else []
    changes.pair(failed, alerts_of_rules(connection, [AlertRule.JOB_FAILED], run.job))
    for episode in (file_rejection(failure, run.as_of) for failure in dict.fromkeys(files)):
        changes.pair([episode], alerts_of_rules(connection, [episode.rule], episode.subject))
    if changes.count:
        store_changes(connection, changes)
        stored, alerts = stored_of_rules(connection, JOB_RULES)
        incidents = IncidentChanges(run.as_of, now, analytes={})
        incidents.pair(find_cases([], alerts, ()), stored, alerts)
        store_incidents(connection, incidents)
