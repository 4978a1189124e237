"""The alerts job: one alert for each episode in the stored figures, and one incident for each fault."""

from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial

import sqlalchemy as sa

from db.alerts import (
    Progress,
    Scope,
    alerts_by_id,
    alerts_of_methods,
    alerts_of_rules,
    alerts_of_series,
    biased_windows,
    certificate_flags,
    ending_attestations,
    exceeded_windows,
    last_attestation,
    last_controls,
    last_stamp,
    mistyped_results,
    names_changed,
    read_progress,
    rewritten_series,
    signals_and_alerts,
    store_changes,
    store_incidents,
    store_progress,
    study_courses,
)
from db.monitoring import named_split, read_history
from db.upkeep import last_change
from jobs.incidents import compare_incidents
from jobs.job import JobContext, JobReport
from labledger import __version__
from labledger.alerts.deadlines import ATTESTATION_RULES, attestation_episodes, overdue_episodes
from labledger.alerts.episodes import Horizon
from labledger.alerts.kinds import AlertRule
from labledger.alerts.mistyped import mistyped_episode
from labledger.alerts.reconciliation import Reconciliation
from labledger.alerts.signals import signal_changes
from labledger.alerts.studies import STUDY_RULES, flag_episode, status_episode
from labledger.alerts.windows import Lookup, bias_episode, precision_episodes
from labledger.serialisation import to_json


def run(context: JobContext) -> JobReport:
    with context.warehouse.read() as connection:
        before = read_progress(connection)
        # Alerts only move forward in time, so a look at the past leaves today's alone.
        if context.historic and before and before.as_of > context.as_of:
            return JobReport()
        changes, scope, progress = _look(connection, context, before)
    if changes.count:
        with context.warehouse.write_derived() as connection:
            store_changes(connection, changes)
    # The progress is stored last, so a job that is killed here looks at the same series again.
    with context.warehouse.read() as connection:
        incidents = compare_incidents(connection, changes, scope, _horizon(context))
    if incidents.count or progress != before:
        with context.warehouse.write_derived() as connection:
            store_incidents(connection, incidents)
            store_progress(connection, progress)
    return JobReport(evaluated=changes.count + incidents.count)


def _look(
    connection: sa.Connection, context: JobContext, before: Progress | None
) -> tuple[Reconciliation, Scope, Progress]:
    signature = to_json([context.settings.alerts, last_attestation(connection)])
    progress = Progress(
        context.as_of, last_stamp(connection), last_change(connection), signature, __version__
    )
    renamed = before is not None and names_changed(connection, before.revision)
    changes = Reconciliation(context.as_of, datetime.now(context.settings.time_zone), rediagnose=renamed)
    horizon = _horizon(context)
    if before and before.version != __version__:
        # A window has signalled on its month's first day.
        changes.news_from = horizon.recent.replace(day=1)
        if before.stamp == progress.stamp:
            # No series has been judged by the new rules yet, so the upgrade is still to come.
            progress = replace(progress, version=before.version)
    afresh = context.full or renamed
    scope = Scope(context.as_of, None if afresh else _changed_series(connection, before, progress))
    if scope.ids is None or scope.ids:
        scope = replace(scope, behind=scope.jobs_behind(connection))
        for compare in (_compare_signals, _compare_windows, _compare_deadlines):
            compare(connection, changes, scope, horizon)
    if not context.historic:
        _compare_studies(connection, changes, horizon)
    return changes, scope, progress


def _compare_signals(
    connection: sa.Connection, changes: Reconciliation, scope: Scope, horizon: Horizon
) -> None:
    for signals, stored in signals_and_alerts(connection, scope):
        found = signal_changes(signals, stored, horizon)
        changes.add_history(found.history)
        changes.pair(found.episodes, alerts_by_id(connection, found.alert_ids))


def _compare_windows(
    connection: sa.Connection, changes: Reconciliation, scope: Scope, horizon: Horizon
) -> None:
    lookup = Lookup(
        lambda about, first, last: read_history(connection, [about.series_id or 0], first, last),
        partial(named_split, connection),
    )
    changes.pair(
        precision_episodes(exceeded_windows(connection, scope), horizon, lookup),
        alerts_of_series(connection, [AlertRule.PRECISION_EXCEEDED], scope, "precision"),
    )
    changes.pair(
        [mistyped_episode(found, horizon) for found in mistyped_results(connection, scope)],
        alerts_of_series(connection, [AlertRule.SUSPECT_RESULT], scope, "precision"),
    )
    changes.pair(
        [bias_episode(window, horizon, lookup) for window in biased_windows(connection, scope)],
        alerts_of_series(connection, [AlertRule.BIAS], scope, "performance"),
    )


def _compare_deadlines(
    connection: sa.Connection, changes: Reconciliation, scope: Scope, horizon: Horizon
) -> None:
    ending = ending_attestations(connection, scope, horizon.today + horizon.attestation)
    changes.pair(
        attestation_episodes(ending, last_controls(connection, scope) if ending else {}, horizon),
        alerts_of_methods(connection, ATTESTATION_RULES, scope),
    )
    stored = alerts_of_methods(connection, [AlertRule.CONTROLS_OVERDUE], scope, "precision")
    changes.pair(overdue_episodes(last_controls(connection, scope, "precision"), stored, horizon), stored)


def _compare_studies(connection: sa.Connection, changes: Reconciliation, horizon: Horizon) -> None:
    """Studies are few, so every one is looked at each time."""
    statuses = [status_episode(course, horizon, changes.now.tzinfo) for course in study_courses(connection)]
    flags = [flag_episode(flag, horizon) for flag in certificate_flags(connection)]
    changes.pair(filter(None, [*statuses, *flags]), alerts_of_rules(connection, STUDY_RULES))


def _changed_series(
    connection: sa.Connection, before: Progress | None, progress: Progress
) -> list[int] | None:
    """None for all: a new day, attestation, threshold or release can change the alerts of any series."""
    if before is None or replace(before, stamp=progress.stamp, revision=progress.revision) != progress:
        return None
    return rewritten_series(connection, before.stamp) if before.stamp != progress.stamp else []


def _horizon(context: JobContext) -> Horizon:
    days, today = context.settings.alerts, context.as_of
    return Horizon(
        today,
        recent=today - timedelta(days.recent_days),
        dormant=today - timedelta(days.dormant_days),
        overdue=timedelta(days.overdue_days),
        attestation=timedelta(days.attestation_days),
    )
