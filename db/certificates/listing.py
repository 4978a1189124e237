"""`show certificates`."""

from collections.abc import Iterator

import polars as pl
import sqlalchemy as sa

from db.certificates.queries import CertificateSummary, list_certificates
from db.listing import Field, Filters, Listing
from db.studies import FINDINGS, chosen_studies, stale_notice
from labledger.studies import STATE_NAMES
from labledger.translations import N_


def _row(one: CertificateSummary) -> dict[str, object]:
    return vars(one) | {
        "value": float(one.statement.value),
        "error": float(one.statement.error),
        "statement": one.statement.shown(),
        "result": one.statement.text(one.unit),
        "state": one.state.value,
        "flags": [flag.shown() for flag in one.flags],
    }


def _batches(connection: sa.Connection, filters: Filters) -> Iterator[pl.DataFrame]:
    chosen = chosen_studies(connection, filters)
    found = [one for one in list_certificates(connection) if one.study in chosen]
    if rows := [_row(one) for one in found if filters.state in (None, one.state)]:
        yield pl.DataFrame(rows, schema_overrides={"flags": FINDINGS}, infer_schema_length=None)


def _exported(connection: sa.Connection, filters: Filters) -> Iterator[pl.DataFrame]:
    """One text in each cell, and the figures with the digits that were certified."""
    messages = pl.col("flags").list.eval(pl.element().struct.field("message")).list.join(" ")
    for rows in CERTIFICATES.rows(connection, filters):
        yield rows.with_columns(pl.col("statement").struct.unnest(), flags=messages).drop("statement")


CERTIFICATES = Listing(
    fields=(
        Field("number", N_("Number")),
        Field("study", N_("Study")),
        Field("material", N_("Material")),
        Field("analyte", N_("Analyte")),
        Field("result", N_("Certified value")),
        Field("value", N_("Value"), brief=False),
        Field("error", N_("Error"), brief=False),
        Field("unit", N_("Unit"), brief=False),
        Field("statement", N_("Result"), brief=False),
        Field("valid_from", N_("Valid from")),
        Field("valid_to", N_("Valid to")),
        Field("state", N_("State"), names=STATE_NAMES),
        Field("successor", N_("Superseded by")),
        Field("issued_at", N_("Issued"), brief=False),
        Field("issued_by", N_("Issued by"), brief=False),
        Field("flags", N_("To review")),
    ),
    batches=_batches,
    filters=("study", "material", "analyte", "state"),
    notice=stale_notice,
    exported=_exported,
)
