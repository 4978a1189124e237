"""`calc monitoring`. The results are simulated."""

from pathlib import Path


def test_one_undated_point_in_another_unit(cli):
    Path("a.csv").write_text(
        "value,unit\n17.0,ug/kg\n11.6,ug/kg\n15.2,ug/kg\n13.4,ug/kg\n14.3,ug/kg\n14.3,ug/kg\n"
    )
    asked = ("calc", "monitoring", "a.csv", "--value", "0.0129", "--error", "0.0009", "--unit", "mg/kg")
    (point,) = cli(*asked, "--json").json["points"]
    assert (point["verdict"], round(point["limit"], 7)) == ("agrees", 0.0017234)
    assert "The latest point: in agreement." in cli(*asked).out


def test_a_study_and_its_monitoring_in_one_file(cli):
    days = ("2022-01-10", "2022-07-10", "2023-01-10", "2024-02-05", "2026-02-02")
    rows = [f"{day},{value}" for day in days for value in ("9.99", "10.01")]
    Path("a.csv").write_text("\n".join(["date,value", *rows, "2026-03-02,<20"]))
    asked = ("calc", "monitoring", "a.csv", "--value", "10", "--error", "0.1", "--valid-to", "2027-01-31")
    assert cli(*asked).code == 2
    found = cli(*asked, "--certified-on", "2023-02-01", "--extend-to", "2031-01-01", "--json").json
    assert [(one["day"], one["state"]) for one in found["schedule"]] == [
        ("2024-02-01", "done"),
        ("2026-02-01", "done"),
    ]
    # The latest judged point is 1484 days after the first result.
    assert (found["supported_until"], found["censored"]) == ("2030-02-25", 1)
    assert [one["code"] for one in found["obstacles"]] == ["extension_too_far"]
