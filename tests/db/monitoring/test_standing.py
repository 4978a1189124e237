"""What a standing does not judge, through import and the jobs. The data are simulated."""

from datetime import date, timedelta

from db.monitoring import standing_between, standings
from jobs.runner import run_jobs
from jobs.settings import Settings
from tests.imported import load_rows
from tests.labledger.monitoring.test_what_is_judged import SOUND

CONTROLS = {
    "sound": {"RM": SOUND},
    "second": {"RM": SOUND, "House": SOUND},
    "undetected": {"RM": ["n.d."] * len(SOUND)},
}


def test_a_passed_control_does_not_speak_for_one_without_a_reference_value(local):
    today, common = date.today(), {"analyte": "Cu", "unit": "mg/kg"}
    attested = common | {"lab": "L", "valid_from": "2000-01-01", "intermediate_sd": 0.1}
    load_rows(local, [attested | {"method": method} for method in CONTROLS])
    load_rows(local, [common | {"material": "RM", "value": 10, "error": 0.03}])
    rows = [
        common
        | {"lab": "L", "method": method, "material": material, "value": value, "date": today - timedelta(ago)}
        for method, controls in CONTROLS.items()
        for material, values in controls.items()
        for ago, value in enumerate(values, 1)
    ]
    load_rows(local, rows)
    run_jobs(local, Settings())
    with local.read() as connection:
        found = {one.method: one for one in standings(connection, today)}
        second, undetected = found["second"], found["undetected"]
        owner = second.laboratory_id, second.method_id, second.analyte_id
        dated = standing_between(connection, *owner, first_day=today, last_day=today)
    assert found["sound"].grade == "good"
    for one in (second, dated):
        assert (one.grade, one.biased) == ("unknown", None)
        assert one.reasons == ("Bias is not judged for a control that has no reference value.",)
    assert (undetected.last_control, undetected.reference_missing) == (today - timedelta(1), False)
