"""Real importing processes, raced and killed."""

import json
import random
import subprocess
import sys
import time

from db.ledger import Warehouse
from db.upkeep import verify
from tests.conftest import ROOT
from tests.imported import listed, load, results

# Says when the import's transaction has begun, so that a kill lands inside it and not in Python's start-up.
ANNOUNCING = """
import sys
from pathlib import Path
from db.imports import import_files
from db.ledger import Warehouse
import_files(Warehouse.open(sys.argv[1]), [Path(sys.argv[2])], progress=lambda *_: print(flush=True))
"""


def write(path, numbers):
    rows = (f"Lab {n % 20},2025-01-{n % 28 + 1:02},{n},5.{n % 10}" for n in numbers)
    path.write_bytes(results("lab,date,run,value", *rows).content)
    return path


def start(*arguments):
    return subprocess.Popen([sys.executable, *map(str, arguments)], cwd=ROOT, stdout=subprocess.PIPE)


def test_importers_of_overlapping_files_all_succeed_and_count_each_result_once(location, tmp_path):
    files = [write(tmp_path / f"{first}.csv", range(first, first + 2000)) for first in (0, 1000, 2000)]
    importers = [start("-m", "cli", "import", file, "--json") for file in files]
    reports = [json.loads(importer.communicate()[0]) for importer in importers]
    assert sum(report["added"] for report in reports) == 4000
    with Warehouse.open(location) as warehouse:
        assert len(listed(warehouse)) == 4000
        assert verify(warehouse).valid


def test_a_killed_import_stores_all_or_nothing(warehouse, location, tmp_path):
    load(warehouse, write(tmp_path / "committed.csv", range(100)))
    file, draw = write(tmp_path / "long.csv", range(20_000)), random.Random(6)
    for _attempt in range(3):
        with start("-c", ANNOUNCING, location, file) as importer:
            assert importer.stdout.readline()
            time.sleep(draw.uniform(0, 0.4))
            importer.kill()
        assert (len(listed(warehouse)), len(listed(warehouse, "imports"))) in ((100, 1), (20_000, 2))
    assert sum(load(warehouse, file)) == len(listed(warehouse)) == 20_000
    assert verify(warehouse).valid
