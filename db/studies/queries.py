"""Where each study stands, as the reader may see it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

import sqlalchemy as sa

from db.ledger import calendar_of
from db.monitoring import standing_between
from db.names import concealed_studies, concealment, require_name
from db.schema.dimensions import laboratory, method
from db.schema.studies import study, study_evaluation
from db.studies.certified import live_certificate, stated
from db.studies.evaluations import assess
from db.studies.flags import stored_flags
from db.studies.loading import load_inputs
from db.studies.staleness import stale_studies
from db.studies.stored import StudyRow, definition_of, programme_of, require_study
from labledger.certification import Outcome
from labledger.findings import Finding, Status
from labledger.findings.of_certificates import EXPIRY_CODES
from labledger.findings.of_studies import NOT_EVALUATED
from labledger.monitoring import Standing
from labledger.reporting import Statement, format_characteristic, round_result
from labledger.serialisation import from_json
from labledger.studies import SCHEME_NAMES, Definition, Programme, StudyEvaluation, StudyScheme
from labledger.translations import _

# What `from_json` raises for an evaluation that was stored with other fields.
_Unreadable = ValueError


@dataclass(frozen=True, kw_only=True)
class StudySummary:
    """A certified study shows its certificate's result. `findings` then begin with the flags on that."""

    study: str
    material: str
    analyte: str
    scheme: StudyScheme
    confidential: bool
    unit: str | None
    status: Status
    outcome: Outcome | None = None
    value: float | None = None
    error: float | None = None
    statement: Statement | None = None
    findings: tuple[Finding, ...]
    certificate: str | None = None
    stale: bool
    as_of: date | None = None
    campaign: str | None = None
    characteristics: tuple[tuple[str, float], ...] = ()

    @property
    def label(self) -> str:
        """What tells it from the other studies of its campaign."""
        return self.analyte if self.scheme.certifies else f"{self.analyte} ({_(SCHEME_NAMES[self.scheme])})"

    @property
    def result(self) -> str | None:
        """The stated value, or what a study that certifies none has found."""
        if self.statement:
            return self.statement.text(self.unit)
        found = (f"{name} = {format_characteristic(sd, self.unit)}" for name, sd in self.characteristics)
        return "; ".join(found) or None


@dataclass(frozen=True)
class Verdict:
    since: datetime
    status: Status
    outcome: Outcome | None
    value: float | None
    error: float | None


@dataclass(frozen=True)
class StudyView:
    """`evaluation` is of the present data, even if `summary` is a certificate's. `history`: oldest first."""

    summary: StudySummary
    evaluation: StudyEvaluation
    programme: Programme
    history: tuple[Verdict, ...]


def list_studies(connection: sa.Connection, *, today: date | None = None) -> list[StudySummary]:
    """From the stored evaluations, by name."""
    light = (column for column in study_evaluation.c if column.name != "document")
    stored = {
        row.study_id: row for row in connection.execute(sa.select(*light).where(study_evaluation.c.latest))
    }
    day = today or calendar_of(connection).today()
    stale = stale_studies(connection, day)

    def summary(row: StudyRow) -> StudySummary:
        with suppress(_Unreadable):
            return _stored_summary(connection, row, stored.get(row.id), stale=row.id in stale)
        return _present_summary(connection, row, day)[0]

    return [summary(row) for row in sorted(connection.execute(study.select()), key=lambda row: row.name)]


def study_view(connection: sa.Connection, name: str, *, today: date | None = None) -> StudyView:
    """Never stale: an outdated or unreadable stored evaluation is computed again, and not kept."""
    return study_views(connection, [require_study(connection, name)], today=today)[0]


def study_views(
    connection: sa.Connection,
    rows: Sequence[StudyRow],
    *,
    today: date | None = None,
    most_renewed: int | None = None,
) -> list[StudyView]:
    """If more than `most_renewed` evaluations are out of date, the stored ones are given, marked `stale`."""
    day, ids = today or calendar_of(connection).today(), [row.id for row in rows]
    stale = stale_studies(connection, day).keys() & ids
    patient = most_renewed is None or len(stale) <= most_renewed
    renewed = stale if patient else stale & concealed_studies(connection).keys()
    latest = study_evaluation.select().where(study_evaluation.c.latest, study_evaluation.c.study_id.in_(ids))
    stored = {one.study_id: one for one in connection.execute(latest) if one.study_id not in renewed}

    def view(row: StudyRow) -> StudyView:
        hiding, programme = concealment(connection, row.id), programme_of(connection, row.id)
        kept = None
        if one := stored.get(row.id):
            with suppress(_Unreadable):
                evaluation = _shown(connection, row, from_json(StudyEvaluation, one.document))
                kept = (
                    _stored_summary(connection, row, one, stale=row.id in stale, read=evaluation),
                    evaluation,
                )
        summary, evaluation = kept or _present_summary(connection, row, day)
        return StudyView(
            summary,
            evaluation,
            hiding.programme(programme) if hiding else programme,
            _history(connection, row),
        )

    return [view(row) for row in rows]


