import random
from datetime import timedelta

import pytest
import sqlalchemy as sa

from db import monitoring
from db.imports import amend_result
from db.monitoring import SeriesJob
from db.results import withdraw_record, withdraw_results
from db.schema.characteristics import attestation
from db.schema.columns import current
from db.schema.facts import result
from db.schema.monitoring import bias_window, precision_window, signal_episode
from db.storage import read_frame
from jobs.series import SERIES_JOBS, passes, ranges
from labledger.monitoring import RuleSet
from tests.jobs.controls import ONE_DATABASE
from tests.series_data import END, attest, daily, day, evaluate, load_results, refer

TABLES = dict(zip(SeriesJob, (precision_window, signal_episode, bias_window), strict=True))


def stored(warehouse):
    with warehouse.read() as connection:
        return {job: ordered(read_frame(connection, table.select())) for job, table in TABLES.items()}


def ordered(figures):
    figures = figures.rename({"window": "period"}, strict=False)
    return sorted(figures.select(sorted(figures.columns)).rows(), key=repr)


def from_scratch(warehouse, as_of):
    """What a full run would store. Storing it would repair any fault that the next step should meet."""
    with warehouse.read() as connection:
        everything = monitoring.series.named_series(connection)["series_id"].to_list()
    outcome = ranges.evaluate_range(
        warehouse, ranges.SeriesRange(as_of, dict.fromkeys(SeriesJob, everything))
    )
    assert not outcome.failures
    return {each.job: ordered(each.figures) for each in outcome.evaluations}


class Life:
    """Everything that can happen to a warehouse, at random."""

    def __init__(self, warehouse, seed):
        self.warehouse, self.rng, self.today = warehouse, random.Random(seed), END

    def some(self, table):
        with self.warehouse.read() as connection:
            live = sa.select(table.c.id).where(current(table)).order_by(table.c.id)
            return self.rng.choice(connection.scalars(live).all())

    def results(self, lab=None):
        rng = self.rng
        first = (self.today - day(0)).days + rng.choice([-500, -370, -100, -8, -3])
        runs = [[round(rng.gauss(10.1, 0.15), 2) for _each in range(rng.randint(1, 2))] for _run in range(8)]
        labels = {"kind": rng.choice(["control", "control", "routine"]), "sample": rng.choices("abc", k=8)}
        rows = daily(runs, first=first, operator=rng.choice(["OP-1", "OP-2"]), **labels)
        load_results(self.warehouse, rows, lab=lab or rng.choice(["Lab 1", "Lab 2", "Lab 3"]))

    def amendment(self):
        value = self.rng.choice(["<", ""]) + str(round(self.rng.uniform(9, 11), 5))
        amend_result(self.warehouse, self.some(result), {"value": value}, reason="test")

    def withdrawal(self):
        withdraw_results(self.warehouse, [self.some(result)], reason="test")

    def new_attestation(self):
        with self.warehouse.read() as connection:
            old = connection.scalar(sa.select(attestation.c.id).where(current(attestation)))
        if old:
            withdraw_record(self.warehouse, "attestations", old, reason="test")
        sd = round(self.rng.uniform(0.08, 0.2), 5)
        attest(self.warehouse, intermediate_sd=sd, repeatability_sd=0.08, valid_to=self.today)

    def new_rules(self):
        rule_set = self.rng.choice(list(RuleSet))
        monitoring.set_limits(self.warehouse, 1, reason="test", today=day(200), rule_set=rule_set)

    def days_pass(self):
        self.today += timedelta(days=self.rng.choice([1, 1, 2, 5, 40, 200, -30]))

    def step(self):
        events = [self.results, self.amendment, self.withdrawal, self.new_attestation, self.new_rules]
        self.rng.choice(events + [self.results] + [self.days_pass] * 5)()


def test_incremental_equals_full_after_any_sequence_of_changes(warehouse, backend):
    life = Life(warehouse, seed=backend)
    life.new_attestation()
    refer(warehouse, 10)
    for lab in ("Lab 1", "Lab 1", "Lab 2"):
        life.results(lab)
    for _step in range(30 if backend == "sqlite" else 12):
        life.step()
        evaluate(warehouse, life.today, jobs=[life.rng.choice(SERIES_JOBS)])
        if life.rng.random() < 0.8:
            evaluate(warehouse, life.today)
            assert stored(warehouse) == from_scratch(warehouse, life.today)
    evaluate(warehouse, life.today)
    incremental = stored(warehouse)
    evaluate(warehouse, life.today, full=True)
    assert stored(warehouse) == incremental
    assert all(incremental.values())


def test_only_what_can_have_changed_is_evaluated(warehouse):
    def evaluated(number):
        return [report.evaluated for report in evaluate(warehouse, day(number)).values()]

    load_results(warehouse, daily([1, 2, 3]))
    load_results(warehouse, daily([1, 2, 3], first=100), lab="Lab 2")
    assert evaluated(50) == [2, 2, 2]
    assert evaluated(99) == [0, 0, 0]
    assert evaluated(200) == [1, 1, 1]
    assert evaluated(364) == [0, 0, 0]
    assert evaluated(365) == [1, 0, 1]
    attest(warehouse, intermediate_sd=1, lab="Lab 2")
    with warehouse.read() as connection:
        assert monitoring.stale_series(connection, day(365)) == 1
    assert evaluated(365) == [1, 1, 1]
    evaluate(warehouse, day(1))
    with warehouse.read() as connection:
        assert monitoring.precision_frame(connection, window="all").select("lab", "n").rows() == [
            ("Lab 1", 2)
        ]


@ONE_DATABASE
def test_one_bad_series_fails_alone_by_name(warehouse):
    refer(warehouse, 2)
    for number in range(1, 4):
        load_results(
            warehouse, daily([1, 2, 3]), lab=f"Lab {number}", unit="mg/L" if number == 2 else "mg/kg"
        )
    reports = evaluate(warehouse)
    assert [(report.evaluated, len(report.failures)) for report in reports.values()] == [
        (3, 0),
        (2, 1),
        (2, 1),
    ]
    assert reports["charts"].failures[0].startswith("Lab 2 / ICP / RM-A / Cu: The reference value's unit")
    with warehouse.read() as connection:
        assert monitoring.stale_series(connection, END) == 1


def test_a_pass_that_dies_while_storing_keeps_the_last_good_figures(warehouse, monkeypatch):
    def store_then_die(connection, evaluation):
        store(connection, evaluation)
        if evaluation.states["series_id"][0] == 2:
            raise KeyboardInterrupt

    def counts():
        with warehouse.read() as connection:
            return monitoring.precision_frame(connection, window="all")["n"].to_list()

    store = passes.store_evaluation
    monkeypatch.setattr(ranges, "SERIES_PER_RANGE", 1)
    load_results(warehouse, daily([1, 2], lab=["Lab 1", "Lab 2"]))
    evaluate(warehouse)
    load_results(warehouse, daily([3, 4], first=5, lab=["Lab 1", "Lab 2"]))
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(passes, "store_evaluation", store_then_die)
        evaluate(warehouse)
    assert counts() == [2, 1]
    assert evaluate(warehouse)["precision"].evaluated == 1
    assert counts() == [2, 2]
