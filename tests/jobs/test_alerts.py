"""One alert for an episode, from its first signal to its end."""

import re
from datetime import date, timedelta

from db.alerts import acknowledge, acts_on, resolve
from db.monitoring import precision_frame
from db.names import rename
from jobs.settings import AlertSettings
from labledger.translations import use_language
from tests.jobs.controls import (
    ONE_DATABASE,
    SPIKE,
    TODAY,
    OnDay,
    add_controls,
    ago,
    alerts,
    attest,
    quiet,
    run,
    with_spike,
)

RULE = "control_rule"


def brief(warehouse, rule=None):
    return [(alert.rule, alert.since, alert.state) for alert in alerts(warehouse, rule)]


def test_an_excursion_is_one_alert_that_keeps_its_acknowledgement_and_resolves_itself(warehouse):
    attest(warehouse)
    add_controls(warehouse, quiet(60), until=11)
    run(warehouse)
    assert alerts(warehouse) == []

    add_controls(warehouse, [SPIKE], until=10)
    run(warehouse)
    assert brief(warehouse, RULE) == [(RULE, ago(10), "open")]
    (raised,) = alerts(warehouse, RULE)
    assert (raised.lab, raised.method, raised.material, raised.analyte) == ("Lab A", "ICP", "RM-1", "Cu")

    acknowledge(warehouse, raised.id, cause="Blocked nebuliser", action_taken="Cleaned it")
    add_controls(warehouse, [10.31], until=9)
    run(warehouse)
    assert [(it.id, it.until, it.state) for it in alerts(warehouse, RULE)] == [
        (raised.id, ago(9), "acknowledged")
    ]

    add_controls(warehouse, [9.97, 9.95, *quiet(7)])
    run(warehouse, full=True)
    assert [(it.id, it.state) for it in alerts(warehouse, RULE)] == [(raised.id, "resolved")]
    with warehouse.read() as connection:
        assert [act.cause for act in acts_on(connection, raised.id)] == ["Blocked nebuliser"]


@ONE_DATABASE
def test_an_amendment_that_moves_the_start_keeps_the_alert_and_one_that_removes_the_signal_resolves_it(
    warehouse,
):
    with_spike(warehouse)
    run(warehouse)
    (raised,) = alerts(warehouse, RULE)

    add_controls(warehouse, [SPIKE], until=2, amend=True)
    run(warehouse)
    assert [(it.id, it.since, it.state) for it in alerts(warehouse, RULE)] == [(raised.id, ago(2), "open")]

    add_controls(warehouse, [10.08, 9.92, 10.05], amend=True)
    run(warehouse)
    assert [(it.id, it.state) for it in alerts(warehouse, RULE)] == [(raised.id, "resolved")]


@ONE_DATABASE
def test_a_resolved_alert_stays_so_until_a_later_result_signals(warehouse):
    with_spike(warehouse)
    run(warehouse)
    (raised,) = alerts(warehouse, RULE)
    resolve(warehouse, raised.id, action_taken="Recalibrated")
    run(warehouse, full=True, day=ago(-1))
    assert brief(warehouse, RULE) == [(RULE, TODAY, "resolved")]

    add_controls(warehouse, [SPIKE], until=-2)
    run(warehouse, day=ago(-2))
    assert [(it.id, it.state) for it in alerts(warehouse, RULE)] == [(raised.id, "open")]


@ONE_DATABASE
def test_years_of_history_are_stored_as_resolved_and_only_the_last_days_are_news(warehouse):
    attest(warehouse)
    add_controls(warehouse, [*quiet(60), 9.67, *quiet(60), SPIKE] * 6 + quiet(8))
    run(warehouse)
    assert brief(warehouse)[0] == (RULE, ago(8), "open")
    history = alerts(warehouse)[1:]
    assert [(it.rule, it.state, it.raised_at) for it in history] == [(RULE, "resolved", None)] * 11
    assert "beyond 3σ" in history[-1].message
    assert run(warehouse, full=True)["alerts"].evaluated == 0

    run(warehouse, day=ago(-7))
    assert alerts(warehouse, RULE, states=["open"]) == []


