"""Made `issued-by-1.0.backup` and `coded-by-1.0.json.gz`, with release 1.0.0 on the import path.

They are never made again: they are the proof that its certificates replay.
"""

import gzip
import json
from pathlib import Path

from cli.main import main
from labledger import __version__
from labledger.serialisation import plain
from labledger.studies import read_certificate
from labledger.studies.concealment import Concealment

FOLDER = Path(__file__).parent
STUDIES = (
    "correction error-below-theta censored-replicates old-measurements bias-within-theta future-date"
    " two-replicates outlier on-replicated-storage day-effect"
)


def run(*arguments):
    assert main([str(one) for one in arguments]) == 0


if __name__ == "__main__":
    assert __version__ == "1.0.0"
    run("import", *(FOLDER / f"{name}.csv" for name in ("methods", "attestations", "studies", "results")))
    run("study", "decide", "correction", "correct", "--reason", "as offered")
    run("study", "decide", "outlier", "accept", "--reason", "explained")
    coded = {}
    for name in STUDIES.split():
        run("certificate", "issue", name, "--number", name, "--out", f"{name}.json")
        issued = read_certificate(Path(f"{name}.json").read_text(encoding="utf-8"))
        coded[name] = plain(Concealment({"A": "L-Z", "D": "L-Y"}).certificate(issued), exact=True)
    run("run")
    run("backup", FOLDER / "issued-by-1.0.backup")
    (FOLDER / "coded-by-1.0.json.gz").write_bytes(gzip.compress(json.dumps(coded).encode()))
