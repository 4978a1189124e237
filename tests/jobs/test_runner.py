"""`run` and `status`: what is recorded, what a failure does, and how stale figures show."""

from datetime import UTC, datetime, timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest

from db.accounts import add_account, authenticate
from db.alerts import acknowledge
from db.ledger import Role
from db.upkeep import FIGURE_JOBS, freshness, restore
from jobs import certification
from jobs.health import check_health
from jobs.runner import run_jobs
from jobs.settings import BackupSettings, InboxSettings
from labledger.errors import AccessError
from tests.jobs.controls import ONE_DATABASE, OnDay, add_controls, ago, alerts, quiet, run, runs, with_spike


@pytest.fixture(autouse=True)
def _the_tests_calendar(_own_folder, monkeypatch):
    monkeypatch.setenv("LABLEDGER_TIME_ZONE", "UTC")


def problems(warehouse):
    return {job.problem for job in check_health(warehouse, OnDay()).jobs}


def state(warehouse):
    with warehouse.read() as connection:
        return freshness(connection).state


def test_every_run_is_recorded_and_only_one_that_changed_something_is_audited(cli, warehouse):
    with_spike(warehouse)
    for _again in range(2):
        assert [(it["job"], it["status"]) for it in cli("run", "--json").json] == [
            (job, "ok") for job in FIGURE_JOBS
        ]
    recorded = cli("show", "jobs", "--json").json
    assert [it["evaluated"] for it in recorded if it["job"] == "charts"] == [0, 1]
    assert [entry["action"] for entry in cli("show", "audit", "--json").json].count("run_jobs") == 1
    assert [it["job"] for it in cli("run", "alerts", "charts", "--json").json] == ["charts", "alerts"]
    assert cli("status").code == cli("verify").code == 0


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["precison"], "There is no job “precison”"),
        (["backup"], "backup.folder"),
        (["--as-of", "2999-01-01"], "has not come yet"),
        (["--as-of", "yesterday"], "--as-of"),
    ],
)
def test_a_wrong_request_is_bad_input(cli, arguments, said):
    outcome = cli("run", *arguments)
    assert outcome.code == 2
    assert said in outcome.err


def test_no_warehouse_is_made_by_running_or_asking(cli):
    assert (cli("run").code, cli("status").code) == (0, 1)
    assert list(Path().iterdir()) == []


def test_a_failing_job_stops_no_other_and_is_one_alert_until_it_succeeds(cli, warehouse, monkeypatch):
    with_spike(warehouse)
    with monkeypatch.context() as broken:
        broken.setattr(certification, "run", lambda _context: 1 / 0)
        outcomes = [cli("run"), cli("run")]
    assert [outcome.code for outcome in outcomes] == [1, 1]
    assert "certification: Internal error: ZeroDivisionError" in outcomes[0].err
    assert [it.status for it in runs(warehouse)[:5]] == ["ok", "ok", "ok", "failed", "ok"]
    assert sorted((it.rule, it.state) for it in alerts(warehouse)) == [
        ("control_rule", "open"),
        ("job_failed", "open"),
    ]
    assert (cli("status").code, state(warehouse)) == (1, "failed")

    assert cli("run").code == cli("status").code == 0
    assert [it.state for it in alerts(warehouse, "job_failed")] == ["resolved"]


@ONE_DATABASE
def test_stale_figures_are_told_apart(warehouse, monkeypatch):
    with_spike(warehouse)
    assert (problems(warehouse), state(warehouse)) == ({"never_ran"}, "never")
    run(warehouse, day=ago(1))
    assert state(warehouse) == "old"
    run(warehouse)
    assert (problems(warehouse), state(warehouse)) == ({None}, "current")
    with monkeypatch.context() as later:
        clock = SimpleNamespace(now=lambda zone: datetime.now(zone) + timedelta(minutes=76))
        later.setattr("jobs.health.datetime", clock)
        assert problems(warehouse) == {"late"}
    add_controls(warehouse, quiet(1), until=50)
    assert (problems(warehouse), state(warehouse)) == ({"behind"}, "pending")
    run(warehouse, as_of=ago(3))
    assert (problems(warehouse), state(warehouse)) == ({"historic"}, "historic")


