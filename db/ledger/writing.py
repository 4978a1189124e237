"""One audited write: its changes and the entry that seals them commit together, or not at all."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any

import sqlalchemy as sa

from db.ledger import seals
from db.ledger.permissions import Action, Actor
from db.ledger.watching import Watch
from db.schema.audit import audit_entry
from db.schema.facts import result
from labledger.serialisation import to_json

if TYPE_CHECKING:
    import polars as pl

_RESULTS_PER_SEAL = 100_000
_IDS_PER_STATEMENT = 10_000


class Ledger:
    """Sealed tables and results are written only through these methods; other tables through `connection`.

    `subject` and `details` go into the audit entry, and may be set until the write ends.
    """

    def __init__(
        self,
        connection: sa.Connection,
        actor: Actor,
        action: Action,
        subject: str,
        watch: Watch | None = None,
    ) -> None:
        self.connection = connection
        self.actor = actor
        self.action = action
        self.subject = subject
        self.details: dict[str, Any] = {}
        self.now = datetime.now(UTC)
        self.discarded = False
        self._rows: dict[str, dict[int, list[str | None]]] = {}
        self._results: list[tuple[int, int, str]] = []
        self._watch = watch
        self._take_place()

    def follow_chain(self) -> None:
        """For a restore, which has replaced the trail and every seal."""
        if self._watch:
            self._watch.begin()
        self._take_place()

    def _take_place(self) -> None:
        newest = sa.select(audit_entry.c.id, audit_entry.c.hash).order_by(audit_entry.c.id.desc()).limit(1)
        last = self.connection.execute(newest).first()
        self._previous: str = last.hash if last else seals.FIRST_LINK
        self.revision: int = last.id + 1 if last else 1

    def insert(self, table: sa.Table, /, **values: Any) -> int:
        return self.insert_many(table, [values])[0]

    def insert_many(self, table: sa.Table, rows: Sequence[Mapping[str, Any]]) -> list[int]:
        """The new ids, in the order of `rows`."""
        if not rows:
            return []
        stored = self.connection.execute(table.insert().returning(table, sort_by_parameter_order=True), rows)
        hashes = {row["id"]: seals.row_hash(table, row) for row in stored.mappings()}
        self._rows.setdefault(table.name, {}).update({key: [None, after] for key, after in hashes.items()})
        return list(hashes)

    def update(self, table: sa.Table, row_id: int, /, **values: Any) -> None:
        # The hash from before is sealed too, so an ordinary change cannot launder an edit made outside.
        chosen = table.c.id == row_id
        before = self.connection.execute(table.select().where(chosen)).mappings().one()
        after = self.connection.execute(table.update().where(chosen).values(values).returning(table))
        seal = self._rows.setdefault(table.name, {}).setdefault(row_id, [seals.row_hash(table, before), None])
        seal[1] = seals.row_hash(table, after.mappings().one())

    def append_results(self, results: "pl.DataFrame") -> range:
        """Store rows with the columns of `result`, less `id`, and touch their series and studies."""
        import polars as pl

        from db.storage import frame_schema, insert_frame

        first = (self.connection.scalar(sa.select(sa.func.max(result.c.id))) or 0) + 1
        if results.is_empty():
            return range(first, first)
        defaults = {"withdrawn": pl.lit(False)} if "withdrawn" not in results else {}
        results = results.with_columns(id=pl.int_range(first, first + pl.len(), dtype=pl.Int64), **defaults)
        results = results.cast(frame_schema({name: result.c[name] for name in results.columns}))
        for piece in results.iter_slices(_RESULTS_PER_SEAL):
            insert_frame(self.connection, result, piece)
            self._results.append((piece["id"][0], piece["id"][-1], seals.results_hash(piece)))
        for column in ("series_id", "study_id"):
            if column in results:
                (link,) = result.c[column].foreign_keys
                self.touch(link.column.table, results[column].drop_nulls().unique())
        return range(first, first + results.height)

    def touch(self, table: sa.Table, ids: Iterable[int]) -> None:
        """Tell the jobs that these series or studies must be evaluated again."""
        listed = list(ids)
        for start in range(0, len(listed), _IDS_PER_STATEMENT):
            self.touch_where(table, table.c.id.in_(listed[start : start + _IDS_PER_STATEMENT]))

    def touch_where(self, table: sa.Table, *conditions: sa.ColumnElement[bool]) -> None:
        stale = table.c.revision != self.revision
        self.connection.execute(table.update().where(stale, *conditions).values(revision=self.revision))

    def discard(self) -> None:
        """Keep nothing of this write, and leave no entry: a dry run, or nothing to do."""
        self.discarded = True

    def close(self) -> None:
        if self.discarded:
            self.connection.rollback()
            return
        if self._watch:
            self._watch.close()
        entry = {
            "id": self.revision,
            "at": self.now,
            "actor": self.actor.name,
            "action": self.action.code,
            "subject": self.subject,
            "details": to_json(self.details, exact=True),
            "seal": to_json({"rows": self._rows, "results": self._results}),
        }
        self.connection.execute(
            audit_entry.insert(), entry | {"hash": seals.entry_hash(self._previous, entry)}
        )
