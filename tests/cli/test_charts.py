import math
import os

import pytest

from db.ledger import Warehouse
from tests.imported import load_rows
from tests.series_data import attest, daily, evaluate, load_results, refer


@pytest.fixture
def watched(new_location, monkeypatch):
    """A step of 2.5σ with a new instrument in one series, and four equal results in another."""
    location = new_location("sqlite")
    monkeypatch.setenv("LABLEDGER_DB", location)
    values = [round(10 + 0.03 * (-1) ** place + 0.25 * (place >= 30), 2) for place in range(40)]
    with Warehouse.open(location) as warehouse:
        attest(warehouse, intermediate_sd=0.1, reproducibility_sd=0.2)
        refer(warehouse, 10)
        load_results(warehouse, daily(values, instrument=["ICP-1"] * 30 + ["ICP-2"] * 10))
        load_results(warehouse, daily([100] * 4), analyte="Zn")
        evaluate(warehouse)


@pytest.mark.usefixtures("watched")
class TestCommands:
    def test_the_listings(self, cli):
        rows = cli("show", "precision", "--analyte", "Cu", "--json").json
        keys = "lab method material analyte window n s_r s_i conditions df attested verdict"
        assert list(rows[0])[:12] == keys.split()
        assert [row["window"] for row in rows] == ["2025-01", "2025-02", "2025-Q1", "trailing-12m", "all"]
        assert [
            row["conditions"] for row in cli("show", "precision", "--window", "month", "--json").json
        ] == [
            "TE",
            "T",
            "T",
        ]
        assert "rounded too coarsely" in cli("show", "precision", "--analyte", "Zn").out
        assert cli("show", "precision", "--window", "March").code == 2
        (bias,) = cli("show", "performance", "--window", "2025-02", "--json").json
        assert bias["z"] == pytest.approx((0.25 - 0.03 / 9) / 0.2)
        assert [row["attestation"] for row in cli("show", "standing", "--json").json] == ["in_force", "none"]

    def test_a_chart_tells_what_changed(self, cli):
        assert (
            "no proof of cause: instrument ICP-2 from 2025-01-31"
            in cli("chart", "show", "--analyte", "Cu").out
        )
        chart = cli("chart", "show", "--analyte", "Cu", "--from", "2025-02-01", "--json").json
        assert (chart["total_runs"], chart["points"][0]["point"]) == (9, 32)
        assert (
            "The mean differs with instrument ICP-2: 10.25 against 10.00"
            in cli("chart", "split", "--analyte", "Cu", "--window", "all").out
        )
        assert "No limits for the means" in cli("chart", "show", "--analyte", "Zn").out

    def test_limits_are_a_recorded_act(self, cli):
        baseline = ("--baseline", "2025-01-31", "2025-02-09", "--reason", "New instrument")
        unclear = cli("chart", "limits", *baseline)
        assert (unclear.code, "Lab 1 / ICP / RM-A / Zn" in unclear.err) == (2, True)
        act = cli("chart", "limits", "--analyte", "Cu", *baseline, "--from", "2025-01-31", "--json").json
        assert (act["centre"], act["baseline_runs"]) == (pytest.approx(10.25), 10)
        assert cli("chart", "show", "--analyte", "Cu", "--json").json["episodes"] == []
        assert "New instrument" in cli("chart", "show", "--analyte", "Cu").out
        assert "out of date" in cli("show", "precision").err

    def test_performance_lists_study_entries_beside_windows(self, cli):
        figures = {"Lab 1": 5.0, "Lab 2": 5.02, "Lab 3": 4.98}
        entries = [{"lab": lab, "value": value, "error": 0.05} for lab, value in figures.items()]
        with Warehouse.open(os.environ["LABLEDGER_DB"]) as warehouse:
            load_rows(warehouse, [{"study": "S-1", "material": "RM-S", "analyte": "Cu", "scheme": "pooled"}])
            load_results(warehouse, entries, study="S-1", material="RM-S")
        cli("run")
        rows = cli("show", "performance", "--analyte", "Cu", "--json").json
        assert {row["window"] for row in rows} > {None, "all"}
        (entry,) = cli("show", "performance", "--study", "S-1", "--lab", "Lab 2", "--json").json
        assert (entry["mean"], entry["bias"]) == pytest.approx((5.02, 0.02))
        # The entry is inside the weighted mean, whose error is 0.05 / √3.
        assert entry["en"] == pytest.approx(0.02 / math.sqrt(0.05**2 * 2 / 3))
        assert cli("show", "standing", "--lab", "Lab 2", "--json").json[0]["studies"] == 1
        assert cli("export", "performance", "performance.parquet").code == 0
