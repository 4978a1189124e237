"""`labledger import`."""

import sys
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
import polars as pl

from cli.command import command
from cli.output import answer, print_table, say, table, warn
from cli.read_options import read_options
from cli.warehouse import open_warehouse
from db import imports
from db.imports import KIND_NAMES, ImportOptions, ImportReport, Upload, load_profile, save_profile
from db.ledger import Warehouse
from labledger.reading import ReadOptions
from labledger.serialisation import plain
from labledger.translations import N_, _

_SECONDS_BETWEEN_LINES = 2.0
_RUNS_PRINTED = 20


@command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...", type=click.Path(path_type=Path))
@click.option("--dry-run", is_flag=True, help=N_("Show what would happen, and store nothing."))
@click.option("--amend", is_flag=True, help=N_("Rows that differ from stored ones correct them."))
@click.option("--reason", metavar="TEXT", help=N_("Why: it is kept with the change."))
@click.option("--append", is_flag=True, help=N_("Rows that differ from stored results are further results."))
@click.option("--strict", is_flag=True, help=N_("Refuse names that the warehouse does not know."))
@click.option(
    "--kind", type=click.Choice(list(KIND_NAMES)), help=N_("The kind of file, if its columns leave doubt.")
)
@click.option("--profile", metavar="NAME", help=N_("Read with the options saved under this name."))
@click.option(
    "--save-profile", "new_profile", metavar="NAME", help=N_("Save the reading options under this name.")
)
@read_options
def import_files(
    files: tuple[Path, ...],
    read: ReadOptions,
    kind: str | None,
    profile: str | None,
    new_profile: str | None,
    **flags: Any,
) -> None:
    options = ImportOptions(**flags)
    warehouse = open_warehouse(create=not options.dry_run)
    read = replace(read, kind=kind)
    if profile:
        with warehouse.read() as connection:
            saved = load_profile(connection, profile)
        if "date" in saved.set and "date" not in read.set:
            warn(
                _(
                    "The profile dates the results {date}. For another day, give --set date=….",
                    date=saved.set["date"],
                )
            )
        read = saved.overridden_by(read)
    uploads = [_upload(file) for given in files for file in _expanded(given)]
    report = imports.import_files(
        warehouse, uploads, read=read, options=options, progress=_Progress(), use_profiles=True
    )
    if new_profile and not options.dry_run:
        save_profile(warehouse, new_profile, read)
    for message in report.messages():
        warn(message)
    _answer(warehouse, report)


def _answer(warehouse: Warehouse, report: ImportReport) -> None:
    """With the verdicts of the runs that gained results. `verdicts` is null where none were judged."""
    if not report.result_imports:
        answer(plain(report) | {"verdicts": None}, lambda: _print(report))
        return
    from db.bench import runs_of_imports
    from labledger.bench import tally

    with warehouse.read() as connection:
        runs = runs_of_imports(connection, report.result_imports)
    counts = tally(runs).counts if runs is not None and runs.height else None

    def readable() -> None:
        _print(report)
        _print_verdicts(runs)

    answer(plain(report) | {"verdicts": counts}, readable)


def _print_verdicts(runs: pl.DataFrame | None) -> None:
    """Of the latest runs, all if they are few, or else those that failed."""
    from labledger.bench import RunVerdict
    from labledger.bench.wording import TOO_MANY, news_of
    from labledger.tables.bench import runs_table

    if runs is None:
        say(f"{_(TOO_MANY)} (labledger show runs)")
    elif runs.height:
        news, lines = news_of(runs)
        failed = pl.col("verdict").is_in([RunVerdict.REPEAT, RunVerdict.STOP])
        shown = news if news.height <= _RUNS_PRINTED else news.filter(failed).tail(_RUNS_PRINTED)
        print_table(runs_table(shown))
        for line in lines:
            say(line)


def _expanded(file: Path) -> list[Path]:
    """The shells of Windows leave `*.csv` to the program."""
    return [file] if file.exists() or "*" not in file.name else sorted(file.parent.glob(file.name)) or [file]


def _upload(file: Path) -> Upload:
    return Upload(sys.stdin.buffer.read(), _("standard input")) if str(file) == "-" else Upload(file)


def _print(report: ImportReport) -> None:
    table(
        [_("File"), _("Kind"), _("Added"), _("Unchanged"), _("Amended"), _("Import number")],
        [
            (file.name, _(KIND_NAMES[file.kind]), file.added, file.unchanged, file.amended, file.import_id)
            for file in report.files
        ],
    )
    if report.dry_run:
        say(_("This was a dry run: nothing was stored."))


class _Progress:
    """A line every few seconds, so a short import prints none."""

    def __init__(self) -> None:
        self._last = time.monotonic()

    def __call__(self, file: str, fraction: float) -> None:
        if time.monotonic() - self._last >= _SECONDS_BETWEEN_LINES:
            self._last = time.monotonic()
            warn(f"{file}: {fraction:.0%}")
