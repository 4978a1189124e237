"""The reader's options saved under a name, for next month's file."""

import json

import sqlalchemy as sa

from db.ledger import Action, Warehouse
from db.schema.facts import import_profile
from labledger.errors import InputError
from labledger.names import tidy
from labledger.reading import ReadOptions
from labledger.translations import _

# Beside the options of a profile that was kept unasked: the files that it was learnt from.
LEARNT = "learnt"


def save_profile(warehouse: Warehouse, name: str, read: ReadOptions) -> None:
    """A profile of the same name is replaced."""
    name, options = tidy(name), read.to_json()
    if not name:
        raise InputError(_("A name cannot be empty."))
    with warehouse.write(Action.SAVE_PROFILE, name) as ledger:
        stored = ledger.connection.execute(import_profile.select().filter_by(name=name)).first()
        ledger.details |= {"before": stored and stored.options, "after": options}
        if stored is None:
            ledger.insert(import_profile, name=name, options=options)
        elif stored.options != options:
            ledger.update(import_profile, stored.id, options=options)
        else:
            ledger.discard()


def load_profile(connection: sa.Connection, name: str) -> ReadOptions:
    options = connection.scalar(sa.select(import_profile.c.options).filter_by(name=tidy(name)))
    if options is None:
        saved = ", ".join(profile_names(connection)) or "—"
        raise InputError(_("There is no profile “{name}”. Saved profiles: {saved}.", name=name, saved=saved))
    read = {key: option for key, option in json.loads(options).items() if key != LEARNT}
    return ReadOptions.from_json(json.dumps(read)).lasting()


def profile_names(connection: sa.Connection, *, named_only: bool = False) -> list[str]:
    """`named_only` leaves out those that were kept unasked."""
    rows = connection.execute(sa.select(import_profile.c.name, import_profile.c.options))
    return sorted(name for name, options in rows if not (named_only and LEARNT in json.loads(options)))
