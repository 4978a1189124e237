"""`labledger result`: amend, withdraw and trace what is stored."""

from pathlib import Path
from typing import Any

import click

from cli.command import Group
from cli.options import reason_option
from cli.output import answer, facts, say, table, warn
from cli.read_options import pairs
from cli.warehouse import open_warehouse
from db import results
from db.characteristics import RECORD_KINDS
from db.imports import amend_result
from db.results import ACT_NAMES, STATE_NAMES, Version
from labledger.errors import InputError
from labledger.reporting.rounding import written_with_unit
from labledger.translations import N_, _

result = Group("result")

_id_argument = click.argument("result_id", metavar="ID", type=int)

# Shown in a history only where the versions differ in them.
_DETAILS = {
    "lab": N_("Laboratory"),
    "method": N_("Method"),
    "material": N_("Material"),
    "analyte": N_("Analyte"),
    "study": N_("Study"),
    "error": N_("Error"),
    "date": N_("Date"),
    "time": N_("Time"),
    "kind": N_("Kind"),
    "operator": N_("Operator"),
    "instrument": N_("Instrument"),
    "calibration": N_("Calibration"),
    "run": N_("Run"),
    "sample": N_("Sample"),
    "replicate": N_("Replicate"),
    "exposure": N_("Exposure, days"),
    "temperature": N_("Temperature, °C"),
    "note": N_("Note"),
}


@result.command(help=N_("Correct a result. Both versions are kept."))
@_id_argument
@click.option("--value", metavar="VALUE", help=N_("The right value, in the unit of the series."))
@click.option("--set", "cells", multiple=True, metavar="COLUMN=VALUE", help=N_("Correct another column."))
@reason_option
def amend(result_id: int, value: str | None, cells: tuple[str, ...], reason: str) -> None:
    changes = pairs("--set", cells, str.partition) | ({} if value is None else {"value": value})
    new_id = amend_result(open_warehouse(), result_id, changes, reason=reason, tell=warn)
    done = _("Result {id} is replaced by {new}.", id=result_id, new=new_id)
    answer({"id": new_id, "replaces": result_id}, lambda: say(done))


@result.command(help=N_("Withdraw results, another record, or a whole import. Nothing is deleted."))
@click.argument("ids", nargs=-1, metavar="[ID]...", type=int)
@click.option("--import", "import_id", type=int, metavar="N", help=N_("The number of a whole import."))
@click.option("--kind", type=click.Choice(list(RECORD_KINDS)), help=N_("ID is a record of this kind."))
@reason_option
def withdraw(ids: tuple[int, ...], import_id: int | None, kind: str | None, reason: str) -> None:
    if (import_id is None) == (not ids) or (kind and len(ids) != 1):
        raise click.UsageError(_("Give the ids of results, one id with --kind, or --import."))
    warehouse = open_warehouse()
    if import_id is not None:
        done = results.withdraw_import(warehouse, import_id, reason=reason)
    elif kind:
        results.withdraw_record(warehouse, kind, ids[0], reason=reason)
        done = results.Withdrawal(1, 0)
    else:
        done = results.Withdrawal(results.withdraw_results(warehouse, ids, reason=reason), 0)
    text = _(
        "Withdrawn: {n}. Back at their earlier values: {restored}.", n=done.withdrawn, restored=done.restored
    )
    answer(done, lambda: say(text))


@result.command(help=N_("Move an import's results that are in no study into one, or into a campaign."))
@click.option(
    "--import", "import_id", required=True, type=int, metavar="N", help=N_("The number of a whole import.")
)
@click.option(
    "--to", "name", required=True, metavar="STUDY", help=N_("The study or campaign that they are for.")
)
@reason_option
def move(import_id: int, name: str, reason: str) -> None:
    from db.studies import move_to_study  # the other commands start without the statistics of studies

    count = move_to_study(open_warehouse(), import_id, name, reason=reason)
    answer({"moved": count}, lambda: say(_("Results moved: {n}.", n=count)))


