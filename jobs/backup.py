"""The scheduled backup, which keeps the newest few."""

import hashlib
import re
from datetime import UTC, datetime
from pathlib import Path

from db.ledger import Warehouse
from db.upkeep import back_up
from jobs.job import JobContext, JobReport


def run(context: JobContext) -> JobReport:
    folder, keep = context.settings.backup.folder, context.settings.backup.keep
    if folder is None:
        return JobReport()
    # Only the last level is made: a share that is not mounted must fail, not fill the local disk.
    folder.mkdir(exist_ok=True)
    prefix = _prefix(context.warehouse)
    newest = folder / f"{prefix}-{datetime.now(UTC):%Y%m%dT%H%M%SZ}.backup"
    back_up(context.warehouse, newest, overwrite=True)
    own = re.compile(re.escape(prefix) + r"-\d{8}T\d{6}Z\.backup")
    older = sorted(
        (path for path in folder.iterdir() if own.fullmatch(path.name) and path != newest), reverse=True
    )
    for path in older[keep - 1 :]:
        path.unlink()
    return JobReport(evaluated=1)


def _prefix(warehouse: Warehouse) -> str:
    """Two warehouses of one name may share a folder, and neither may delete the other's backups."""
    name = re.sub(r"\W+", "-", Path(warehouse.url.database or "").stem)
    return f"{name}-{hashlib.sha256(warehouse.location.encode()).hexdigest()[:6]}"
