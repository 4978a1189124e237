import random
from datetime import date, timedelta

import pytest
from pytest import approx

from db.bench import choose, desk_of, names_used
from db.imports import amend_result
from db.listing import Filters
from db.monitoring import read_results
from db.register import listing
from db.results import NEWEST_RESULTS, withdraw_results
from db.upkeep import verify
from labledger.errors import AccessError, InputError
from tests.imported import as_analyst, column, listed, load, results, table

FIRST = date(2025, 1, 1)
ATTESTED = (
    "lab,method,analyte,valid_from,unit,repeatability_sd,intermediate_sd,error",
    "Lab 1,ICP,Cu,2020-01-01,mg/kg,0.1,0.2,0.4",
    "Lab 1,ICP,Zn,2020-01-01,mg/kg,,0.2,0.4",
)
REFERENCES = ("material,analyte,value,error,unit", "RM-1,Cu,10,0.05,mg/kg", "RM-1,Zn,10,0.05,mg/kg")
PAIRS = ("date,run,value", "2025-01-02,1,9.8", "2025-01-02,1,10.2", "2025-01-02,2,10.5", "2025-01-02,2,10.5")


@pytest.fixture
def attested(warehouse):
    load(warehouse, table(*ATTESTED), table(*REFERENCES, name="references.csv"))
    return warehouse


def test_a_failed_repeat_is_listed_with_no_job_run_and_follows_corrections(attested):
    load(attested, results(*PAIRS))
    first, second = listed(attested, "runs")
    assert (first["verdict"], first["reasons"], first["needs"]) == ("repeat", ["replicates_disagree"], 2)
    assert (second["verdict"], second["reasons"]) == ("stop", ["deviation", "failed_again"])
    assert (second["run"], second["n"], second["mean"], second["repeats_run"]) == ("2", 2, 10.5, "1")
    assert column(attested, "run", "runs", state="stop") == ["2"]
    amend_result(attested, 1, {"value": "10.1"}, reason="misread")
    assert column(attested, "verdict", "runs") == ["accept", "repeat"]
    withdraw_results(attested, [3, 4], reason="spilt")
    assert column(attested, "verdict", "runs") == ["accept"]


def test_a_period_has_the_verdicts_that_the_whole_history_gives(attested):
    noise, rows = random.Random(1), []
    for number in range(200):
        day = FIRST + timedelta(number)
        sample = f"S{number if number % 9 else number - 8}"
        measured = [("RM-1", "control", "", "", 10), ("Water", "blank", "", "", 0)]
        measured += [("Soil", "routine", sample, "", 5), ("Soil", "routine", sample, "3", 8)][
            : 2 if number % 4 == 0 else 1
        ]
        for material, kind, name, spike, level in measured:
            for analyte in ("Cu", "Zn"):
                mean = noise.gauss(level, 0.28)
                rows += [
                    f"{day},{material},{analyte},{kind},{name},{spike},{noise.gauss(mean, 0.1):.2f}"
                    for _ in "12"
                ]
    load(attested, results("date,material,analyte,kind,sample,spike_added,value", *rows))
    choose(
        attested,
        "Lab 1",
        "ICP",
        valid_from=FIRST + timedelta(180),
        reason="order",
        rules="rmg76",
        scope="run",
    )
    keys = ("id", "verdict", "reasons", "notes", "repeats_id")
    whole = listed(attested, "runs")
    assert {run["verdict"] for run in whole} >= {"accept", "repeat", "not_judged"}
    for day in (FIRST + timedelta(number) for number in (160, 171, 176, 189, 196)):
        part = listed(attested, "runs", since=day, until=day + timedelta(2), analyte="Zn")
        same = [run for run in whole if day <= run["date"] <= day + timedelta(2) and run["analyte"] == "Zn"]
        assert [[run[key] for key in keys] for run in part] == [[run[key] for key in keys] for run in same]
        for key in ("z", "range_limit", "limit"):
            assert [run[key] for run in part] == approx([run[key] for run in same])


