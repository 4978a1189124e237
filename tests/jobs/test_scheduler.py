"""The real scheduler, in this process."""

import logging
import time
from datetime import UTC, datetime, timedelta, timezone

import pytest
import sqlalchemy as sa

from db.ledger import Warehouse
from db.schema.runs import job_run
from db.upkeep import FIGURE_JOBS, forget_idle_runs
from jobs import scheduler
from jobs.cron import Cron
from jobs.scheduler import Scheduler
from jobs.settings import Schedules
from tests.jobs.controls import ONE_DATABASE, OnDay, alerts, run, runs, wait_for, with_spike

YEARLY = dict.fromkeys(FIGURE_JOBS, Cron.parse("@yearly"))
ONE_PASS = len(FIGURE_JOBS)
SELDOM = OnDay(schedules=Schedules(**YEARLY))


@pytest.fixture(autouse=True)
def _watch_often(monkeypatch):
    monkeypatch.setattr(scheduler, "WATCH_SECONDS", 0.05)


def finished(warehouse, count):
    return wait_for(lambda: sum(it.status == "ok" for it in runs(warehouse)) >= count)


def move_runs(warehouse, **values):
    with warehouse.write_derived() as connection:
        connection.execute(job_run.update().values(values))


@ONE_DATABASE
def test_a_job_fires_at_its_minute(warehouse, monkeypatch):
    run(warehouse)
    monkeypatch.setattr(scheduler, "WATCH_SECONDS", 3600)
    # A zone whose next minute begins in two seconds saves the test a minute's wait.
    firing = datetime.now(UTC).replace(microsecond=0) + timedelta(seconds=2)
    zone = timezone(timedelta(hours=3, seconds=-firing.second))
    cron = Cron.parse(f"{firing.astimezone(zone):%M %H * * %w}")
    with Scheduler(warehouse, OnDay(zone, schedules=Schedules(**YEARLY | {"precision": cron}))):
        finished(warehouse, 7)
    fired = runs(warehouse)[ONE_PASS:]
    assert [(it.job, it.cause, it.actor) for it in fired] == [
        ("precision", "schedule", "scheduler"),
        ("alerts", "schedule", "scheduler"),
    ]
    assert fired[0].started_at >= firing


def test_two_schedulers_make_up_missed_runs_once_and_follow_a_change_once(warehouse, location):
    run(warehouse)
    move_runs(warehouse, started_at=datetime.now(UTC) - timedelta(days=3 * 366))
    with Warehouse.open(location) as other, Scheduler(warehouse, SELDOM), Scheduler(other, SELDOM):
        finished(warehouse, 2 * ONE_PASS)
        time.sleep(0.3)
        assert [it.cause for it in runs(warehouse)[ONE_PASS:]] == ["missed"] * ONE_PASS

        with_spike(warehouse)
        wait_for(lambda: alerts(warehouse))
    later = runs(warehouse)[2 * ONE_PASS :]
    assert {it.cause for it in later} == {"change"}
    revisions = [it.revision for it in later if it.job == "charts"]
    assert len(revisions) == len(set(revisions))


@pytest.mark.postgres
def test_it_outlives_an_outage_of_the_database(postgres_server, new_location, caplog):
    caplog.set_level(logging.INFO, "labledger.jobs")
    location = new_location("postgresql")
    name = sa.make_url(location).database
    with (
        Warehouse.open(location) as warehouse,
        Scheduler(warehouse, SELDOM),
        postgres_server.engine.connect() as server,
    ):
        finished(warehouse, ONE_PASS)
        server.exec_driver_sql(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
        server.exec_driver_sql(
            f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '{name}'"
        )
        wait_for(lambda: "The jobs cannot run" in caplog.text)
        server.exec_driver_sql(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
        with_spike(warehouse)
        assert wait_for(lambda: alerts(warehouse))
    assert "The jobs can run again" in caplog.text


def test_old_idle_runs_are_forgotten_but_not_the_last_or_one_that_did_something(warehouse):
    with_spike(warehouse)
    for _again in range(3):
        run(warehouse, "charts")
    move_runs(warehouse, cause="schedule")
    with warehouse.write_derived() as connection:
        forget_idle_runs(connection, datetime.now(UTC))
    assert [it.id for it in runs(warehouse)] == [1, 3]


@ONE_DATABASE
def test_it_goes_on_when_the_clock_is_set_back(warehouse, monkeypatch):
    class SetBack(datetime):
        @classmethod
        def now(cls, zone=None):
            return datetime.now(zone) - timedelta(hours=3)

    with Scheduler(warehouse, SELDOM):
        finished(warehouse, ONE_PASS)
        for module in ("apscheduler.schedulers.base", "jobs.scheduler", "jobs.runner"):
            monkeypatch.setattr(f"{module}.datetime", SetBack)
        time.sleep(0.2)
        with_spike(warehouse)
        assert wait_for(lambda: alerts(warehouse))
