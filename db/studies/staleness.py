"""Which stored evaluations no longer show what the warehouse holds."""

from collections.abc import Iterator
from datetime import date
from typing import Any

import sqlalchemy as sa

from db.schema.audit import audit_entry
from db.schema.dimensions import series
from db.schema.facts import result
from db.schema.studies import study, study_evaluation
from labledger.findings import Status
from labledger.version import __version__


def revisions(connection: sa.Connection) -> dict[int, int]:
    """For each study, the last audit entry that changed anything which its evaluation rests on."""
    studies = connection.execute(study.select()).all()
    own = {row.id: row.revision for row in studies}
    for query in _watched_series():
        for study_id, revision in connection.execute(query):
            own[study_id] = max(own[study_id], revision)
    # A number from beyond the trail was not set by labledger, and would hide every later change.
    coming = (connection.scalar(sa.select(sa.func.max(audit_entry.c.id))) or 0) + 1
    own = {study_id: min(revision, coming) for study_id, revision in own.items()}
    return {
        row.id: max(own.get(one, 0) for one in (row.id, row.homogeneity_study_id, row.stability_study_id))
        for row in studies
    }


def _watched_series() -> Iterator[sa.Select[Any, Any]]:
    """Its participants' internal control, and every series on its material."""
    taking_part = sa.select(result.c.study_id, result.c.series_id).where(result.c.study_id.is_not(None))
    own, other = taking_part.distinct().subquery(), series.alias()
    same_method = (series.c[name] == other.c[name] for name in ("laboratory_id", "method_id", "analyte_id"))
    yield (
        sa.select(own.c.study_id, sa.func.max(other.c.revision))
        .select_from(own.join(series, series.c.id == own.c.series_id).join(other, sa.and_(*same_method)))
        .group_by(own.c.study_id)
    )
    same_material = (series.c[name] == study.c[name] for name in ("material_id", "analyte_id"))
    yield (
        sa.select(study.c.id, sa.func.max(series.c.revision))
        .select_from(study.join(series, sa.and_(*same_material)))
        .group_by(study.c.id)
    )


def stale_studies(connection: sa.Connection, day: date, *, historic: bool = False) -> dict[int, int]:
    """Their present revisions, by id.

    By the mere day change only a certified study, a past view, and one with a u_lts.
    """
    columns = ("study_id", "revision", "as_of", "historic", "software", "status")
    latest = sa.select(*(study_evaluation.c[name] for name in columns)).where(study_evaluation.c.latest)
    stored = {row.study_id: row for row in connection.execute(latest)}
    ageing = set(connection.scalars(sa.select(study.c.id).where(study.c.stability_study_id.is_not(None))))

    def is_current(row: sa.Row[Any] | None, revision: int) -> bool:
        if row is None or row.revision != revision or (row.historic, row.software) != (historic, __version__):
            return False
        return row.as_of == day or not (historic or row.status == Status.CERTIFIED or row.study_id in ageing)

    return {
        key: revision
        for key, revision in revisions(connection).items()
        if not is_current(stored.get(key), revision)
    }