def test_a_shift_names_the_new_instrument_in_the_readers_language_and_after_a_rename(warehouse):
    attest(warehouse)
    shifted = [round(value + 0.2, 2) for value in quiet(10)]
    add_controls(warehouse, quiet(40) + shifted, instrument=["old"] * 40 + ["new {0}"] * 10)
    run(warehouse)
    (alert,) = alerts(warehouse, RULE)
    assert f"instrument new {{0}} from {ago(9)}" in alert.message
    with use_language("ru"):
        assert f"new {{0}} с {ago(9):%d.%m.%Y}" in alert.message

    rename(warehouse, "instrument", "new {0}", "ICP-2", reason="Inventory")
    run(warehouse)
    assert "ICP-2" in alerts(warehouse, RULE)[0].message


@ONE_DATABASE
def test_exceeded_precision_is_one_alert_for_all_its_windows_and_names_the_noisy_operator(warehouse):
    attest(warehouse)
    add_controls(warehouse, [10.05, 10.4, 9.95, 9.6] * 30, operator=["OP-1", "OP-2"] * 60)
    run(warehouse)
    (alert,) = alerts(warehouse, "precision_exceeded")
    assert alert.state == "open"
    # √((0.05² + 0.4²)/2) = 0.285, stated to two digits.
    assert "s_I = 0.29" in alert.message
    assert "attested 0.10 mg/kg" in alert.message
    assert "OP-2" in alert.message
    assert "OP-1" not in alert.message
    with use_language("ru"):
        assert "s_I = 0,29" in alert.message
        assert "оператор" in alert.message

    run(warehouse, day=ago(-400))
    assert [(it.id, it.state) for it in alerts(warehouse, "precision_exceeded")] == [(alert.id, "resolved")]


@ONE_DATABASE
def test_two_spells_of_poor_precision_in_one_year_are_two_episodes(warehouse):
    attest(warehouse)
    noisy = [10.4, 9.6] * 15
    add_controls(warehouse, noisy + quiet(280) + noisy)
    run(warehouse)
    present, past = alerts(warehouse, "precision_exceeded")
    assert (present.state, past.state) == ("open", "resolved")
    assert ago(339) <= past.since <= ago(335)
    assert present.since == ago(29)


def test_precision_and_bias_date_from_the_shift_and_not_from_their_window(warehouse):
    attest(warehouse)
    add_controls(warehouse, quiet(340) + [round(value + 0.4, 2) for value in quiet(60)])
    run(warehouse)
    assert sorted(brief(warehouse)) == [
        (rule, ago(59), "open") for rule in ("bias", RULE, "precision_exceeded")
    ]


@ONE_DATABASE
def test_a_month_that_is_barely_exceeded_in_a_sound_year_raises_nothing(warehouse):
    """30 results at ±0.135 give χ² = 54.7 on 29: beyond 49.6, the 0.99 point, and short of 59.9."""
    end = date(2025, 4, 30)
    attest(warehouse)
    add_controls(warehouse, quiet(300) + [10.135, 9.865] * 15, until=(TODAY - end).days)
    run(warehouse, day=end)
    with warehouse.read() as connection:
        assert precision_frame(connection, window="2025-04")["verdict"].to_list() == ["exceeded"]
    assert alerts(warehouse) == []


@ONE_DATABASE
def test_poor_precision_long_ago_is_history_with_its_cause(warehouse):
    attest(warehouse)
    values = quiet(100) + [10.4, 9.95, 9.6, 10.05] * 20
    add_controls(warehouse, values, until=500, operator=["OP-1"] * 100 + ["OP-2", "OP-1"] * 40)
    run(warehouse)
    (alert,) = alerts(warehouse, "precision_exceeded")
    assert (alert.state, alert.raised_at, alert.until) == ("resolved", None, ago(500))
    # The first noisy result may fall on the last days of a month that is still sound.
    assert ago(579) <= alert.since <= ago(575)
    assert "OP-2" in alert.message
    assert "OP-2" in alert.diagnosis
    assert "operator OP-2" not in alert.diagnosis


@ONE_DATABASE
def test_a_bias_keeps_its_alert_and_first_day_as_the_window_slides(warehouse):
    attest(warehouse)
    add_controls(warehouse, [round(value + 0.15, 2) for value in quiet(400)])
    run(warehouse)
    (alert,) = alerts(warehouse, "bias")
    # 365 days are 91 whole cycles and one 9.92, which gives 0.15 − 0.08/365; in 366 it cancels.
    assert re.search(r": 0\.(1498|1500) ± ", alert.message)
    run(warehouse, day=ago(-5))
    assert [(it.id, it.since, it.state) for it in alerts(warehouse, "bias")] == [
        (alert.id, alert.since, "open")
    ]


