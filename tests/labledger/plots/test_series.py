"""The plots of a series, from the frames that a warehouse gives."""

from datetime import date, timedelta

import pytest

from db import monitoring
from db.ledger import Warehouse
from labledger import plots
from labledger.monitoring import Span
from labledger.plots.styles import Shape
from labledger.translations import use_language
from tests.imported import load, results, table
from tests.labledger.plots.drawn import marked, texts

FIRST = date(2025, 1, 6)
# Against 10 with σ_I = σ_r = 0.1·√2, the mean of a pair has σ = 0.1.
MEANS = [10.02, 9.98] * 15 + [10.25, 10.0, 10.9, 11.0]


@pytest.fixture
def series(cli):
    rows = [
        f"{FIRST + timedelta(7 * week)},{mean + side:.2f},{'old' if week < 32 else 'new'}"
        for week, mean in enumerate(MEANS)
        for side in (-0.05, 0.05)
    ]
    with Warehouse.open("labledger.db", create=True) as warehouse:
        load(
            warehouse,
            results("date,value,instrument", *rows),
            table("material,analyte,value,error,unit", "RM-1,Cu,10,0.02,mg/kg"),
            table(
                "lab,method,analyte,valid_from,unit,repeatability_sd,intermediate_sd,reproducibility_sd",
                "Lab 1,ICP,Cu,2020-01-01,mg/kg,0.14142136,0.14142136,0.15",
            ),
        )
        assert cli("run", "precision", "performance").code == 0
        with warehouse.read() as connection:
            yield connection, monitoring.find_series(connection).series_id


def test_the_control_charts(series):
    points = monitoring.read_chart(*series, as_of=date(2026, 1, 1)).points
    with use_language("ru"):
        shewhart = plots.shewhart_plot(points, "mg/kg", selectable=True)
    assert [row["y"] for row in marked(shewhart, Shape.CROSS)] == pytest.approx([10.9, 11.0])
    assert [row["y"] for row in marked(shewhart, Shape.TRIANGLE)] == pytest.approx([10.25])
    assert {"март 2025", "10,0", "прибор new", "Среднее серии, мг/кг"} <= texts(shewhart)
    (selection,) = shewhart.to_dict(validate=False)["params"]
    assert (selection["name"], selection["select"]["fields"]) == (plots.SELECTION, ["result_id", "point"])

    assert "6 Jan 2025" in texts(plots.shewhart_plot(points.head(1)))
    assert plots.shewhart_plot(points.head(0)) is None
    assert not marked(plots.range_plot(points), Shape.CROSS)
    assert [row["y"] for row in marked(plots.moving_range_plot(points), Shape.CROSS)] == pytest.approx([0.9])
    assert len(marked(plots.ewma_plot(points), Shape.CROSS)) == 2
    assert [row["y"] > 5 for row in marked(plots.cusum_plot(points), Shape.CROSS)] == [True, True]
    joined = plots.joined_plot(monitoring.read_joined_chart(*series, as_of=date(2026, 1, 1)).points)
    assert [row["y"] for row in marked(joined, Shape.CROSS)] == pytest.approx([9, 10])


def test_precision_bias_and_scores_by_window(series):
    connection, _series_id = series
    precision = plots.precision_plot(monitoring.precision_frame(connection, span=Span.QUARTER))
    assert {"exceeded", "attested σI", "SD, mg/kg"} <= texts(precision)
    assert len(marked(precision, Shape.CROSS)) == 1
    with use_language("ru"):
        russian = plots.precision_plot(monitoring.precision_frame(connection, span=Span.QUARTER))
    tips = [
        row for rows in russian.to_dict(validate=False)["datasets"].values() for row in rows if "tip0" in row
    ]
    assert {" ".join(row["tip0"].split()) for row in tips} == {"I кв. 2025", "II кв. 2025", "III кв. 2025"}
    assert {row["tip1"].split()[0] for row in tips} == {"sᵣ", "sɪ"}
    (whole,) = monitoring.precision_frame(connection, span=Span.ALL).to_dicts()
    months = monitoring.precision_frame(connection, span=Span.MONTH)
    assert "sI, all time" in texts(plots.precision_plot(months, whole=whole))
    # August holds the last four runs: their bias is 2.15 / 4, and z is that over 0.15.
    months = monitoring.bias_frame(connection, span=Span.MONTH)
    assert marked(plots.bias_plot(months), Shape.CIRCLE)[-1]["y"] == pytest.approx(0.5375)
    assert [row["y"] for row in marked(plots.scores_plot(months), Shape.CROSS)] == pytest.approx(
        [0.5375 / 0.15]
    )
    assert {"Lab 1", "this laboratory"} <= texts(plots.comparison_plot(months.tail(1), "Lab 1"))
