"""Each participant's θ for each analyte of a campaign. It is kept where it belongs: in an attestation."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import sqlalchemy as sa

from db.characteristics import RECORD_KINDS, Record, overlap
from db.ledger import AMENDMENT, Action, Ledger, Warehouse, calendar_of, open_batch, reader, stated
from db.names import live_name, names_of
from db.schema.characteristics import attestation
from db.schema.columns import current
from db.schema.dimensions import analyte, laboratory, method, series
from db.schema.facts import result
from db.schema.studies import participant
from db.studies.loading import load_inputs
from db.studies.membership import addressed
from labledger.arguments import non_negative_or_none
from labledger.errors import InputError
from labledger.translations import _
from labledger.units import convert_figure

_KIND = RECORD_KINDS["attestations"]


@dataclass(frozen=True)
class ThetaCell:
    """`records` are the attestations that have not ended before the laboratory's first result."""

    lab: str
    method: str
    analyte: str
    unit: str | None
    owner: dict[str, int]
    records: Sequence[Record]

    @property
    def is_plain(self) -> bool:
        """One figure tells it. Ranges, percentages and other quantities need the attestation's own form."""
        if len(self.records) > 1 or any(one["basis"] != "absolute" for one in self.records):
            return False
        try:
            return all(convert_figure(1.0, one["unit"], self.unit) for one in self.records)
        except InputError:
            return False

    @property
    def theta(self) -> float | None:
        """In `unit`, where it `is_plain`."""
        plain = self.records if self.is_plain else ()
        return next((convert_figure(one["theta"], one["unit"], self.unit) for one in plain), None)


@dataclass(frozen=True)
class GivenTheta:
    """`valid_from` and `document` are those of the attestation, and serve where there is none yet."""

    lab: str
    method: str
    analyte: str
    theta: float
    valid_from: date | None = None
    document: str | None = None


def theta_cells(connection: sa.Connection, name: str) -> list[ThetaCell]:
    """For everyone who is planned or has reported. Nothing is concealed, so only a planner may ask."""
    reader(connection).require(Action.PLAN_STUDY)
    today, cells = calendar_of(connection).today(), []
    labs, methods = names_of(connection, laboratory), names_of(connection, method)
    for row in addressed(connection, name):
        planned = sa.select(*participant.c["laboratory_id", "method_id"]).filter_by(
            study_id=row.id, removed=False
        )
        first_days = {(one[0], one[1]): today for one in connection.execute(planned)}
        reported = (
            sa.select(*series.c["laboratory_id", "method_id"], sa.func.min(result.c.day))
            .join_from(result, series)
            .where(result.c.study_id == row.id, current(result))
            .group_by(*series.c["laboratory_id", "method_id"])
        )
        first_days |= {(one[0], one[1]): one[2] or today for one in connection.execute(reported)}
        records = _KIND.live(connection, attestation.c.analyte_id == row.analyte_id)
        analyte_name = live_name(connection, analyte, row.analyte_id) or ""
        unit = row.unit or load_inputs(connection, row).unit
        for (lab_id, method_id), day in first_days.items():
            if lab_id in labs and method_id in methods:  # a merge leaves a planned twin behind
                owner = {"laboratory_id": lab_id, "method_id": method_id, "analyte_id": row.analyte_id}
                own = [
                    one
                    for one in records
                    if owner.items() <= one.items() and (one["valid_to"] or date.max) >= day
                ]
                cells.append(ThetaCell(labs[lab_id], methods[method_id], analyte_name, unit, owner, own))
    return cells


def set_thetas(
    warehouse: Warehouse, name: str, given: Sequence[GivenTheta], *, reason: str | None = None
) -> int:
    """Each in its study's unit. Changing an attestation needs a `reason`. Gives how many were stored."""
    with warehouse.write(Action.KEEP_RECORDS, name) as ledger:
        cells = {(one.lab, one.method, one.analyte): one for one in theta_cells(ledger.connection, name)}
        batch_id, stored = open_batch(ledger, AMENDMENT, reason or None), []
        for one in given:
            try:
                cell = cells.get((one.lab, one.method, one.analyte))
                if cell is None:
                    raise InputError(_("{name} is not a participant of the study.", name=one.lab))
                if non_negative_or_none("θ", one.theta) != cell.theta:
                    _store(ledger, cell, one, batch_id, reason)
                    stored.append({**vars(one), "before": cell.theta})
            except InputError as error:
                raise InputError(f"{one.analyte}, {one.lab}, {one.method}: {error}") from None
        ledger.details |= {"thetas": stored, "reason": reason or None}
        if not stored:
            ledger.discard()
    return len(stored)


def _store(ledger: Ledger, cell: ThetaCell, given: GivenTheta, batch_id: int, reason: str | None) -> None:
    if not cell.is_plain:
        raise InputError(
            _("Its attestation has ranges, percentages or another unit. Change θ in that record.")
        )
    if cell.records:
        stated(reason)
        (record,) = cell.records
        theta = convert_figure(given.theta, cell.unit, record["unit"])
        _KIND.replace(ledger, record, {**record, "theta": theta}, batch_id)
        return
    if given.valid_from is None:
        raise InputError(_("Give the day from which the method is attested."))
    content = (
        dict.fromkeys(attestation.c.keys())
        | cell.owner
        | {
            "valid_from": given.valid_from,
            "unit": cell.unit,
            "basis": "absolute",
            "theta": given.theta,
            "document": given.document,
        }
    )
    for ended in _KIND.live(ledger.connection, *_KIND.of_owner(content)):
        if overlap(content, ended):
            raise InputError(_("An earlier attestation holds until {day}.", day=ended["valid_to"]))
    _KIND.add_version(ledger, content, batch_id)