def test_an_attestation_is_first_about_to_lapse_then_lapsed_then_renewed(warehouse):
    attest(warehouse, end=ago(-31))
    run(warehouse)
    assert alerts(warehouse) == []
    for day in (ago(-1), ago(-31)):
        run(warehouse, day=day)
        assert brief(warehouse) == [("attestation_expiring", ago(-1), "open")]

    run(warehouse, day=ago(-32))
    assert brief(warehouse) == [
        ("attestation_lapsed", ago(-32), "open"),
        ("attestation_expiring", ago(-1), "resolved"),
    ]

    attest(warehouse, start=ago(-40))
    run(warehouse, day=ago(-39))
    assert brief(warehouse)[0][2] == "open"
    run(warehouse, day=ago(-40))
    assert [(it.until, it.state) for it in alerts(warehouse, "attestation_lapsed")] == [
        (ago(-39), "resolved")
    ]


@ONE_DATABASE
def test_only_a_renewal_of_the_same_range_counts(warehouse):
    for lab, low, high in (("Renewed", 0, 20), ("Other range", 20, 50)):
        attest(warehouse, lab=lab, end=ago(3), low=0, high=20)
        attest(warehouse, lab=lab, start=ago(2), low=low, high=high)
    run(warehouse)
    assert [(it.lab, it.rule) for it in alerts(warehouse)] == [("Other range", "attestation_lapsed")]


@ONE_DATABASE
def test_an_old_lapse_is_history_unless_the_method_is_still_used(warehouse):
    attest(warehouse, end=ago(900))
    run(warehouse)
    assert brief(warehouse) == [("attestation_lapsed", ago(899), "resolved")]
    add_controls(warehouse, quiet(2))
    run(warehouse)
    assert brief(warehouse) == [("attestation_lapsed", ago(899), "open")]


def test_controls_are_overdue_for_a_method_not_for_a_used_up_lot_or_a_method_given_up(warehouse):
    add_controls(warehouse, quiet(4), until=31, lab="Late")
    add_controls(warehouse, quiet(4), until=30, lab="Just in time")
    add_controls(warehouse, quiet(4), until=900, lab="Given up")
    add_controls(warehouse, quiet(4), until=60, lab="New lot")
    add_controls(warehouse, quiet(4), lab="New lot", material="RM-2")
    run(warehouse)
    assert [(it.lab, it.rule, it.since) for it in alerts(warehouse)] == [("Late", "controls_overdue", TODAY)]

    run(warehouse, settings=OnDay(alerts=AlertSettings(dormant_days=10)))
    assert alerts(warehouse)[0].state == "open"
    add_controls(warehouse, quiet(1), lab="Late", material="RM-2")
    run(warehouse)
    assert alerts(warehouse)[0].state == "resolved"


@ONE_DATABASE
def test_a_run_as_of_a_past_date_leaves_todays_alerts_alone(cli, warehouse):
    with_spike(warehouse)
    run(warehouse)
    acknowledge(warehouse, alerts(warehouse, RULE)[0].id, cause="Dust", action_taken="Swept")
    before = alerts(warehouse)
    run(warehouse, as_of=ago(30))
    assert alerts(warehouse) == before
    assert f"These are the alerts of {TODAY}" in cli("show", "alerts").err
    run(warehouse, "alerts", full=True)
    assert alerts(warehouse) == before
    run(warehouse)
    assert alerts(warehouse) == before


@ONE_DATABASE
def test_a_first_run_as_of_a_past_date_shows_that_days_alerts(warehouse):
    attest(warehouse)
    add_controls(warehouse, [*quiet(40), SPIKE, *quiet(100)])
    run(warehouse, as_of=ago(100) + timedelta(1))
    assert brief(warehouse, RULE) == [(RULE, ago(100), "open")]
    run(warehouse)
    assert brief(warehouse, RULE) == [(RULE, ago(100), "resolved")]


@ONE_DATABASE
def test_alerts_that_ran_before_the_charts_catch_up(warehouse):
    with_spike(warehouse)
    run(warehouse, "alerts")
    run(warehouse, "charts")
    run(warehouse, "alerts")
    assert brief(warehouse) == [(RULE, TODAY, "open")]
