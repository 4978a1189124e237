"""The recorded acts by which a laboratory chooses how the runs of a method are judged."""

from dataclasses import dataclass, fields
from datetime import date, datetime

import sqlalchemy as sa

from db.ledger import Action, Warehouse, stated
from db.names import require_name
from db.schema.dimensions import laboratory, method, series
from db.schema.monitoring import bench_choice
from labledger.arguments import require_among
from labledger.bench import CHOICE_NAMES, Choices, choices_on
from labledger.errors import InputError
from labledger.translations import _


@dataclass(frozen=True, kw_only=True)
class RecordedChoices(Choices):
    reason: str
    actor: str
    at: datetime


def choices_of(connection: sa.Connection, laboratory_id: int, method_id: int) -> tuple[RecordedChoices, ...]:
    """In the order recorded."""
    query = sa.select(*(bench_choice.c[field.name] for field in fields(RecordedChoices)))
    query = query.filter_by(laboratory_id=laboratory_id, method_id=method_id).order_by(bench_choice.c.id)
    rows = connection.execute(query).mappings()
    # A choice that was not offered when a row was recorded has its default.
    return tuple(RecordedChoices(**{name: cell for name, cell in row.items() if cell}) for row in rows)


def choose(
    warehouse: Warehouse, lab: str, method_name: str, *, valid_from: date, reason: str, **chosen: str
) -> RecordedChoices:
    """`chosen` are fields of `Choices`; the others stay as they were. Earlier days keep their verdicts."""
    reason = stated(reason)
    for name, choice in chosen.items():
        require_among(choice, CHOICE_NAMES[name])
    with warehouse.write(Action.SET_LIMITS, f"{lab} / {method_name}") as ledger:
        connection = ledger.connection
        owner = {
            "laboratory_id": require_name(connection, laboratory, lab),
            "method_id": require_name(connection, method, method_name),
        }
        standing = choices_on(choices_of(connection, **owner), valid_from)
        before = {name: str(getattr(standing, name)) for name in CHOICE_NAMES}
        after = before | {name: str(choice) for name, choice in chosen.items()}
        if after == before:
            raise InputError(_("These choices are in force already."))
        act = {"valid_from": valid_from, "reason": reason}
        ledger.insert(bench_choice, **owner, **after, **act, actor=ledger.actor.name, at=ledger.now)
        # Which results are of one sample bears on the stored precision.
        ledger.touch(series, connection.scalars(sa.select(series.c.id).filter_by(**owner)).all())
        ledger.details = act | {"before": before, "after": after}
        return choices_of(connection, **owner)[-1]
