"""The `inbox` job: import the files that appear in a watched folder.

A file is first moved to `importing`, which fails on Windows while another program holds it open. After
its import it goes to `done` or `rejected`. One that a killed job left in `importing` is imported again,
which counts nothing twice.
"""

import hashlib
import os
import time
from contextlib import suppress
from itertools import count
from pathlib import Path

from polars.exceptions import PanicException

from db.imports import Upload, import_files, load_profile
from db.ledger import INBOX, Warehouse
from jobs.job import JobContext, JobReport
from labledger.errors import FileError, InputError, LabledgerError, Problem, describe
from labledger.reading import ReadOptions
from labledger.translations import _

IMPORTING, DONE, REJECTED = "importing", "done", "rejected"
REPORT_SUFFIX = ".report.txt"

_MOST_KILLS = 3
_LONGEST_STEM_BYTES = 220
_SHARING_VIOLATION, _SECONDS_IN_USE = 32, 3600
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
    warehouse = context.warehouse.as_service(INBOX)
    read = _read_options(warehouse, settings.profile)
    failures = _claim(folder, settings.settle_seconds)
    waiting, imported = _claimed(folder), 0
    while waiting:
        errors = {file: error for file in waiting if (error := _import(warehouse, file, read))}
        imported += len(waiting) - len(errors)
        # Results may have been refused only because the file of their study came after them.
        if len(errors) == len(waiting):
            failures += [_give_up(file, error) for file, error in errors.items()]
            break
        waiting = list(errors)
    return JobReport(evaluated=imported, failures=tuple(failures))


def _read_options(warehouse: Warehouse, profile: str | None) -> ReadOptions:
    with warehouse.read() as connection:
        return load_profile(connection, profile) if profile else ReadOptions()


def _claim(folder: Path, settle_seconds: int) -> list[str]:
    """Move the files that are ready. Says which could not be moved."""
    claimed, failures = folder / IMPORTING, []
    claimed.mkdir(exist_ok=True)
    for file in sorted(folder.iterdir()):
        try:
            if _is_ready(file, settle_seconds) and not (claimed / file.name).exists():
                file.rename(claimed / file.name)
        except FileNotFoundError:
            continue
        except OSError as error:
            if not _is_in_use(file, error):
                failures.append(_("It cannot be moved out of the inbox. {cause}", cause=describe(error)))
    return failures


def _is_in_use(file: Path, error: OSError) -> bool:
    """Windows moves no file that a program has open, which is ordinary for a while after it was written."""
    with suppress(OSError):
        status = file.stat()
        recent = time.time() - max(status.st_mtime, status.st_ctime) < _SECONDS_IN_USE
        return recent and getattr(error, "winerror", None) == _SHARING_VIOLATION
    return False


def _claimed(folder: Path) -> list[Path]:
    """Oldest first, but one that a job was killed over goes last: it may be what killed it."""
    files = (file for file in (folder / IMPORTING).iterdir() if _is_data(file))
    return sorted(files, key=lambda file: (_kills(file), file.stat().st_mtime_ns, file.name))


def _tally(file: Path) -> Path:
    return file.with_name(f".{hashlib.sha256(os.fsencode(file.name)).hexdigest()[:16]}.tried")


def _kills(file: Path) -> int:
    return _tally(file).stat().st_size if _tally(file).exists() else 0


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
        # Path.exists would raise for a lock whose name comes out too long.
        and not any(os.path.lexists(file.with_name(lock)) for lock in locks)
    )


def _import(warehouse: Warehouse, file: Path, read: ReadOptions) -> BaseException | None:
    try:
        if (kills := _kills(file)) >= _MOST_KILLS:
            cause = _("labledger stopped {count} times while importing it.", count=kills)
            raise FileError([Problem(_shown(file), cause)])
        # A byte for each import that began and never ended.
        _tally(file).write_bytes(b"." * (kills + 1))
        try:
            # A profile named in the settings is for every file, and nothing is learnt from it.
            report = import_files(
                warehouse, [Upload(file, _shown(file))], read=read, use_profiles=read == ReadOptions()
            )
        finally:
            _tally(file).unlink()
        counts = _("Added: {added}. Unchanged: {unchanged}.", added=report.added, unchanged=report.unchanged)
        _set_aside(file, DONE, "\n".join([counts, *report.messages()]))
    except (Exception, PanicException) as error:  # whatever is wrong with one file, the others go on
        return error
    return None


def _give_up(file: Path, error: BaseException) -> str:
    """A fault of the disk or the warehouse is not the file's, so the file stays for the next run."""
    cause = describe(error) if isinstance(error, FileError) else f"{_shown(file)}: {describe(error)}"
    if isinstance(error, InputError) or not isinstance(error, LabledgerError | OSError):
        try:
            _set_aside(file, REJECTED, cause)
        except OSError as failure:
            return _("It cannot be moved out of the inbox. {cause}", cause=describe(failure))
    return cause.partition("\n")[0]


def _shown(file: Path) -> str:
    """A share may hand over a name in another encoding."""
    return file.name.encode(errors="replace").decode()


def _set_aside(file: Path, subfolder: str, report: str) -> None:
    """The report is written first, so no file is ever set aside without one."""
    folder = file.parent.parent / subfolder
    folder.mkdir(exist_ok=True)
    # Room is left for the report's ending within the 255 bytes that a name may have.
    stem = file.stem.encode(errors="replace")[:_LONGEST_STEM_BYTES].decode(errors="ignore")
    names = (f"{stem}{file.suffix}" if n == 1 else f"{stem} ({n}){file.suffix}" for n in count(1))
    target = next(folder / name for name in names if not (folder / name).exists())
    target.with_name(target.name + REPORT_SUFFIX).write_text(report + "\n", encoding="utf-8")
    file.rename(target)
    _tally(file).unlink(missing_ok=True)
