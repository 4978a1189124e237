"""The benchmark's data and its checks of the answers, at a tiny size. Nothing here asserts a time."""

from datetime import date

import polars as pl
import pytest

for package in ("pandas", "psutil", "statsmodels"):
    pytest.importorskip(package, reason='the benchmark needs the "bench" extra')

from benchmarks import bare, computing, recomputing, report, rivals  # noqa: E402
from benchmarks.databases import Database, Loaded  # noqa: E402
from benchmarks.measuring import Baseline, Figure, Target  # noqa: E402
from benchmarks.network import Network  # noqa: E402
from db.imports import import_files  # noqa: E402
from db.ledger import Warehouse  # noqa: E402
from db.monitoring import precision_frame  # noqa: E402

LAST_DAY = date(2025, 7, 1)


def test_the_network_is_seeded_in_date_order_with_500_results_to_a_series():
    first, second = (pl.concat(Network.of(5000, LAST_DAY).results()) for _each in range(2))
    assert first.equals(second)
    assert first["date"].is_sorted()
    assert first["date"].max() == LAST_DAY
    assert first.group_by("lab", "method", "material", "analyte").len()["len"].to_list() == [500] * 10


def test_pandas_and_statsmodels_give_the_same_answers(monkeypatch):
    monkeypatch.setattr(computing, "SAMPLE", 2)
    monkeypatch.setattr("benchmarks.measuring._SECONDS_FOR_REPEATS", 1e-9)
    figures = list(computing.statistics(Network(30, LAST_DAY, runs=40)))
    assert [figure.work for figure in figures] == ["the statistics alone"] * 2 + ["nested ANOVA"]


def test_a_baseline_with_another_answer_stops_the_benchmark(monkeypatch):
    right = rivals.vectorised_windows
    monkeypatch.setattr(
        rivals, "vectorised_windows", lambda *given: right(*given).eval("s_i = s_i * 1.000001")
    )
    with pytest.raises(AssertionError, match="s_i"):
        list(computing.statistics(Network(2, LAST_DAY, runs=40)))


def test_the_network_imports_and_only_its_noisy_series_exceeds_the_attestation(backend, request, tmp_path):
    server = request.getfixturevalue("postgres_server").url if backend == "postgresql" else None
    database = Database(tmp_path, server and server.render_as_string(hide_password=False))
    network = Network(24, LAST_DAY, runs=40)
    with database.warehouse(network) as location, Warehouse.open(location) as warehouse:
        assert import_files(warehouse, [network.write_results(tmp_path / "results.csv")]).added == 1920
        bare.insert_seconds(Loaded(database, location, network))
        bare.read(warehouse, 1920, bare.FILLED_COLUMNS)
        recomputing.run_all(warehouse, 24, full=True)
        with warehouse.read() as connection:
            windows = precision_frame(connection, window="all")
    assert windows.filter(pl.col("s_i") > 1.5 * pl.col("attested"))["series_id"].to_list() == [24]


def test_the_tables_say_which_targets_are_missed_and_replace_only_themselves(tmp_path):
    figures = [
        Figure("import", 3, "SQLite", 10**6, Baseline("bare", 1, Target(2.5, 1.5)), peak=10**9),
        Figure("import", 39, "SQLite", 10**7, Baseline("bare", 20, Target(2.5, 1.5)), peak=10**9),
        Figure("ANOVA", 1, baseline=Baseline("statsmodels", 600, Target(100, 500, faster=True))),
    ]
    page = tmp_path / "page.md"
    page.write_text(f"before\n{report.BEGIN}\nstale\n{report.END}\nafter", encoding="utf-8")
    report.rewrite(page, report.tables(figures))
    lines = page.read_text(encoding="utf-8").splitlines()
    assert (lines[0], lines[-1], "stale" in lines) == ("before", "after", False)
    assert {
        "| import | SQLite | 1 M | 3 s | bare | 1 s | 3× | 2.5× | 1.5× | **missed** |",
        "| import | SQLite | 10 M | 39 s | bare | 20 s | 1.95× | 2.5× | 1.5× | yes |",
        "| ANOVA |  |  | 1 s | statsmodels | 600 s | 600× faster | 100× faster | 500× faster | the aim |",
        "| import | SQLite | 10 M | 39 s | 13× | 1.00 GB | **missed** |  |",
    } <= set(lines)
