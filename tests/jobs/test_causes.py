"""From a file to the alerts: a mistyped value, an innocent operator, and news on the day of a closing."""

from datetime import date
from pathlib import Path

import pytest

from db.alerts import resolve
from db.imports import amend_result, import_files
from db.monitoring import precision_frame, variance_split
from labledger.monitoring import describe_split
from tests.jobs.controls import ONE_DATABASE, TODAY, alerts, paste, run, with_spike

DAY = date(2026, 12, 20)


def imported(warehouse, name):
    header = "lab,method,analyte,valid_from,unit,repeatability_sd,intermediate_sd"
    paste(warehouse, header, [("A", "ICP", "Cu", "2020-01-01", "mg/kg", 0.07, 0.1)])
    paste(warehouse, "material,analyte,value,error,unit", [("RM", "Cu", 10, 0.02, "mg/kg")])
    report = import_files(warehouse, [Path(__file__).with_name("causes") / f"simulated-{name}.csv"])
    run(warehouse, day=DAY)
    with warehouse.read() as connection:
        split = describe_split(variance_split(connection, 1, as_of=DAY))
    return report.files[0].warnings, " ".join([split, *(alert.message for alert in alerts(warehouse))])


def test_a_mistyped_value_is_named_and_blames_nobody(warehouse):
    warnings, told = imported(warehouse, "typo")
    assert sum("is far from the other results" in text for text in warnings) == 1
    assert not any(name in told for name in ("OP-", "I1", "I2"))
    with warehouse.read() as connection:
        (window,) = precision_frame(connection, window="all").to_dicts()
    assert window["s_i"] == pytest.approx(0.1, abs=0.02)
    assert alerts(warehouse, "precision_exceeded") == []
    (alert,) = alerts(warehouse, "suspect_result")
    assert alert.state == "open"
    assert alert.message.startswith(f"Result {window['mistyped']} of")
    assert "without such results" in alert.message

    amend_result(warehouse, int(window["mistyped"]), {"value": "10.0"}, reason="A slipped decimal mark")
    run(warehouse, day=DAY)
    assert [alert.state for alert in alerts(warehouse, "suspect_result")] == ["resolved"]


@ONE_DATABASE
def test_a_calibration_step_during_a_tour_names_no_operator(warehouse):
    _warnings, told = imported(warehouse, "false-operator")
    assert "calibration C2" in told
    assert "OP-" not in told


@ONE_DATABASE
@pytest.mark.parametrize(
    ("value", "label", "state"), [(11.3, "2", "open"), (11.3, "", "open"), (10.05, "2", "resolved")]
)
def test_a_closed_alert_opens_for_a_result_that_signals_on_the_same_day(warehouse, value, label, state):
    with_spike(warehouse)
    run(warehouse)
    (alert,) = alerts(warehouse, "control_rule")
    resolve(warehouse, alert.id, action_taken="Recalibrated")
    run(warehouse, full=True)
    assert alerts(warehouse, "control_rule")[0].state == "resolved"
    row = ("Lab A", "ICP", "RM-1", "Cu", "mg/kg", TODAY, label, value)
    paste(warehouse, "lab,method,material,analyte,unit,date,run,value", [row], append=True)
    run(warehouse)
    assert {one.id: one.state for one in alerts(warehouse, "control_rule")}[alert.id] == state