def participants_standing(connection: sa.Connection, name: str) -> list[Standing]:
    """Each participant's full standing over the days that it measured. Concealed ones are left out."""
    row = require_study(connection, name)
    hiding = concealment(connection, row.id)
    inputs = load_inputs(connection, row)
    return [
        standing_between(
            connection,
            require_name(connection, laboratory, one.lab),
            require_name(connection, method, one.method),
            row.analyte_id,
            first_day=one.first_day,
            last_day=one.last_day,
            level=one.level,
            unit=inputs.unit,
        )
        for one in inputs.standings
        if not (hiding and one.lab in hiding.codes)
    ]


def _stored_summary(
    connection: sa.Connection,
    row: StudyRow,
    stored: sa.Row[Any] | None,
    *,
    stale: bool,
    read: StudyEvaluation | None = None,
) -> StudySummary:
    """`read` is the stored evaluation, where the caller has it already."""
    definition = read.inputs.definition if read and not stale else definition_of(connection, row)
    if stored is None:
        return _summary(
            definition, unit=row.unit, status=Status.COLLECTING, findings=(NOT_EVALUATED(),), stale=True
        )
    findings: tuple[Finding, ...]
    concealed = row.id in concealed_studies(connection)
    if concealed and stale:
        # A stale evaluation may hold a name that has changed since, and so has no code.
        read, findings = None, (NOT_EVALUATED(),)
    elif read or concealed or not definition.scheme.certifies:
        read = read or _stored_evaluation(connection, row)
        findings = read.findings
    else:
        findings = from_json(tuple[Finding, ...], stored.findings)
    until = stored.as_of if stored.historic else None
    live = live_certificate(connection, row.id, until=until) if stored.status == Status.CERTIFIED else None
    statement = stored.error and round_result(stored.value, stored.error, rounding=definition.rounding)
    return _summary(
        definition,
        unit=stored.unit,
        status=Status(stored.status),
        outcome=stored.outcome and Outcome(stored.outcome),
        value=stored.value,
        error=stored.error,
        statement=stated(live) if live else statement,
        findings=(*(stored_flags(connection, live.id) if live and not until else ()), *findings),
        certificate=live and live.number,
        stale=stale,
        as_of=stored.as_of,
        characteristics=read.characteristics if read else (),
    )


def _present_summary(
    connection: sa.Connection, row: StudyRow, day: date
) -> tuple[StudySummary, StudyEvaluation]:
    found = assess(connection, row, day)
    evaluation, official = _shown(connection, row, found.evaluation), found.official
    expiry = (
        stored_flags(connection, found.certificate_id, codes=EXPIRY_CODES) if found.certificate_id else ()
    )
    summary = _summary(
        evaluation.inputs.definition,
        unit=official.inputs.unit,
        status=found.status,
        outcome=official.outcome,
        value=official.value,
        error=official.error,
        statement=official.statement,
        findings=(*found.flags, *expiry, *evaluation.findings),
        certificate=found.certificate and found.certificate.number,
        stale=False,
        as_of=day,
        characteristics=evaluation.characteristics,
    )
    return summary, evaluation


def _summary(definition: Definition, **rest: Any) -> StudySummary:
    named = ("study", "material", "analyte", "scheme", "confidential", "campaign")
    return StudySummary(**{name: getattr(definition, name) for name in named}, **rest)


def _stored_evaluation(connection: sa.Connection, row: StudyRow) -> StudyEvaluation:
    document = sa.select(study_evaluation.c.document).filter_by(study_id=row.id, latest=True)
    return _shown(connection, row, from_json(StudyEvaluation, connection.execute(document).scalar_one()))


def _shown(connection: sa.Connection, row: StudyRow, evaluation: StudyEvaluation) -> StudyEvaluation:
    hiding = concealment(connection, row.id)
    return hiding.evaluation(evaluation) if hiding else evaluation


def _history(connection: sa.Connection, row: StudyRow) -> tuple[Verdict, ...]:
    table = study_evaluation
    query = sa.select(table.c.since, table.c.status, table.c.outcome, table.c.value, table.c.error)
    rows = connection.execute(query.filter_by(study_id=row.id, historic=False).order_by(table.c.id))
    return tuple(
        Verdict(one.since, Status(one.status), one.outcome and Outcome(one.outcome), one.value, one.error)
        for one in rows
    )
