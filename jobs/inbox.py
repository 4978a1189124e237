"""The `inbox` job: import the files that appear in a watched folder.

A file is first moved to `importing`, which fails on Windows while another program holds it open. After
its import it goes to `done` or `rejected`. One that a killed job left in `importing` is imported again,
which counts nothing twice.
"""

import time
from itertools import count
from pathlib import Path

from db.imports import Upload, import_files, load_profile
from db.ledger import Warehouse
from jobs.job import JobContext, JobReport
from labledger.errors import InputError, LabledgerError
from labledger.reading import ReadOptions
from labledger.translations import _

IMPORTING, DONE, REJECTED = "importing", "done", "rejected"
REPORT_SUFFIX = ".report.txt"

_TEMPORARY_STARTS = (".", "~", "#")
_TEMPORARY_ENDS = (
    *("~", ".tmp", ".temp", ".part", ".partial", ".filepart", ".crdownload", ".swp", ".bak", ".lock", ".lnk"),
    *("thumbs.db", "desktop.ini", REPORT_SUFFIX),
)


def run(context: JobContext) -> JobReport:
    settings = context.settings.inbox
    if (folder := settings.folder) is None:
        return JobReport()
    if not folder.is_dir():
        raise LabledgerError(_("The inbox folder {folder} does not exist.", folder=folder))
    # Whoever starts the job did not put the files there, and their role must not decide the files' fate.
    warehouse = context.warehouse.as_service("inbox")
    read = _read_options(warehouse, settings.profile)
    waiting = _claim(folder, settings.settle_seconds)
    total = len(waiting)
    refusals: dict[Path, InputError] = {}
    while waiting:
        refusals = {file: error for file in waiting if (error := _import(warehouse, file, read))}
        # Results may have been refused only because the file of their study came after them.
        waiting = list(refusals) if len(refusals) < len(waiting) else []
    for file, error in refusals.items():
        _set_aside(file, REJECTED, str(error))
    failures = tuple(str(error).partition("\n")[0] for error in refusals.values())
    return JobReport(evaluated=total - len(refusals), failures=failures)


def _read_options(warehouse: Warehouse, profile: str | None) -> ReadOptions:
    with warehouse.read() as connection:
        return load_profile(connection, profile) if profile else ReadOptions()


def _claim(folder: Path, settle_seconds: int) -> list[Path]:
    """The files to import, oldest first."""
    claimed = folder / IMPORTING
    claimed.mkdir(exist_ok=True)
    for file in sorted(folder.iterdir()):
        try:
            if _is_ready(file, settle_seconds) and not (claimed / file.name).exists():
                file.rename(claimed / file.name)
        except (PermissionError, FileNotFoundError):
            continue  # open in another program, or gone: the next run will see
    files = (file for file in claimed.iterdir() if _is_data(file))
    return sorted(files, key=lambda file: (file.stat().st_mtime_ns, file.name))


def _is_data(file: Path) -> bool:
    name = file.name.lower()
    temporary = name.startswith(_TEMPORARY_STARTS) or name.endswith(_TEMPORARY_ENDS)
    return not temporary and file.is_file() and not file.is_symlink()


def _is_ready(file: Path, settle_seconds: int) -> bool:
    locks = (f"~${file.name}", f".~lock.{file.name}#")  # Excel's and LibreOffice's
    # A file server's clock may run ahead of this one.
    return (
        _is_data(file)
        and abs(time.time() - file.stat().st_mtime) >= settle_seconds
        and not any(file.with_name(lock).exists() for lock in locks)
    )


def _import(warehouse: Warehouse, file: Path, read: ReadOptions) -> InputError | None:
    try:
        report = import_files(warehouse, [Upload(file, file.name)], read=read)
    except InputError as error:
        return error
    counts = _("Added: {added}. Unchanged: {unchanged}.", added=report.added, unchanged=report.unchanged)
    _set_aside(file, DONE, "\n".join([counts, *report.messages()]))
    return None


def _set_aside(file: Path, subfolder: str, report: str) -> None:
    """The report is written first, so no file is ever set aside without one."""
    folder = file.parent.parent / subfolder
    folder.mkdir(exist_ok=True)
    names = (file.name if n == 1 else f"{file.stem} ({n}){file.suffix}" for n in count(1))
    target = next(folder / name for name in names if not (folder / name).exists())
    target.with_name(target.name + REPORT_SUFFIX).write_text(report + "\n", encoding="utf-8")
    file.rename(target)
