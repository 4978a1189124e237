"""The risks of the tests behind incidents, on simulated z. The benchmark measures them through the jobs."""

from datetime import UTC, date, datetime, timedelta

import numpy as np
import polars as pl
import pytest

from labledger.alerts.episodes import About, Horizon, StoredAlert
from labledger.alerts.faults import find_faults
from labledger.alerts.incidents import deserves_incident
from labledger.alerts.spells import Runs
from labledger.alerts.studies import StudyCourse, StudyVerdict, status_episode

FIRST = date(1970, 1, 1)
DESIGNS = pytest.mark.parametrize(
    ("methods", "series", "correlation"), [(200, 1, 0), (60, 6, 0.5), (12, 80, 0), (12, 80, 0.9)]
)


def simulated(methods, series, correlation, runs):
    rng = np.random.default_rng([series, runs])
    common, own = rng.normal(size=(methods, 1, runs)), rng.normal(size=(methods, series, runs))
    return correlation**0.5 * common + (1 - correlation) ** 0.5 * own


def points(z, level=0.0):
    method, series, day = (axis.ravel() for axis in np.indices(z.shape))
    spread = np.abs(np.random.default_rng(0).normal(size=z.size))
    names = {"laboratory_id": method, "series_id": method * z.shape[1] + series + 1, "analyte_id": series + 1}
    frame = pl.DataFrame(names | {"day": day, "z": z.ravel(), "spread": spread})
    return frame.with_columns(pl.col("day").cast(pl.Date), method_id=1, level=level, share=0.02)


@DESIGNS
def test_a_sound_method_has_at_most_four_in_250_runs(methods, series, correlation):
    assert 0.5 < len(find_faults(points(simulated(methods, series, correlation, 250)))) / methods <= 4


@DESIGNS
@pytest.mark.parametrize(("shifted", "size"), [(slice(1), 2), (slice(None), 1)])
def test_a_shift_is_seen_within_ten_runs_and_is_one_fault(methods, series, correlation, shifted, size):
    z = simulated(methods, series, correlation, 100)
    z[:, shifted, 50:] += size
    first = {}
    for spell in Runs(points(z)).spells():
        method, run = divmod(spell.alarm, 100)
        if spell.last % 100 >= 50:
            first.setdefault(method, max(run - 49, 1))
    assert len(first) == methods
    assert np.mean(list(first.values())) <= 10
    assert sum(fault.until >= FIRST + timedelta(50) for fault in find_faults(points(z))) < 1.7 * methods


def test_a_method_gets_the_same_faults_alone_as_among_others():
    every = points(simulated(20, 6, 0.5, 250))
    alone = [fault for part in every.partition_by("laboratory_id") for fault in find_faults(part)]
    assert alone == find_faults(every) != []


def test_a_tolerated_bias_is_no_shift():
    z = simulated(40, 1, 0, 250) + 0.8
    assert sum(fault.signals for fault in find_faults(points(z, level=0.7))) < 40 * 15
    assert sum(fault.signals for fault in find_faults(points(z))) > 40 * 100


@pytest.mark.parametrize(("status", "bad"), [("ready", False), ("certified", False), ("failed", True)])
def test_only_bad_news_of_a_study_is_an_incident(status, bad):
    now = datetime.now(UTC)
    course = StudyCourse(
        About(study_id=1), [StudyVerdict(1, "collecting", now, now), StudyVerdict(2, status, now, now)]
    )
    episode = status_episode(course, Horizon(now.date(), FIRST, FIRST, timedelta(1), timedelta(1)), UTC)
    stored = StoredAlert._make([None] * len(StoredAlert._fields))._replace(
        rule=episode.rule, wording=episode.wording
    )
    assert deserves_incident(stored, ()) is bad