def test_a_spike_is_converted_exported_and_kept_out_of_precision(attested, tmp_path):
    header = "kind,sample,spike_added,value,unit"
    file = results(
        header, "routine,S,,5,mg/kg", "routine,S,3000,8100,ug/kg", date="2025-01-02", material="Soil"
    )
    assert (load(attested, file), load(attested, file)) == ((2, 0, 0), (0, 2, 0))
    amend_result(attested, 2, {"note": "second bottle"}, reason="forgotten")
    spiked = listed(attested, "runs")[-1]
    assert (spiked["spike_added"], spiked["deviation"], spiked["verdict"]) == (3, approx(0.1), "accept")
    assert column(attested, "spike_added") == [None, 3]
    with attested.read() as connection:
        assert read_results(connection, [1])["value"].to_list() == [5]
        listing("results").export(connection, Filters(), tmp_path / "all.csv")
    assert load(attested, tmp_path / "all.csv")[0] == 0


def test_a_reference_value_of_another_quantity_stops_no_verdict(warehouse):
    load(warehouse, table(*ATTESTED), table(REFERENCES[0], "RM-1,Cu,10,0.05,mg/L", name="references.csv"))
    load(warehouse, results("date,value", "2025-01-02,10", "2025-01-02,10.1"))
    assert column(warehouse, "reasons", "runs") == [["no_deviation_limit"]]


def test_a_choice_is_recorded_from_its_day_by_those_who_may_set_limits(attested):
    load(attested, results("date,value", "2025-01-02,10.35", "2025-01-09,9.65"))
    act = {"valid_from": date(2025, 1, 5), "reason": "order 7"}
    choose(attested, "Lab 1", "ICP", indices="reduced", **act)
    assert column(attested, "limit", "runs") == approx([0.4, 0.336])
    assert column(attested, "verdict", "runs") == ["accept", "repeat"]
    assert verify(attested).valid
    with pytest.raises(InputError, match="in force already"):
        choose(attested, "Lab 1", "ICP", indices="reduced", **act)
    with pytest.raises(AccessError):
        choose(as_analyst(attested, "Lab 1"), "Lab 1", "ICP", scope="run", **act)


def test_the_bench_offers_a_laboratory_its_own_names(attested):
    load(attested, results("lab,operator,value", "Lab 1,OP-1,10", "Lab 2,OP-2,10", date="2025-01-02"))
    with attested.read() as connection:
        assert names_used(connection, 1) == {"operator": ["OP-1"], "instrument": []}
        desk = desk_of(connection, 1, 1)
    assert (desk.analytes, desk.materials, desk.unit("New", "Zn")) == (("Cu", "Zn"), ("RM-1",), "mg/kg")


def test_stored_results_can_be_read_newest_first(warehouse):
    days = ["2025-01-02", "2025-03-01", "2020-01-01", "2025-02-28", "2025-02-27"]
    load(warehouse, results("date,analyte,value", *(f"{day},E{n % 2},1" for n, day in enumerate(days))))
    with warehouse.read() as connection:
        assert list(map(str, NEWEST_RESULTS.page(connection, Filters()).rows["date"])) == sorted(
            days, reverse=True
        )


def test_samples_named_afresh_each_day_are_apart_in_precision_too(attested):
    days = ("2025-01-02,5", "2025-01-03,50", "2025-01-04,20")
    load(attested, results("date,value", *days, kind="routine", sample="1"))
    choose(attested, "Lab 1", "ICP", samples="daily", valid_from=date(2025, 1, 4), reason="order 8")
    assert column(attested, "verdict", "runs") == ["not_judged", "repeat", "not_judged"]
    with attested.read() as connection:
        assert read_results(connection, [1]).sort("day")["sample"].to_list() == ["1", "1", "1 (2025-01-04)"]
    assert verify(attested).valid