@pytest.mark.parametrize("zone", ["Pacific/Kiritimati", "Pacific/Pago_Pago"])
def test_listings_keep_the_configured_calendar(cli, local, monkeypatch, zone):
    """These zones are 25 hours apart, so one of them is always on another day than the machine."""
    monkeypatch.setenv("LABLEDGER_DB", local.location)
    monkeypatch.setenv("LABLEDGER_TIME_ZONE", zone)
    add_controls(local, quiet(4), until=10)
    cli("run")
    assert [cli("show", name).err for name in ("precision", "standing", "alerts")] == [""] * 3
    for days, overdue in (("12", False), ("8", True)):
        monkeypatch.setenv("LABLEDGER_ALERTS_OVERDUE_DAYS", days)
        assert cli("show", "standing", "--json").json[0]["controls_overdue"] is overdue


@ONE_DATABASE
def test_a_backup_by_hand_ends_none_of_the_kept_days_and_no_run_touches_another_file(warehouse):
    with_spike(warehouse)
    folder = Path("backups")
    settings = OnDay(backup=BackupSettings(folder, keep=3))
    run(warehouse, "backup", settings=settings)
    (first,) = folder.iterdir()
    prefix = first.name.rpartition("-")[0]
    first.unlink()
    nights = [f"{prefix}-2020010{day}T013000Z.backup" for day in (1, 2, 3)]
    afternoon = f"{prefix}-20200103T150000Z.backup"
    today = [f"{prefix}-{datetime.now(UTC):%Y%m%d}T00000{second}Z.backup" for second in range(5)]
    others = {"other-000000-20100101T000000Z.backup", f"{prefix}-keep.backup"}
    for name in (*nights, afternoon, *today, *others):
        (folder / name).touch()

    def kept():
        assert all((folder / name).exists() for name in others)
        return sorted({path.name for path in folder.iterdir()} - others)

    run(warehouse, "backup", settings=settings)
    assert kept()[:-1] == [*nights, afternoon, today[0], *today[3:]]
    run(warehouse, "backup", settings=settings, scheduled=True)
    assert kept()[:3] == [*nights[1:], today[0]]
    assert restore(folder / kept()[-1], "restored.db").verification.valid


@ONE_DATABASE
@pytest.mark.parametrize(
    ("keep", "left"), [(1, ["09T01", "09T13"]), (3, ["07T01", "08T01", "09T01", "09T13"])]
)
def test_plain_runs_from_someones_own_timer_do_not_fill_the_disk(warehouse, keep, left):
    with_spike(warehouse)
    folder = Path("backups")
    settings = OnDay(backup=BackupSettings(folder, keep=keep), time_zone=UTC)
    run(warehouse, "backup", settings=settings)
    prefix = next(folder.iterdir()).name.rpartition("-")[0]
    for day in range(1, 10):
        for hour in ("01", "13"):
            (folder / f"{prefix}-2020010{day}T{hour}0000Z.backup").touch()
    run(warehouse, "backup", settings=settings)
    earlier = sorted(path.name for path in folder.glob("*-202001*"))
    assert earlier == [f"{prefix}-202001{moment}0000Z.backup" for moment in left]


@ONE_DATABASE
def test_an_analyst_runs_every_job_but_the_backup(warehouse, quick_passwords):
    with_spike(warehouse)
    add_account(warehouse, "admin", Role.ADMINISTRATOR, "a long password")
    add_account(warehouse.as_service(), "analyst", Role.ANALYST, "a long password", lab="Lab A")
    analyst = warehouse.acting_as(authenticate(warehouse, "analyst", "a long password"))
    settings = OnDay(backup=BackupSettings(Path("backups")))
    assert [it.job for it in run_jobs(analyst, settings)] == list(FIGURE_JOBS)
    with pytest.raises(AccessError):
        run_jobs(analyst, settings, ["backup"])
    assert not Path("backups").exists()


@ONE_DATABASE
def test_a_rejected_file_is_an_alert_that_outlasts_the_next_run(warehouse):
    Path("inbox").mkdir()
    Path("inbox/bad.csv").write_text(
        "lab,method,material,analyte,date,value\nA,B,C,D,2025-01-01,five\n", "utf-8"
    )
    settings = OnDay(inbox=InboxSettings(Path("inbox"), settle_seconds=0))
    assert run_jobs(warehouse, settings)[0].status == "failed"
    run(warehouse, settings=settings)
    (rejected,) = alerts(warehouse)
    assert (rejected.rule, rejected.state) == ("file_rejected", "open")
    assert "bad.csv" in rejected.message
    assert check_health(warehouse, settings).jobs[0].problem == "rejected"
    acknowledge(warehouse, rejected.id, cause="a word for a number", action_taken="sent back")
    assert check_health(warehouse, settings).ok
