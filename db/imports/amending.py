"""Correcting one stored result. The correction passes the same checks as a row of a file."""

from collections.abc import Callable, Mapping

import polars as pl

from db.imports.doubts import warn_of_doubts
from db.imports.intake import Intake, OpenFile
from db.imports.options import ImportOptions
from db.imports.placing import place
from db.imports.problems import Problems
from db.imports.report import ImportReport
from db.imports.typed import typed_file, typed_options
from db.ledger import AMENDMENT, Action, Ledger, Warehouse, open_batch, stated
from db.names import Names, named
from db.results import COMPARED, append_versions, as_file, select_results, touch_places
from labledger.errors import FileError, InputError
from labledger.reading import KINDS
from labledger.reading.columns import ROW
from labledger.reading.source import Source
from labledger.translations import _

COLUMNS = tuple(column.name for column in KINDS["results"].columns)

_AS_WRITTEN = (
    "value",
    "error",
    "written_value",
    "plain_value",
    "written_error",
    "written_unit",
    "spike_added",
)


def amend_result(
    warehouse: Warehouse,
    result_id: int,
    changes: Mapping[str, str | None],
    *,
    reason: str,
    tell: Callable[[str], None] | None = None,
) -> int:
    """Store a new version, and give its id. `changes` are a results file's cells; an empty one erases.

    A new value is in the series' unit unless a unit comes with it. A unit alone corrects the unit that
    the digits were written in. `tell` is given each note and warning that an import of the row would bring.
    """
    reason = stated(reason)
    for column in changes.keys() - set(COLUMNS):
        raise InputError(
            _("A result has no column “{name}”. It has: {known}.", name=column, known=", ".join(COLUMNS))
        )
    with warehouse.write(Action.AMEND, str(result_id)) as ledger:
        stored = select_results(ledger, [result_id])
        before = _cells(ledger, stored, as_written="unit" in changes)
        after = before | dict(changes)
        if "±" in (changes.get("value") or "") and "error" not in changes:
            after["error"] = None
        version, messages = _placed(ledger, result_id, after)
        if all(
            after[name] == before[name] for name in ("value", "error", "unit", "spike_added")
        ) and _same_unit(stored, version):
            version = version.with_columns(stored.select(_AS_WRITTEN))
        compared = (*COMPARED, "written_value")
        if version.select(compared).row(0) == stored.select(compared).row(0):
            raise InputError(_("That changes nothing in result {id}.", id=result_id))
        batch_id = open_batch(ledger, AMENDMENT, reason)
        (new_id,) = append_versions(ledger, version.with_columns(id=result_id), batch_id)
        touch_places(ledger, stored)
        changed = [name for name in COLUMNS if after[name] != before[name]]
        ledger.details |= {
            "reason": reason,
            "new_id": new_id,
            "before": {name: before[name] for name in changed},
            "after": {name: after[name] for name in changed},
        }
    if tell:
        for message in messages:
            tell(message)
    return new_id


def _cells(ledger: Ledger, stored: pl.DataFrame, *, as_written: bool) -> dict[str, str | None]:
    if as_written:
        stored = stored.with_columns(series_unit=pl.coalesce("written_unit", "series_unit"))
    return as_file(named(ledger.connection, stored)).select(COLUMNS).row(0, named=True)


def _placed(
    ledger: Ledger, result_id: int, cells: Mapping[str, str | None]
) -> tuple[pl.DataFrame, list[str]]:
    name, problems = _("Result {id}", id=result_id), Problems()
    try:
        file = OpenFile.of(Source(name, typed_file("results", cells)), typed_options("results"))
        intake = Intake(ledger, Names(ledger), problems, ImportOptions(), file)
        placed = [place(intake, frame) for frame in intake.batches()]
        problems.raise_any()
    except FileError as error:
        causes = (": ".join(filter(None, (name, p.column, p.cause))) for p in error.problems)
        raise InputError("\n".join(causes)) from None
    version = pl.concat(rows for rows in placed if rows is not None)
    warn_of_doubts(intake, version.with_columns(pl.lit(None).alias(ROW), replaces_id=result_id))
    return version, ImportReport(0, 0, 1, False, (intake.report(),), tuple(intake.names.new)).messages()


def _same_unit(stored: pl.DataFrame, version: pl.DataFrame) -> bool:
    return bool(stored["series_unit"].item() == version["series_unit"].item())
