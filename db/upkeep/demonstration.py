"""Telling a demonstration warehouse from a user's own, by who wrote its audit trail."""

import sqlalchemy as sa

from db import storage
from db.ledger import Action, Actor, Warehouse
from db.schema.audit import audit_entry
from labledger.errors import InputError
from labledger.translations import _

# No system user has a name like this, and an account never writes a warehouse's first entry.
BUILDER = Actor("labledger: demo", service=True)


def is_demonstration(connection: sa.Connection) -> bool:
    first: str | None = connection.scalar(sa.select(audit_entry.c.actor).filter_by(id=1))
    return first == BUILDER.name


def warehouse_notices(connection: sa.Connection) -> list[str]:
    """What every document of this warehouse must say first."""
    if is_demonstration(connection):
        return [_("A demonstration: all but the standards' own examples is simulated.")]
    return []


def clear_for_demonstration(warehouse: Warehouse) -> bool:
    """Empty an earlier demonstration. False, with nothing touched, if a person has since worked in it."""
    with warehouse.write_derived() as connection:
        acts = sa.select(audit_entry.c.id).limit(1)
        if connection.scalar(acts) is None:
            return True
        if not is_demonstration(connection):
            raise InputError(
                _(
                    "{place} is a warehouse of your own. The demo needs a new one: give another --db.",
                    place=warehouse.location,
                )
            )
        if connection.scalar(
            acts.where(audit_entry.c.actor != BUILDER.name, audit_entry.c.action != Action.RUN_JOBS.code)
        ):
            return False
        storage.empty(connection)
        return True
