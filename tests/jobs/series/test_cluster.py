import os
import random
import socket
import subprocess
import sys

import pytest

from db import monitoring
from db.ledger import Warehouse
from jobs.health import check_health
from jobs.runner import run_jobs
from jobs.series import cluster, passes, ranges
from jobs.settings import Settings
from labledger.errors import LabledgerError
from tests.conftest import ROOT
from tests.series_data import attest, daily, evaluate, load_results, refer

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def workers():
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        memory_limit=0,
    ) as started:
        yield started


def figures(warehouse):
    with warehouse.read() as connection:
        frames = monitoring.precision_frame(connection), monitoring.bias_frame(connection)
        return [frame.rows() for frame in frames], monitoring.episodes(connection)


def test_two_workers_give_the_local_figures_also_when_one_is_killed(new_location, workers, monkeypatch):
    def kill_a_worker_then_store(connection, evaluation):
        if not killed:
            busiest = max(workers.scheduler.workers.values(), key=lambda worker: len(worker.processing))
            killed.append(busiest.address)
            workers.sync(workers.workers[busiest.name].process.process.kill)
        store(connection, evaluation)

    backend = "postgresql" if os.environ.get("LABLEDGER_TEST_POSTGRES") else "sqlite"
    rng, killed, store = random.Random(8), [], passes.store_evaluation
    rows = [
        row
        for lot in range(8)
        for row in daily([round(rng.gauss(10, 0.15), 2) for _run in range(40)], material=f"RM-{lot}")
    ]
    with Warehouse.open(new_location(backend)) as local, Warehouse.open(new_location(backend)) as remote:
        for warehouse in (local, remote):
            attest(warehouse, intermediate_sd=0.1)
            refer(warehouse, 10, material="RM-3")
            load_results(warehouse, rows)
        expected = evaluate(local)
        monkeypatch.setattr(ranges, "SERIES_PER_RANGE", 1)
        assert evaluate(remote, dask_scheduler=workers.scheduler_address) == expected
        assert figures(remote) == figures(local)

        load_results(local, daily([11] * 8, first=50, material=[f"RM-{lot}" for lot in range(8)]))
        load_results(remote, daily([11] * 8, first=50, material=[f"RM-{lot}" for lot in range(8)]))
        expected = evaluate(local)
        monkeypatch.setattr(passes, "store_evaluation", kill_a_worker_then_store)
        assert evaluate(remote, dask_scheduler=workers.scheduler_address) == expected
        assert figures(remote) == figures(local)
    assert killed[0] not in workers.scheduler.workers


def test_a_cluster_that_does_not_answer_is_a_clear_failure(new_location, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as unused, Warehouse.open(new_location("sqlite")) as warehouse:
        unused.bind(("127.0.0.1", 0))
        load_results(warehouse, daily([1, 2]))
        with pytest.raises(LabledgerError, match="The Dask cluster at"):
            evaluate(warehouse, dask_scheduler=f"tcp://127.0.0.1:{unused.getsockname()[1]}")


def test_an_idle_run_fails_too_until_the_cluster_is_back(local, workers, monkeypatch):
    def healthy_after_a_run(address):
        settings = Settings(dask_scheduler=address)
        run_jobs(local, settings)
        return check_health(local, settings).ok

    load_results(local, daily([1, 2]))
    with socket.socket() as unused, monkeypatch.context() as patch:
        patch.setattr(cluster, "CONNECT_SECONDS", 0.3)
        unused.bind(("127.0.0.1", 0))
        down = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        assert [healthy_after_a_run(down) for _run in range(2)] == [False, False]
    assert healthy_after_a_run(workers.scheduler_address)


def test_when_the_last_worker_dies_the_work_is_finished_here_and_the_job_fails(new_location, monkeypatch):
    def kill_the_worker_then_store(connection, evaluation):
        if worker.returncode is None:
            worker.kill()
            worker.wait()
            monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.5)
        store(connection, evaluation)

    store = passes.store_evaluation
    rows = [row for lot in range(6) for row in daily([10, 10.1, 9.9, 10.2], material=f"RM-{lot}")]
    with (
        distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as empty,
        Warehouse.open(new_location("sqlite")) as local,
        Warehouse.open(new_location("sqlite")) as remote,
    ):
        for warehouse in (local, remote):
            load_results(warehouse, rows)
        evaluate(local)
        monkeypatch.setattr(ranges, "SERIES_PER_RANGE", 1)
        monkeypatch.setattr(passes, "store_evaluation", kill_the_worker_then_store)
        options = ["--no-nanny", "--no-dashboard", "--nthreads=1", "--host=127.0.0.1"]
        command = [sys.executable, "-m", "distributed.cli.dask_worker", empty.scheduler_address, *options]
        with subprocess.Popen(command, cwd=ROOT) as worker:
            try:
                with pytest.raises(
                    LabledgerError, match=r"Waiting for a Dask worker.*finished on this computer"
                ):
                    evaluate(remote, dask_scheduler=empty.scheduler_address)
                assert worker.returncode is not None
            finally:
                worker.kill()
        assert figures(remote) == figures(local)
