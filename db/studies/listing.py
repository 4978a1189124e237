"""`show studies`, and its export as a `studies` file."""

from collections.abc import Iterator
from dataclasses import fields

import polars as pl
import sqlalchemy as sa

from db.ledger import calendar_of
from db.listing import Field, Filters, Listing, frame_of
from db.schema.studies import certificate, decision, participant, study
from db.studies.definitions import stored_definitions
from db.studies.loading import load_inputs
from db.studies.queries import StudySummary, list_studies
from db.studies.staleness import stale_studies
from labledger.certification import OUTCOME_NAMES
from labledger.findings import STATUS_NAMES, Severity
from labledger.serialisation import plain
from labledger.studies import SCHEME_NAMES, Definition
from labledger.translations import N_, _

FINDINGS = pl.List(pl.Struct(dict.fromkeys(("code", "severity", "clause", "message"), pl.String)))


def summary_row(one: StudySummary) -> dict[str, object]:
    """The keys of `show studies --json`."""
    pressing = [finding for finding in one.findings if finding.severity is not Severity.WARNING]
    return {key: field for key, field in vars(one).items() if key != "characteristics"} | {
        "scheme": one.scheme.value,
        "status": one.status.value,
        "outcome": one.outcome and one.outcome.value,
        "statement": one.statement and one.statement.shown(),
        "result": one.result,
        "findings": [finding.shown() for finding in one.findings],
        "first_finding": pressing[0].message if pressing else None,
    }


def chosen_studies(connection: sa.Connection, filters: Filters) -> set[str]:
    columns = {"study": study.c.id, "material": study.c.material_id, "analyte": study.c.analyte_id}
    return set(connection.scalars(sa.select(study.c.name).where(*filters.conditions(connection, **columns))))


def _summaries(connection: sa.Connection, filters: Filters) -> list[StudySummary]:
    chosen = chosen_studies(connection, filters)
    return [
        one for one in list_studies(connection) if one.study in chosen and filters.state in (None, one.status)
    ]


def _batches(connection: sa.Connection, filters: Filters) -> Iterator[pl.DataFrame]:
    if rows := [summary_row(one) for one in _summaries(connection, filters)]:
        yield pl.DataFrame(rows, schema_overrides={"findings": FINDINGS}, infer_schema_length=None)


def _exported(connection: sa.Connection, filters: Filters) -> Iterator[pl.DataFrame]:
    """The definitions, which import again, and beside them what came of each."""
    found = {one.study: summary_row(one) for one in _summaries(connection, filters)}
    # Results are exported in their series' units, which may not be the one that a study took from them.
    units = {
        row.name: row.unit or load_inputs(connection, row).unit
        for row in connection.execute(study.select()).all()
    }
    came = {"status": "status", "outcome": "outcome", "study_value": "value", "study_error": "error"}
    rows = [
        plain(one)
        | {"unit": units[one.study]}
        | {header: found[one.study][key] for header, key in came.items()}
        for one in stored_definitions(connection)
        if one.study in found
    ]
    empty = pl.DataFrame(schema={field.name: pl.String for field in fields(Definition)})
    yield frame_of(rows) if rows else empty


def _left_out(connection: sa.Connection, filters: Filters) -> str | None:
    acted_on = sa.union(*(sa.select(table.c.study_id) for table in (decision, participant, certificate)))
    names = set(connection.scalars(sa.select(study.c.name).where(study.c.id.in_(acted_on))))
    if lacking := sorted(names & chosen_studies(connection, filters)):
        return _(
            "These studies may come out otherwise after an import, without their decisions, planned "
            "participants and certificates. Only a backup carries them: {names}.",
            names=", ".join(lacking),
        )
    return None


def stale_notice(connection: sa.Connection) -> str | None:
    if stale := stale_studies(connection, calendar_of(connection).today()):
        return _("Studies whose evaluation is out of date: {n}. `labledger run` renews it.", n=len(stale))
    return None


STUDIES = Listing(
    fields=(
        Field("study", N_("Study")),
        Field("campaign", N_("Campaign"), brief=False),
        Field("material", N_("Material")),
        Field("analyte", N_("Analyte")),
        Field("scheme", N_("Scheme"), names=SCHEME_NAMES),
        Field("status", N_("Status"), names=STATUS_NAMES),
        Field("outcome", N_("Outcome"), names=OUTCOME_NAMES),
        Field("result", N_("Result")),
        Field("value", N_("Value"), brief=False),
        Field("error", N_("Error"), brief=False),
        Field("unit", N_("Unit"), brief=False),
        Field("statement", N_("Result"), brief=False),
        Field("certificate", N_("Certificate")),
        Field("first_finding", N_("Finding")),
        Field("findings", N_("Findings"), brief=False),
        Field("confidential", N_("Confidential"), brief=False),
        Field("stale", N_("Out of date"), brief=False),
        Field("as_of", N_("As of"), brief=False),
    ),
    batches=_batches,
    filters=("study", "material", "analyte", "state"),
    notice=stale_notice,
    exported=_exported,
    left_out=_left_out,
)
