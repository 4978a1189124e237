"""Results that name no study, although one is collecting results of their material and analyte."""

from collections.abc import Collection
from dataclasses import dataclass

import polars as pl
import sqlalchemy as sa

from db.ledger import AMENDMENT, Action, Warehouse, find_import, is_own, open_batch, stated
from db.results import append_versions, read_results, with_their_series
from db.schema.columns import current
from db.schema.dimensions import series
from db.schema.facts import batch, result
from db.schema.studies import study
from db.studies.membership import addressed
from labledger.errors import InputError
from labledger.translations import _


@dataclass(frozen=True)
class Strays:
    """Those that one import brought."""

    import_id: int
    file: str
    count: int


def find_strays(connection: sa.Connection, studies: Collection[str]) -> list[Strays]:
    """The newest import first. An analyst finds only their own."""
    query = (
        sa.select(batch.c.id, batch.c.file_name, sa.func.count())
        .join_from(result, batch)
        .where(*_without_study(study.c.name.in_(studies)), batch.c.file_name.is_not(None), is_own(connection))
        .group_by(batch.c.id, batch.c.file_name)
    )
    return [Strays(*row) for row in connection.execute(query.order_by(batch.c.id.desc()))]


def move_to_study(warehouse: Warehouse, import_id: int, name: str, *, reason: str) -> int:
    """Each gets a new version, in the study of its material and analyte. Gives how many were moved."""
    reason = stated(reason)
    with warehouse.write(Action.AMEND, name) as ledger:
        connection = ledger.connection
        targets = addressed(connection, name)
        by_analyte = {row.analyte_id: row.id for row in targets}
        if len(by_analyte) < len(targets):
            raise InputError(_("Add to the campaign's name what the results are for, such as /homogeneity."))
        of_import = result.c.batch_id == find_import(connection, import_id).id
        rows = read_results(connection, of_import, *_without_study(study.c.id.in_(by_analyte.values())))
        if rows.is_empty():
            raise InputError(
                _("Import {id} has no result without a study that fits “{name}”.", id=import_id, name=name)
            )
        rows = with_their_series(ledger, rows)
        moved = rows.with_columns(study_id=pl.col("analyte_id").replace_strict(by_analyte))
        new = append_versions(ledger, moved, open_batch(ledger, AMENDMENT, reason))
        ledger.details |= {
            "reason": reason,
            "import_id": import_id,
            "moved": len(new),
            "first_new_id": new[0],
        }
    return len(new)


def _without_study(studies: sa.ColumnElement[bool]) -> list[sa.ColumnElement[bool]]:
    same = sa.and_(series.c.material_id == study.c.material_id, series.c.analyte_id == study.c.analyte_id)
    fitting = sa.select(series.c.id).join(study, same).where(studies)
    return [
        result.c.series_id.in_(fitting),
        result.c.study_id.is_(None),
        result.c.spike_added.is_(None),
        current(result),
    ]
