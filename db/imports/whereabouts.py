"""Where the results of an import went."""

from dataclasses import dataclass

import sqlalchemy as sa

from db.ledger import find_import
from db.monitoring import SeriesName, monitored, named_series
from db.schema.dimensions import series
from db.schema.facts import result
from db.schema.studies import study


@dataclass(frozen=True)
class Destinations:
    """`charted` are the series that gained control or routine results."""

    charted: tuple[SeriesName, ...]
    studies: tuple[str, ...]


def destinations(connection: sa.Connection, import_id: int, *, most: int) -> Destinations:
    """No more than `most` of each, so that a huge import is not read through."""
    imported = result.c.batch_id == find_import(connection, import_id).id
    first = sa.select(result.c.series_id).where(imported, *monitored()).distinct().limit(most)
    charted = named_series(connection, series.c.id.in_(connection.scalars(first).all()))
    # Without the addition SQLite would go through the import's rows for each study, not through the study's.
    gained = sa.exists().where(result.c.study_id == study.c.id, result.c.batch_id + 0 == import_id)
    studies = sa.select(study.c.name).where(gained).limit(most)
    return Destinations(
        tuple(SeriesName(**row) for row in charted.iter_rows(named=True)),
        tuple(sorted(connection.scalars(studies))),
    )
