"""Importing attestations, norms, reference values and standards.

A row is the stored record of the same owner that starts on the same day and covers the same levels.
"""

from datetime import date, timedelta
from typing import Any

import polars as pl

from db.characteristics import RECORD_KINDS, Record, RecordKind, overlap, ranges_overlap
from db.imports.intake import Intake
from db.names import NAME_TABLES
from db.schema.characteristics import reference_value, standard
from labledger.errors import InputError
from labledger.names import name_key
from labledger.precision.estimates import LIMIT_FACTOR
from labledger.precision.ranges import repeatability_factor
from labledger.reading import Row
from labledger.reading.columns import ROW, SHEET
from labledger.translations import _, format_value
from labledger.units import same_unit

MOST_REPLICATES = 100
_MOST_PARTICIPANTS = 100_000

_WRITTEN = {"written_value": "value", "written_error": "error"}


def import_characteristics(intake: Intake) -> None:
    kind = RECORD_KINDS[intake.file.kind]
    written: dict[int, Row] = {}
    claimed: dict[int, Row] = {}
    for row in intake.rows():
        if (content := _content(intake, kind, row)) is not None:
            _import_row(intake, kind, row, content, written, claimed)
    _refuse_overlaps(intake, kind, written)


def refuse_difference(intake: Intake, row: Row, column: str, before: object, after: object) -> None:
    texts = {"before": format_value(before), "after": format_value(after)}
    intake.problems.add(
        row.problem(column, _("The stored record has {before}; the file has {after}.", **texts))
    )
    advice = _("To correct the stored records, add --amend --reason TEXT: what they said before is kept.")
    intake.problems.mark_conflicts(1, advice)


def _content(intake: Intake, kind: RecordKind, row: Row) -> dict[str, Any] | None:
    cells, sound = dict(row.cells), True
    for column, table in NAME_TABLES.items():
        if f"{table.name}_id" in kind.owner:
            try:
                cells[f"{table.name}_id"] = intake.names.id(table, row.text(column))
            except InputError as error:
                intake.problems.add(row.problem(column, str(error)))
                sound = False
    if kind.table is standard:
        cells |= {"name": row.text("standard"), "key": name_key(row.text("standard"))}
    if kind.table is reference_value:
        cells |= {written: cells[f"{column}_exact"] for written, column in _WRITTEN.items()}
    if (replicates := cells.get("replicates")) is not None:
        if replicates % 1 or replicates > MOST_REPLICATES:
            cause = _(
                "The number of replicates must be a whole number from 1 to {most}.", most=MOST_REPLICATES
            )
            intake.problems.add(row.problem("replicates", cause))
            return None
        cells["replicates"] = int(replicates)
    if (participants := cells.get("participants")) is not None:
        if participants % 1 or not 2 <= participants <= _MOST_PARTICIPANTS:
            cause = _("The number of participants must be a whole number from 2 to 100,000.")
            intake.problems.add(row.problem("participants", cause))
            return None
        cells["participants"] = int(participants)
    return kind.content(cells) if sound else None


def _import_row(
    intake: Intake,
    kind: RecordKind,
    row: Row,
    given: Record,
    written: dict[int, Row],
    claimed: dict[int, Row],
) -> None:
    """`written` and `claimed` gather the records that this file stored, and those that it mentions."""
    live = kind.live(intake.ledger.connection, *kind.of_owner(given))
    if same := next((record for record in live if not _differences(intake, record, given)), None):
        intake.unchanged += 1
        claimed[same["id"]] = row
        return
    meant = [
        record
        for record in live
        if record.get("valid_from") == given.get("valid_from") and ranges_overlap(record, given)
        if record["id"] not in claimed and record["batch_id"] < intake.first_batch
    ]
    if not (meant and intake.options.amend) and _was_stored(intake, kind, given):
        intake.unchanged += 1
        place = pl.DataFrame({ROW: [row.row], SHEET: [row.sheet]})
        intake.warn(place, lambda _row: _("This record was amended since, and the amendment stands."))
    elif len(meant) != 1:
        intake.added += 1
        written |= _store(intake, kind, row, given, None)
    elif intake.options.amend:
        intake.amended += 1
        changes = {name: given[name] for name in given if _is_given(intake, name)}
        written |= _store(intake, kind, row, {**meant[0], **changes}, meant[0]["id"])
    else:
        column = _differences(intake, meant[0], given)[0]
        refuse_difference(intake, row, column, meant[0][column], given[column])


