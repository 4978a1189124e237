"""What deserves an alert, with no database."""

from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

import pytest
from scipy.stats import chi2

from labledger.alerts.deadlines import Attestation, attestation_episodes, overdue_episodes
from labledger.alerts.episodes import About, Horizon, StoredAlert
from labledger.alerts.failures import job_failure
from labledger.alerts.incidents import Fault, find_cases
from labledger.alerts.reconciliation import Reconciliation
from labledger.alerts.studies import StudyCourse, StudyVerdict, status_episode
from labledger.alerts.windows import PrecisionWindow, precision_episodes
from labledger.alerts.wording import read_wording

TODAY = date(2025, 7, 1)
NOW = datetime(2025, 7, 1, 12, tzinfo=UTC)
HORIZON = Horizon(TODAY, TODAY - timedelta(7), TODAY - timedelta(180), timedelta(30), timedelta(60))
METHOD = About(laboratory_id=1, method_id=1, analyte_id=1)


def ago(days):
    return TODAY - timedelta(days)


def stored(episode, **changes):
    facts = episode.rule, episode.subject, episode.about, episode.since, episode.until, episode.ongoing
    return StoredAlert(7, *facts, episode.wording, None, None, "open", NOW, None)._replace(**changes)


def month(period, tail):
    year, number = map(int, period.split("-"))
    days = {"first_day": date(year, number, 2), "last_day": date(year, number, 27), "last_result": ago(4)}
    s_i = (chi2.isf(tail, 19) / 19) ** 0.5
    return PrecisionWindow(about=About(1), period=period, n=20, s_i=s_i, attested=1, df=19, **days)


@pytest.mark.parametrize(("tail", "count"), [(0.01 / 15, 0), (0.01 / 17, 1)])
def test_a_single_month_alerts_only_at_a_sixteenth_of_one_percent(tail, count):
    assert len(precision_episodes([month("2025-06", tail)], HORIZON, None)) == count


def test_months_in_a_row_are_one_episode_and_a_gap_parts_them():
    months = [month("2025-02", 1e-6), month("2025-05", 0.005), month("2025-06", 1e-6)]
    found = [(one.since, one.ongoing) for one in precision_episodes(months, HORIZON, None)]
    assert found == [(date(2025, 2, 2), False), (date(2025, 5, 2), True)]


@pytest.mark.parametrize(("days", "since"), [(30, []), (31, [TODAY]), (180, [ago(149)]), (181, [])])
def test_controls_are_overdue_until_the_method_is_dormant(days, since):
    assert [one.since for one in overdue_episodes({METHOD: ago(days)}, [], HORIZON)] == since


def test_a_dormant_method_keeps_the_alert_that_stands():
    standing = map(stored, overdue_episodes({METHOD: ago(40)}, [], HORIZON))
    assert len(overdue_episodes({METHOD: ago(400)}, standing, HORIZON)) == 1


@pytest.mark.parametrize(
    ("renewal", "found"),
    [
        (Attestation(ago(9), None, 0, 10), []),
        (Attestation(ago(5), None, 0, 10), [(ago(9), ago(6), False)]),
        (Attestation(ago(9), None, 20, 30), [(ago(9), None, True)]),
    ],
)
def test_an_attestation_lapses_unless_its_own_range_is_renewed_at_once(renewal, found):
    held = {METHOD: [Attestation(ago(400), ago(10), 0, 10), renewal]}
    assert [(one.since, one.until, one.ongoing) for one in attestation_episodes(held, {}, HORIZON)] == found


def test_a_status_that_the_experts_brought_about_is_no_news():
    before = NOW - timedelta(hours=2)
    course = StudyCourse(
        About(study_id=1), [StudyVerdict(1, "review", before, before), StudyVerdict(2, "ready", NOW, NOW)]
    )
    unasked = status_episode(course, HORIZON, UTC)
    assert unasked.newsworthy
    assert read_wording(unasked.wording) == "The status changed from “review” to “ready”."
    assert not status_episode(replace(course, decided=[NOW - timedelta(hours=1)]), HORIZON, UTC).newsworthy


def test_an_alert_is_raised_once_and_resolved_when_its_episode_is_gone():
    episode, changes = job_failure("backup", ["No space"], TODAY), Reconciliation(TODAY, NOW)
    changes.pair([episode], [stored(episode)])
    assert changes.count == 0
    changes.pair([episode], [])
    assert [(one["state"], one["to_announce"]) for one in changes.new] == [("open", True)]
    changes.pair([], [stored(episode)])
    assert [(one["alert_id"], one["state"], one["until"]) for one in changes.changed] == [
        (7, "resolved", TODAY)
    ]


@pytest.mark.parametrize(("raised", "cases"), [(NOW, 1), (NOW - timedelta(20), 2)])
def test_a_quarter_that_a_bad_run_tipped_goes_with_it_and_one_that_failed_before_does_not(raised, cases):
    both = frozenset({1, 2})
    run = Fault(
        laboratory_id=1,
        method_id=1,
        since=ago(1),
        until=ago(1),
        ongoing=True,
        analyte_ids=both,
        series_ids=both,
        symptoms=(),
        gross=True,
        signals=2,
    )
    (episode,) = precision_episodes([month("2025-06", 1e-6)], HORIZON, None)
    quarter = stored(
        episode, about=METHOD._replace(series_id=1), since=ago(90), until=ago(1), raised_at=raised
    )
    assert len(find_cases([run], [quarter], {quarter.id})) == cases
