"""After any changes, looking only at what changed gives the alerts and incidents of a full run."""

import random
from datetime import timedelta

import sqlalchemy as sa

from db.alerts import acknowledge, resolve
from db.merging import merge
from db.results import withdraw_results
from db.schema.columns import current
from db.schema.facts import result
from db.schema.monitoring import signal_episode
from tests.jobs.controls import SPIKE, add_controls, ago, alerts, attest, incidents, quiet, run

LABS = ("Lab A", "Lab B")


class Laboratories:
    """Does a random thing to the warehouse at each step."""

    def __init__(self, warehouse, seed):
        self.warehouse, self.chance, self.days_on = warehouse, random.Random(seed), 0
        self.ends = dict.fromkeys(LABS, ago(-20))
        for lab in LABS:
            attest(warehouse, lab=lab, end=self.ends[lab])
            self.measure(lab, 150)

    @property
    def today(self):
        return ago(-self.days_on)

    def measure(self, lab, count=15):
        chance = self.chance
        shift, spread = chance.choice([(0, 0.1), (0, 0.1), (0.2, 0.1), (0, 0.25)])
        add_controls(
            self.warehouse,
            [round(chance.gauss(10 + shift, spread), 3) for _result in range(count)],
            until=chance.choice([-10, 0, 0, 40, 200]) - self.days_on,
            lab=lab,
            material=chance.choice(["RM-1", "RM-2"]),
            amend=True,
            operator=chance.choices(["OP-1", "OP-2"], k=count),
        )

    def withdraw(self, _lab):
        with self.warehouse.read() as connection:
            ids = connection.scalars(
                sa.select(result.c.id).where(current(result)).order_by(result.c.id)
            ).all()
        withdraw_results(self.warehouse, self.chance.sample(ids, 15), reason="Spoilt")

    def wait(self, _lab):
        self.days_on += self.chance.choice([1, 16, 70])

    def renew(self, lab):
        start = self.ends[lab] + timedelta(self.chance.choice([1, 10]))
        self.ends[lab] = start + timedelta(60)
        attest(self.warehouse, lab=lab, start=start, end=self.ends[lab])

    def act(self, _lab):
        for alert in alerts(self.warehouse, states=["open"])[:1]:
            self.chance.choice([acknowledge, resolve])(
                self.warehouse, alert.id, cause="Dust", action_taken="Swept"
            )

    def look_back(self, _lab):
        run(self.warehouse, day=self.today, as_of=self.today - timedelta(45))

    def run_some(self, lab):
        self.measure(lab)
        run(self.warehouse, self.chance.choice(["charts", "precision"]), "alerts", day=self.today)


def test_incremental_equals_full(warehouse, backend):
    labs = Laboratories(warehouse, seed=backend)
    run(warehouse)
    steps = [
        labs.withdraw,
        labs.renew,
        labs.act,
        labs.look_back,
        labs.run_some,
        *[labs.measure, labs.wait] * 2,
    ]
    for step in labs.chance.sample(steps, len(steps)):
        step(labs.chance.choice(LABS))
        run(warehouse, day=labs.today)
        incremental, joined = alerts(warehouse), incidents(warehouse)
        assert run(warehouse, day=labs.today, full=True)["alerts"].evaluated == 0
        assert (alerts(warehouse), incidents(warehouse)) == (incremental, joined)

        with warehouse.read() as connection:
            episodes = connection.execute(
                sa.select(*signal_episode.c["series_id", "first_day", "last_day"])
            ).all()
        signals = [it for it in incremental if it.rule == "control_rule"]
        assert {tuple(episode) for episode in episodes} <= {
            (it.series_id, it.since, it.until) for it in signals
        }
        assert {(it.series_id, it.since, it.until) for it in signals if it.state != "resolved"} <= set(
            episodes
        )
    assert len({it.rule for it in incremental}) >= 3


def test_the_old_lots_results_arriving_late_make_the_other_a_new_lot(warehouse):
    attest(warehouse)
    add_controls(warehouse, [round(value + 0.2, 2) for value in quiet(10)], material="RM-2")
    run(warehouse)
    assert "RM-2" not in alerts(warehouse, "control_rule")[0].message
    add_controls(warehouse, quiet(10), until=10)
    run(warehouse)
    assert f"lot RM-2 from {ago(9)}" in alerts(warehouse, "control_rule")[0].message


def test_after_a_merge_the_alerts_are_the_surviving_laboratorys(warehouse):
    attest(warehouse, lab="Lab 1")
    add_controls(warehouse, quiet(40), until=1, lab="Lab 1")
    add_controls(warehouse, [SPIKE], lab="Lab One")
    add_controls(warehouse, quiet(4), until=60, lab="Lab Uno")
    run(warehouse)
    assert [(it.lab, it.rule) for it in alerts(warehouse)] == [("Lab Uno", "controls_overdue")]
    for name in ("Lab One", "Lab Uno"):
        merge(warehouse, "lab", name, "Lab 1", reason="One laboratory")
    run(warehouse)
    assert [(it.lab, it.rule) for it in alerts(warehouse, states=["open"])] == [("Lab 1", "control_rule")]