def _store(
    intake: Intake, kind: RecordKind, row: Row, content: Record, replaces: int | None
) -> dict[int, Row]:
    if fault := _fault(content):
        intake.problems.add(row.problem(*fault))
        return {}
    place = {"source_sheet": row.sheet, "source_row": row.row}
    return {kind.add_version(intake.ledger, content, intake.batch_id(), replaces_id=replaces, **place): row}


def _fault(content: Record) -> tuple[str, str] | None:
    low, high = content.get("range_min"), content.get("range_max")
    if low is not None and high is not None and low >= high:
        return "range_max", _("The range must end above its start.")
    within, between = content.get("repeatability_limit"), content.get("reproducibility_limit")
    if within and between:
        n = content["replicates"] or 1
        # R is for means of n, which may agree better than single replicates, but by no more than √n.
        if between * n**0.5 < within * (LIMIT_FACTOR / repeatability_factor(n)):
            return "reproducibility_limit", _("R is too small for this r. Are the two limits swapped?")
    if "error_limit" in content and content["theta"] is None and content["error_limit"] is None:
        return "theta", _("A standard needs theta or error_limit.")
    spread = content.get("reproducibility_sd") and content.get("participants")
    if "assigned_error" in content and not (content["assigned_error"] or spread):
        return "assigned_error", _("A round needs assigned_error, or reproducibility_sd with participants.")
    return None


def _is_given(intake: Intake, name: str) -> bool:
    """A column that the file lacks says nothing, and so changes nothing."""
    always = name.endswith("_id") or name in ("key", "valid_from")
    return always or _WRITTEN.get(name, name) in intake.file.reading.report.present


def _differences(intake: Intake, stored: Record, given: Record) -> list[str]:
    def differs(name: str) -> bool:
        if name == "unit" and stored[name] and given[name]:
            return not same_unit(stored[name], given[name])
        return bool(stored[name] != given[name])

    return [name for name in given if name not in _WRITTEN and _is_given(intake, name) and differs(name)]


def _was_stored(intake: Intake, kind: RecordKind, given: Record) -> bool:
    """Whether an amended version equals the row. A withdrawn record may be imported anew."""
    table, connection = kind.table, intake.ledger.connection
    for record in kind.live(connection, *kind.of_owner(given)):
        while record["replaces_id"] is not None:
            record = connection.execute(table.select().filter_by(id=record["replaces_id"])).mappings().one()
            if not _differences(intake, {**record, **{name: given[name] for name in kind.owner}}, given):
                return True
    return False


def _refuse_overlaps(intake: Intake, kind: RecordKind, written: dict[int, Row]) -> None:
    """Checked last, so that one file may end a record and begin the next in either order."""
    connection = intake.ledger.connection
    for record_id, row in written.items():
        (record,) = kind.live(connection, kind.table.c.id == record_id)
        for other in kind.live(connection, *kind.of_owner(record), kind.table.c.id < record_id):
            if "round" in record:
                cause = _("This round has another result already. Name each of its samples in `sample`.")
                intake.problems.add(row.problem("round", cause))
                break
            if overlap(record, other):
                intake.problems.add(row.problem("valid_from", _overlap_cause(record, other, written)))
                break


def _overlap_cause(record: Record, other: Record, written: dict[int, Row]) -> str:
    period = " – ".join(format_value(day) if day else "…" for day in (other["valid_from"], other["valid_to"]))
    if other["id"] in written:
        cause = _("It overlaps row {row}, valid {period}.", row=written[other["id"]].row, period=period)
    else:
        cause = _("It overlaps stored record {id}, valid {period}.", id=other["id"], period=period)
    starts = sorted(each["valid_from"] or date.min for each in (record, other))
    if starts[0] == starts[1]:
        return cause
    advice = _(
        "End the earlier one: give its row valid_to {day}, with --amend --reason TEXT if it is stored.",
        day=starts[1] - timedelta(days=1),
    )
    return f"{cause} {advice}"