@result.command(help=N_("Bring back withdrawn results."))
@click.argument("ids", nargs=-1, required=True, metavar="ID...", type=int)
@reason_option
def reinstate(ids: tuple[int, ...], reason: str) -> None:
    count = results.reinstate_results(open_warehouse(), ids, reason=reason)
    answer({"reinstated": count}, lambda: say(_("Results brought back: {n}.", n=count)))


@result.command(help=N_("Keep a laboratory's series in another unit. Their results are converted."))
@click.argument("old")
@click.argument("new")
@click.option("--lab", required=True, metavar="NAME", help=N_("Only this laboratory."))
@click.option("--method", metavar="NAME", help=N_("Only this method."))
@click.option("--material", metavar="NAME", help=N_("Only this material."))
@click.option("--analyte", metavar="NAME", help=N_("Only this analyte."))
@click.option("--relabel", is_flag=True, help=N_("The old unit was a slip: keep the digits as they are."))
@reason_option
def unit(old: str, new: str, **options: Any) -> None:
    done = results.change_unit(open_warehouse(), old, new, **options)
    answer(done, lambda: say(done.message))


@result.command(help=N_("List every version of a result, with who, when and why."))
@_id_argument
def history(result_id: int) -> None:
    with open_warehouse().read() as connection:
        found = results.history(connection, result_id)
    answer(found, lambda: _print_history(found))


@result.command(help=N_("Say which file and row a result's value came from."))
@_id_argument
def trace(result_id: int) -> None:
    with open_warehouse().read() as connection:
        origin = results.trace(connection, result_id)
    rows = [
        (_("Id"), origin.id),
        (_("Value as written"), _written(origin)),
        *((_(header), getattr(origin, key)) for key, header in _DETAILS.items() if key != "kind"),
        (_("Came by"), _(ACT_NAMES[origin.act])),
        (_("When"), origin.at.astimezone()),
        (_("Who"), origin.actor),
        (_("Reason"), origin.reason),
        (_("Import number"), origin.import_id),
        (_("File"), origin.file),
        (_("Sheet"), origin.sheet),
        (_("Row"), origin.row),
        (_("SHA-256 of the file"), origin.sha256),
    ]
    answer(origin, lambda: facts(row for row in rows if row[1] is not None))


@result.command(help=N_("Write the file of an import, byte for byte as it came."))
@click.argument("import_id", metavar="IMPORT", type=int)
@click.option(
    "--out", required=True, type=click.Path(dir_okay=False, path_type=Path), help=N_("The file to write.")
)
def source(import_id: int, out: Path) -> None:
    with open_warehouse().read() as connection:
        name, pieces = results.source_file(connection, import_id)
        if out.exists():
            raise InputError(_("{file} exists already.", file=out))
        with out.open("xb") as file:
            file.writelines(pieces)
    answer({"file": out, "name": name}, lambda: say(_("{name} is written to {file}.", name=name, file=out)))


def _print_history(found: list[Version]) -> None:
    changing = [key for key in _DETAILS if len({getattr(version, key) for version in found}) > 1]
    headers = [_("Id"), _("State"), _("Value"), *(_(_DETAILS[key]) for key in changing)]
    headers += [_("Came by"), _("When"), _("Who"), _("Reason"), _("File"), _("Row")]
    rows = [
        (
            *(version.id, _(STATE_NAMES[version.state]), _written(version)),
            *(getattr(version, key) for key in changing),
            *(_(ACT_NAMES[version.act]), version.at.astimezone(), version.actor, version.reason),
            *(version.file, version.row),
        )
        for version in found
    ]
    last = found[-1]
    table(headers, rows, " · ".join((last.lab, last.method, last.material, last.analyte)))


def _written(version: Version) -> str:
    return written_with_unit(version.value, version.unit)
