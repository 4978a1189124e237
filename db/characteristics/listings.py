"""Attestations, reference values and the other records, under the columns of their own kinds of file."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import polars as pl
import sqlalchemy as sa

from db.characteristics.norms import with_norms
from db.characteristics.records import RECORD_KINDS
from db.listing import Batches, Field, Filters, Listing
from db.names import NAME_TABLES, named
from db.schema.columns import current
from db.storage import read_frame
from labledger.errors import InputError
from labledger.monitoring.derivation import with_derivation
from labledger.reading import KINDS
from labledger.reporting.norms import COMPLIANCE_NAMES
from labledger.translations import N_, _

_HEADERS = {
    "id": N_("Id"),
    "lab": N_("Laboratory"),
    "method": N_("Method"),
    "material": N_("Material"),
    "analyte": N_("Analyte"),
    "standard": N_("Measurement standard"),
    "valid_from": N_("Valid from"),
    "valid_to": N_("Valid to"),
    "value": N_("Value"),
    "unit": N_("Unit"),
    "basis": N_("Expressed as"),
    "repeatability_sd": N_("Repeatability SD"),
    "intermediate_sd": N_("Intermediate SD"),
    "reproducibility_sd": N_("Reproducibility SD"),
    "repeatability_limit": N_("Repeatability limit r"),
    "reproducibility_limit": N_("Reproducibility limit R"),
    "replicates": N_("Replicates in a result"),
    "theta": N_("Systematic bound"),
    "sd": N_("Random SD"),
    "error": N_("Error"),
    "error_limit": N_("Error limit"),
    "range_min": N_("Range from"),
    "range_max": N_("Range to"),
    "document": N_("Document"),
    "organisation": N_("Organisation"),
    "address": N_("Address"),
    "primary": N_("Primary method"),
    "round": N_("Proficiency round"),
    "sample": N_("Sample"),
    "date": N_("Date"),
    "assigned_value": N_("Assigned value"),
    "assigned_error": N_("U of the assigned value"),
    "participants": N_("Participants"),
    "robust": N_("The SD is robust"),
}
_VALUE_NAMES = {"basis": {"absolute": N_("in the unit"), "relative": N_("in % of the level")}}


def describe_record(connection: sa.Connection, kind: str, record_id: int) -> dict[str, Any]:
    """A current record under the columns of its kind of file, with its numbers as they were written."""
    for rows in _LISTINGS[kind].batches(connection, Filters()):
        for row in _as_written(rows).filter(pl.col("id") == record_id).iter_rows(named=True):
            return {column.name: row[column.name] for column in KINDS[kind].columns}
    raise InputError(_("There is no current record {id} of this kind.", id=record_id))


def attestation_rows(connection: sa.Connection, filters: Filters) -> pl.DataFrame:
    return pl.concat(_characteristics("attestations", connection, filters))


def _as_written(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.with_columns(**{key: f"written_{key}" for key in rows.columns if f"written_{key}" in rows})


def _characteristics(kind: str, connection: sa.Connection, filters: Filters) -> Iterator[pl.DataFrame]:
    table = RECORD_KINDS[kind].table
    conditions = filters.conditions(connection, **_name_columns(table))
    rows = named(connection, read_frame(connection, table.select().where(current(table), *conditions)))
    rows = rows.rename({"name": "standard"}, strict=False)
    order = [name for name in (*NAME_TABLES, "standard", "date", "valid_from", "range_min") if name in rows]
    yield rows.sort(*order, "id")


def _names(column: str, connection: sa.Connection, filters: Filters) -> Iterator[pl.DataFrame]:
    table = NAME_TABLES[column]
    conditions = filters.conditions(connection, **{column: table.c.id})
    rows = read_frame(connection, table.select().where(table.c.merged_into.is_(None), *conditions))
    yield rows.rename({"name": column, "is_primary": "primary"}, strict=False).sort(column)


def _name_columns(table: sa.Table) -> dict[str, sa.Column[int]]:
    links = {column: f"{names.name}_id" for column, names in NAME_TABLES.items()}
    return {column: table.c[link] for column, link in links.items() if link in table.c}


def _listing(kind: str, batches: Batches) -> Listing:
    keys = [column.name for column in KINDS[kind].columns]

    def exported(connection: sa.Connection, filters: Filters) -> Iterator[pl.DataFrame]:
        for rows in batches(connection, filters):
            # This header is what tells a file of norms from attestations that lack their laboratory.
            yield (_as_written(rows).select(keys).rename({"document": "norm"} if kind == "norms" else {}))

    return Listing(
        fields=tuple(Field(key, _HEADERS[key], _VALUE_NAMES.get(key)) for key in ("id", *keys)),
        batches=batches,
        exported=exported,
        filters=tuple(key for key in keys if key in NAME_TABLES),
    )


def _against_norms(plain: Listing) -> Listing:
    """The verdicts are shown but not exported, so that an export can be imported again."""

    def batches(connection: sa.Connection, filters: Filters) -> Iterator[pl.DataFrame]:
        return (with_norms(connection, with_derivation(rows)) for rows in plain.batches(connection, filters))

    verdicts = (
        Field("derivation", N_("Derived for control")),
        Field("norm_verdict", N_("Against the norm"), COMPLIANCE_NAMES),
        Field("norm_reasons", N_("Comparison with the norm")),
    )
    return replace(plain, fields=(*plain.fields, *verdicts), batches=batches)


ATTESTATIONS = _against_norms(_listing("attestations", partial(_characteristics, "attestations")))
REFERENCES = _listing("references", partial(_characteristics, "references"))
NORMS = _listing("norms", partial(_characteristics, "norms"))
STANDARDS = _listing("standards", partial(_characteristics, "standards"))
PROFICIENCY = _listing("proficiency", partial(_characteristics, "proficiency"))
LABORATORIES = _listing("laboratories", partial(_names, "lab"))
METHODS = _listing("methods", partial(_names, "method"))
_LISTINGS = {
    "attestations": ATTESTATIONS,
    "references": REFERENCES,
    "norms": NORMS,
    "standards": STANDARDS,
    "proficiency": PROFICIENCY,
    "laboratories": LABORATORIES,
    "methods": METHODS,
}
