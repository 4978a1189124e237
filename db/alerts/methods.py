"""The stored figures of whole methods, in which the rules look for incidents."""

from collections.abc import Iterator, Sequence

import polars as pl
import sqlalchemy as sa

from db.alerts.incident_storing import Method, of_methods
from db.alerts.progress import Scope
from db.schema.alerts import alert, incident
from db.schema.dimensions import series
from db.schema.monitoring import chart_trace, series_evaluation
from labledger.monitoring.traces import traced_points

# About 250,000 points.
_BYTES_AT_ONCE = 5_000_000
_METHODS_AT_ONCE = 500
_KEY = (series.c.laboratory_id, series.c.method_id)
_LINKS = ("laboratory_id", "method_id", "series_id", "analyte_id")
# Closing an alert changes no series, and may end its incident.
_CLOSED_BY_PEOPLE = sa.select(incident.c.laboratory_id, incident.c.method_id).where(
    incident.c.ongoing,
    incident.c.method_id.is_not(None),
    sa.exists().where(alert.c.incident_id == incident.c.id, alert.c.ongoing, alert.c.state == "resolved"),
)


def methods_to_judge(connection: sa.Connection, scope: Scope) -> Iterator[list[Method]]:
    """Those of the scope's series, some at a time. One whose charts are of an earlier day is left alone."""
    size = sa.func.coalesce(sa.func.sum(sa.func.length(chart_trace.c.points)), 0)
    sizes = sa.select(*_KEY, size).outerjoin_from(series, chart_trace).group_by(*_KEY)
    state = series_evaluation.c
    earlier = sa.select(*_KEY).join(series_evaluation).distinct()
    earlier = earlier.where(
        state.job == "charts", state.revision == series.c.revision, state.expires <= scope.as_of
    )
    found: dict[Method, int] = {}
    if scope.ids is None:
        for table in (alert, incident):
            owners = sa.select(table.c.laboratory_id, table.c.method_id).where(table.c.method_id.is_not(None))
            found |= {(row[0], row[1]): 0 for row in connection.execute(owners.distinct())}
    else:
        changed = sa.select(*_KEY).where(series.c.id.in_(scope.ids)).correlate(None)
        found = {(row[0], row[1]): 0 for row in connection.execute(_CLOSED_BY_PEOPLE)}
        if not found and not scope.ids:
            return
        chosen = sa.tuple_(*_KEY).in_(sa.union(changed, _CLOSED_BY_PEOPLE))
        sizes, earlier = sizes.where(chosen), earlier.where(chosen)
    found |= {(row[0], row[1]): row[2] for row in connection.execute(sizes)}
    batch: list[Method] = []
    held = 0
    for method in sorted(found.keys() - {(row[0], row[1]) for row in connection.execute(earlier)}):
        batch.append(method)
        held += found[method]
        if held >= _BYTES_AT_ONCE or len(batch) == _METHODS_AT_ONCE:
            yield batch
            batch, held = [], 0
    if batch:
        yield batch


def method_points(connection: sa.Connection, methods: Sequence[Method]) -> pl.DataFrame:
    query = sa.select(*_KEY, series.c.id, series.c.analyte_id, chart_trace.c.points).join(chart_trace)
    rows = connection.execute(query.where(of_methods(series, methods)).order_by(series.c.id)).all()
    owners = pl.DataFrame([row[:4] for row in rows], dict.fromkeys(_LINKS, pl.Int64), orient="row")
    return traced_points(owners, [row.points for row in rows])
