"""The benchmark's data and its checks of the answers, at a tiny size. Nothing here asserts a time."""

from datetime import date

import polars as pl
import pytest

pytest.importorskip("psutil", reason='the benchmark needs the "bench" extra')

from benchmarks import bare, recomputing, report
from benchmarks.databases import Database, Loaded
from benchmarks.measuring import Baseline, Figure, Target
from benchmarks.network import Network
from benchmarks.wide_table import wide_table
from db.imports import import_files
from db.ledger import Warehouse
from db.monitoring import precision_frame

LAST_DAY = date(2025, 7, 1)


def test_the_network_is_seeded_in_date_order_with_500_results_to_a_series():
    first, second = (pl.concat(Network.of(5000, LAST_DAY).results()) for _each in range(2))
    assert first.equals(second)
    assert first["date"].is_sorted()
    assert first["date"].max() == LAST_DAY
    assert first.group_by("lab", "method", "material", "analyte").len()["len"].to_list() == [500] * 10


def test_the_network_imports_and_only_its_noisy_series_exceeds_the_attestation(backend, request, tmp_path):
    server = request.getfixturevalue("postgres_server").url if backend == "postgresql" else None
    database = Database(tmp_path, server and server.render_as_string(hide_password=False))
    network = Network(24, LAST_DAY, runs=40)
    with database.warehouse(network) as location, Warehouse.open(location) as warehouse:
        assert import_files(warehouse, [network.write_results(tmp_path / "results.csv")]).added == 1920
        bare.insert_seconds(Loaded(database, location, network))
        bare.read(warehouse, 1920)
        recomputing.run_all(warehouse, 24, full=True)
        with warehouse.read() as connection:
            windows = precision_frame(connection, window="all")
    assert windows.filter(pl.col("s_i") > 1.5 * pl.col("attested"))["series_id"].to_list() == [24]


def test_a_wide_table_stores_what_its_list_does_however_it_is_cut(tmp_path, monkeypatch):
    monkeypatch.setattr("benchmarks.wide_table._TURNS", 1)
    monkeypatch.setattr("labledger.reading.layout.unpivoting._RESULTS_AT_ONCE", 100)
    assert wide_table(Database(tmp_path), LAST_DAY, days=7, columns=30).size == 210


def test_the_tables_say_which_targets_are_missed_and_replace_only_themselves(tmp_path):
    figures = [
        Figure("import", 3, "SQLite", 10**6, Baseline("bare", 1, Target(2.5, 1.5)), peak=10**9),
        Figure("import", 4, "PostgreSQL", 10**6, Baseline("bare", 2, Target(2.5, 1.5)), peak=10**9),
        Figure("jobs", 0.5, "SQLite", 10**6),
        Figure("import", 39, "SQLite", 10**7, peak=10**9),
        Figure("import", 44, "PostgreSQL", 10**7, peak=3 * 10**9),
    ]
    page = tmp_path / "page.md"
    page.write_text(f"before\n{report.BEGIN}\nstale\n{report.END}\nafter", encoding="utf-8")
    report.rewrite(page, report.tables(figures))
    lines = page.read_text(encoding="utf-8").splitlines()
    assert (lines[0], lines[-1], "stale" in lines) == ("before", "after", False)
    assert [line for line in lines if line.startswith(("| import", "| jobs"))] == [
        "| import | bare | 2.5× | 1.5× | 3 s / 1 s = 3× **missed** | 4 s / 2 s = 2× |",
        "| jobs |  |  |  | 0.5 s |  |",
        "| import | SQLite | 1 M in 3 s, 10 M in 39 s | 13× **missed** | 1.00 GB |",
        "| import | PostgreSQL | 1 M in 4 s, 10 M in 44 s | 11× | 3.00 GB **missed** |",
    ]
