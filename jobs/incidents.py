"""The alerts job's second step: incidents, from the stored alerts and the charts of whole methods."""

import sqlalchemy as sa

from db.alerts import (
    Scope,
    analyte_names,
    biased_windows,
    exceeded_windows,
    method_points,
    methods_to_judge,
    stored_of_methods,
    stored_of_rules,
)
from db.monitoring import series_tested
from labledger.alerts.episodes import Horizon
from labledger.alerts.faults import find_faults
from labledger.alerts.incident_changes import IncidentChanges
from labledger.alerts.incidents import TESTED_RULES, find_cases
from labledger.alerts.kinds import JOB_RULES
from labledger.alerts.reconciliation import Reconciliation
from labledger.alerts.studies import STUDY_RULES
from labledger.alerts.windows import WindowTests


def compare_incidents(
    connection: sa.Connection, looked: Reconciliation, scope: Scope, horizon: Horizon
) -> IncidentChanges:
    """`looked` holds the changes to the alerts, which are stored by now."""
    decisive: set[int] = set()
    upgrading = looked.news_from is not None
    changes = IncidentChanges(
        looked.as_of, looked.now, analyte_names(connection), horizon, decisive, upgrading
    )
    for methods in methods_to_judge(connection, scope):
        stored, alerts = stored_of_methods(connection, methods)
        if tested := [alert for alert in alerts if alert.rule in TESTED_RULES]:
            theirs = Scope(scope.as_of, sorted({alert.about.series_id or 0 for alert in tested}))
            counts = series_tested(connection, laboratory_id=sorted({lab for lab, _method in methods}))
            tests = WindowTests(
                exceeded_windows(connection, theirs), biased_windows(connection, theirs), counts
            )
            # One that has stood out stays an incident while it lasts, and does not come and go at the limit.
            rules = {known.id: known.rule for known in stored if not known.is_fault}
            decisive |= {
                it.id for it in tested if rules.get(it.incident_id or 0) == it.rule or tests.stands_out(it)
            }
        changes.pair(
            find_cases(find_faults(method_points(connection, methods)), alerts, decisive), stored, alerts
        )
    stored, alerts = stored_of_rules(connection, [*STUDY_RULES, *JOB_RULES])
    changes.pair(find_cases([], alerts, decisive), stored, alerts)
    return changes
