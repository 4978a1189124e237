"""Evaluating a stored study, and keeping what came out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from typing import Any

import sqlalchemy as sa

from db.ledger import Ledger, calendar_of
from db.monitoring import store_scores
from db.schema.studies import study, study_evaluation
from db.studies.certified import frozen_certificate, live_certificate
from db.studies.definitions import resting_on
from db.studies.flags import review_flags, store_flags
from db.studies.loading import load_inputs
from db.studies.stored import StudyRow, study_by_id
from labledger.errors import InputError
from labledger.findings import Finding, Status
from labledger.serialisation import to_json
from labledger.studies import Certificate, StudyEvaluation, evaluate
from labledger.translations import _
from labledger.version import __version__


@dataclass(frozen=True)
class Assessment:
    """A study's evaluation on the day `as_of`, with its certificate and the flags on that."""

    study_id: int
    as_of: date
    historic: bool
    evaluation: StudyEvaluation
    certificate_id: int | None = None
    certificate: Certificate | None = None
    flags: tuple[Finding, ...] = ()

    @property
    def status(self) -> Status:
        return Status.CERTIFIED if self.certificate else self.evaluation.status

    @property
    def official(self) -> StudyEvaluation:
        """A certified study's result is that of its certificate, whatever has come in since."""
        return self.certificate.evaluation if self.certificate else self.evaluation


def assess(connection: sa.Connection, row: StudyRow, as_of: date, *, historic: bool = False) -> Assessment:
    until = as_of if historic else None
    inputs = load_inputs(connection, row, until=until)
    live = live_certificate(connection, row.id, until=until)
    if live is None:
        return Assessment(row.id, as_of, historic, evaluate(inputs))
    certificate = frozen_certificate(live)
    # The study answers for the first period of validity, and monitoring for an extension.
    evaluation = evaluate(replace(inputs, valid_to=inputs.valid_to and certificate.as_certified.valid_to))
    flags = review_flags(connection, row, certificate, evaluation.inputs, as_of)
    return Assessment(row.id, as_of, historic, evaluation, live.id, certificate, flags)


def store(connection: sa.Connection, assessment: Assessment, revision: int) -> None:
    """The row of a verdict that still stands is rewritten. A view of a past day leaves no trace behind it."""
    table, official, now = study_evaluation, assessment.official, datetime.now(UTC)
    of_study = table.c.study_id == assessment.study_id
    stored = connection.scalar(sa.select(sa.func.max(table.c.revision)).where(of_study)) or 0
    if revision < stored <= study_by_id(connection, assessment.study_id).revision:
        return  # a person's act has stored a newer one meanwhile
    connection.execute(table.delete().where(of_study, table.c.historic))
    connection.execute(table.update().where(of_study, table.c.latest).values(latest=False))
    verdict = assessment.status.value, official.outcome and official.outcome.value
    values: dict[str, Any] = {
        "latest": True,
        "historic": assessment.historic,
        "revision": revision,
        "as_of": assessment.as_of,
        "software": __version__,
        "evaluated_at": now,
        "status": verdict[0],
        "outcome": verdict[1],
        "value": official.value,
        "error": official.error,
        "unit": official.inputs.unit,
        "findings": to_json(assessment.evaluation.findings, exact=True),
        "document": to_json(assessment.evaluation, exact=True),
    }
    newest = (
        sa.select(table.c.id, table.c.status, table.c.outcome).where(of_study).order_by(table.c.id.desc())
    )
    last = connection.execute(newest.limit(1)).first()
    if last and not assessment.historic and (last.status, last.outcome) == verdict:
        connection.execute(table.update().filter_by(id=last.id).values(values))
    else:
        connection.execute(table.insert(), values | {"study_id": assessment.study_id, "since": now})
    store_scores(connection, assessment.study_id, assessment.evaluation)
    if not assessment.historic:
        store_flags(connection, assessment.study_id, assessment.certificate_id, assessment.flags)


def refresh(ledger: Ledger, study_id: int, today: date | None = None) -> StudyEvaluation:
    return refresh_all(ledger, [study_id], today)[study_id]


def refresh_all(
    ledger: Ledger, study_ids: Sequence[int], today: date | None = None
) -> dict[int, StudyEvaluation]:
    """After an act: make the stored statuses current, also of the studies that rest on these."""
    connection, day = ledger.connection, today or calendar_of(ledger.connection).today()
    rows = {
        row.id: row
        for one in study_ids
        for row in (study_by_id(connection, one), *resting_on(connection, one))
    }
    ledger.touch(study, rows)
    assessments = [assess(connection, row, day) for row in rows.values()]
    for assessment in assessments:
        store(connection, assessment, ledger.revision)
    return {one.study_id: one.evaluation for one in assessments}


def evaluate_for_act(ledger: Ledger, row: StudyRow, seen: str | None) -> StudyEvaluation:
    """As it stands inside this write. `seen` is the `basis` of the evaluation that the person looked at."""
    return evaluate_as_seen(ledger.connection, row, seen)


def evaluate_as_seen(connection: sa.Connection, row: StudyRow, seen: str | None) -> StudyEvaluation:
    evaluation = evaluate(load_inputs(connection, row))
    if seen not in (None, evaluation.basis):
        raise InputError(_("The study's data have changed since you looked at it. Look again first."))
    return evaluation
