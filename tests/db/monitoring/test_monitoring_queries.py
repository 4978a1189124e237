import random

import pytest

from db import monitoring
from db.results import withdraw_results
from db.upkeep import verify
from labledger.errors import InputError
from labledger.monitoring import Baseline, Change, RuleSet, Span
from tests.series_data import END, attest, daily, day, evaluate, load_results, refer

OWNER = (1, 1, 1)


def around(centre, count, spread=0.03):
    return [round(centre + spread * (-1) ** place, 3) for place in range(count)]


def test_a_new_lot_is_no_alarm_and_no_part_of_the_sd(warehouse):
    attest(warehouse, intermediate_sd=0.1)
    for first, (material, level) in enumerate({"RM-A": 100, "RM-B": 105, "RM-C": 110}.items()):
        refer(warehouse, level, material=material)
        true_level = level + 0.25 * (material == "RM-C")
        load_results(warehouse, daily(around(true_level, 20), first=20 * first), material=material)
    evaluate(warehouse)
    with warehouse.read() as connection:
        (episode,) = monitoring.episodes(connection)
        joined = monitoring.read_joined_chart(connection, 1, as_of=END)
        assert monitoring.precision_frame(connection, span=Span.ALL)["s_i"].max() < 0.031
    assert episode.changes == (Change("lot", "RM-C", day(40)),)
    assert joined.episodes == (episode,)
    assert joined.points["z"].to_list()[18:22] == pytest.approx([0.3, -0.3, 0.3, -0.3])
    assert joined.points["material"].to_list()[19:21] == ["RM-A", "RM-B"]


def test_new_results_move_no_old_limit_or_verdict(warehouse):
    def points():
        with warehouse.read() as connection:
            return monitoring.read_chart(connection, 1, as_of=END).points

    rng = random.Random(7)
    load_results(warehouse, daily([round(rng.gauss(0, 1), 2) for _run in range(20)]))
    act = monitoring.set_limits(
        warehouse, 1, reason="first", today=day(20), baseline=Baseline(day(0), day(19))
    )
    before = points()
    assert (act.valid_from, before["z"].count()) == (day(0), 20)
    load_results(warehouse, daily(around(5, 10), first=20))
    assert points().head(20).equals(before)
    assert all("beyond_3s" in rules for rules in points()["rules"].tail(10).to_list())

    later = monitoring.set_limits(warehouse, 1, reason="new rules", today=day(25), rule_set=RuleSet.WESTGARD)
    assert (later.valid_from, later.centre) == (day(25), act.centre)
    assert [rules[0] for rules in points()["rules"].to_list()[24:26]] == ["beyond_3s", "1-3s"]
    load_results(warehouse, daily([50], first=3))
    assert set(points()["centre"]) == {act.centre}
    with pytest.raises(InputError, match="at least 5 runs"):
        monitoring.set_limits(warehouse, 1, reason="short", today=END, baseline=Baseline(day(0), day(2)))
    with warehouse.read() as connection:
        assert monitoring.limits_history(connection, 1) == (act, later)
    assert verify(warehouse).valid


def test_only_internal_control_counts_and_a_point_opens_its_results(warehouse):
    rows = [{"day": day(0), "value": value} for value in ("0.31", "<0.23", "0.28", "7")]
    load_results(warehouse, [*rows, {"day": day(0), "value": "0.01", "kind": "blank"}])
    with warehouse.read() as connection:
        (wrong,) = monitoring.run_results(connection, 1).filter(value=7)["id"]
    withdraw_results(warehouse, [wrong], reason="a slip")
    evaluate(warehouse)
    with warehouse.read() as connection:
        window = monitoring.precision_frame(connection, window="2025-01")
        chart = monitoring.read_chart(connection, 1, as_of=END)
        behind = monitoring.run_results(connection, chart.points["result_id"][0])
    assert window.select("n", "censored", "withdrawn").rows() == [(2, 1, 1)]
    assert (chart.censored, chart.withdrawn) == (1, 1)
    assert sorted(behind["written_value"]) == ["0.28", "0.31", "<0.23"]


def test_an_attestation_is_converted_to_the_unit_asked_for(warehouse):
    attest(warehouse, unit="%", intermediate_sd=0.0007, range_min=0.01, range_max=0.07)
    attest(
        warehouse, unit="%", basis="relative", intermediate_sd=2, range_min=0.07, range_max=1, document="M-2"
    )
    load_results(warehouse, daily(around(700, 6)), unit="mg/L")
    evaluate(warehouse)
    with warehouse.read() as connection:

        def at(level, unit="mg/kg", when=END):
            return monitoring.attestation_in_force(connection, *OWNER, day=when, level=level, unit=unit)

        assert (at(700).intermediate_sd, at(700).range_max) == (7, 700)
        assert (at(1000).intermediate_sd, at(1000).document) == (20, "M-2")
        assert at(50) is at(700, "mg/L") is at(700, when=day(-9000)) is None
        window = monitoring.precision_frame(connection, span=Span.ALL)
    assert window.select("verdict", "note").rows() == [("unattested", "attestation_unit")]


def test_standing_now_and_over_past_dates(warehouse):
    attest(warehouse, intermediate_sd=0.1, valid_to=day(100))
    refer(warehouse, 10)
    load_results(warehouse, daily(around(10, 30, 0.09) + around(10.5, 30, 0.4)))
    evaluate(warehouse)
    with warehouse.read() as connection:
        early = monitoring.standing_between(connection, *OWNER, first_day=day(20), last_day=day(29), level=10)
        (now,) = monitoring.standings(connection, END)
        test = monitoring.precision_test(connection, *OWNER, day=day(59))
        none = monitoring.precision_test(connection, *OWNER, day=day(-1))
    assert (early.grade, early.reasons, early.last_control) == ("good", (), day(29))
    assert (now.attestation, now.precision, now.biased, now.controls_overdue) == (
        "lapsed",
        "exceeded",
        True,
        True,
    )
    assert (now.grade, len(now.reasons)) == ("poor", 4)
    assert early.rank < now.rank
    assert (test.verdict, test.df, test.ratio) == ("exceeded", 59, pytest.approx(now.precision_ratio))
    assert (none.verdict, none.ratio, none.n) == ("insufficient", None, 0)
