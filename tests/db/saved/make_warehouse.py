"""Makes a release's saved warehouses from simulated data, through its commands alone.

Run it in an empty folder, with that release on the path: `python make_warehouse.py PATH_OR_URL`.
Save the SQLite file, and the output of `pg_dump --inserts --no-owner`, with gzip. They are never made again.
"""

import os
import sys
from datetime import date, timedelta
from pathlib import Path

from cli.main import main

PASSWORD = "a simulated passphrase"
REASON = ("--reason", "simulated")


def do(user, *arguments):
    assert main([*map(str, arguments), *(("--user", user) if user else ())]) == 0, arguments


def controls():
    """Forty quiet days and a spike, which raises an alert."""
    values = [*(3.02, 2.98, 3.03, 2.97) * 10, 3.4]
    days = [date.today() - timedelta(back) for back in reversed(range(len(values)))]
    rows = [f"Alpha,ICP,Simulated QC,Zn,mg/kg,{day},{x},ОП-1" for day, x in zip(days, values, strict=True)]
    return {
        "results.csv": ["lab,method,material,analyte,unit,date,value,operator", *rows],
        "references.csv": ["material,analyte,value,error,unit", "Simulated QC,Zn,3.00,0.02,mg/kg"],
        "attestations.csv": [
            "lab,method,analyte,valid_from,intermediate_sd,unit",
            "Alpha,ICP,Zn,2020-01-01,0.05,mg/kg",
        ],
    }


def make(location):
    os.environ.update(LABLEDGER_DB=location, LABLEDGER_PASSWORD=PASSWORD, LABLEDGER_NEW_PASSWORD=PASSWORD)
    do(None, "restore", Path(__file__).parent / "1.0.backup")
    do("admin", "user", "add", "expert", "--role", "expert")
    do("admin", "user", "add", "analyst", "--role", "analyst", "--lab", "Alpha")
    for name, lines in controls().items():
        Path(name).write_text("\n".join(lines), encoding="utf-8")
        do("analyst" if name == "results.csv" else "expert", "import", name)
    do("expert", "name", "rename", "operator", "ОП-1", "ОП-2", *REASON)
    do(
        "expert",
        "certificate",
        "issue",
        "pooled",
        "--number",
        "SIMULATED-pooled-2",
        "--supersede",
        "simulated",
    )
    do("expert", "certificate", "withdraw", "SIMULATED-standard", *REASON)
    do("expert", "run")
    do("expert", "alert", "acknowledge", 1, "--cause", "simulated", "--action", "simulated")
    do("admin", "verify")


if __name__ == "__main__":
    make(sys.argv[1])
