"""`show materials`: what the producer says of each, a row for each language."""

from collections.abc import Iterator

import polars as pl
import sqlalchemy as sa

from db.listing import Field, Filters, Listing
from db.names import require_name
from db.schema.dimensions import material
from db.schema.studies import material_text
from db.studies.presentation import texts_of
from labledger.studies.material_texts import TEXT_NAMES
from labledger.translations import LANGUAGES, N_

_FIELDS = (
    Field("material", N_("Material")),
    *(Field(key, name, brief=key in ("title", "batch", "producer")) for key, name in TEXT_NAMES.items()),
    Field("language", N_("Language")),
)


def _batches(connection: sa.Connection, filters: Filters) -> Iterator[pl.DataFrame]:
    described = material.select().where(material.c.id.in_(sa.select(material_text.c.material_id)))
    if filters.material:
        described = described.filter_by(id=require_name(connection, material, filters.material))
    rows = []
    for row in connection.execute(described.order_by(material.c.key)).all():
        texts = texts_of(connection, row.id)
        for language in LANGUAGES:
            if own := {name: wording[language] for name, wording in texts.items() if language in wording}:
                rows.append(own | {"material": row.name, "language": language})
    if rows:
        yield pl.DataFrame(rows, schema={field.key: pl.String for field in _FIELDS})


MATERIALS = Listing(fields=_FIELDS, batches=_batches, filters=("material",))
