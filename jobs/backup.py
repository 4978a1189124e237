"""The scheduled backup, which keeps the last few days."""

import hashlib
import re
from collections import defaultdict
from datetime import UTC, date, datetime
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
    made = sorted(path for path in folder.iterdir() if own.fullmatch(path.name))
    for path in _surplus(made, keep, context):
        if path != newest:  # a clock that was set back makes the newest look old
            path.unlink()
    return JobReport(evaluated=1)


def _surplus(made: list[Path], keep: int, context: JobContext) -> list[Path]:
    """A day's first backup stands for the day.

    A run by hand spares all that the scheduler can have left: `keep` earlier days, and the last of them
    whole. It still sets a bound, since it may come from someone's own timer.
    """
    days: dict[date, list[Path]] = defaultdict(list)
    for path in made:
        moment = datetime.fromisoformat(path.stem.rpartition("-")[2])
        days[context.settings.calendar.day_of(moment)].append(path)
    surplus = days.pop(context.settings.calendar.day_of(datetime.now(UTC)), [])[1:-keep]
    for age, day in enumerate(sorted(days, reverse=True), 1 if context.scheduled else 0):
        if age:
            surplus += days[day][1 if age < keep else 0 :]
    return surplus


def _prefix(warehouse: Warehouse) -> str:
    """Two warehouses of one name may share a folder, and neither may delete the other's backups."""
    name = re.sub(r"\W+", "-", Path(warehouse.url.database or "").stem)
    return f"{name}-{hashlib.sha256(warehouse.location.encode()).hexdigest()[:6]}"
