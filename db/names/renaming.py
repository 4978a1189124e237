"""Renaming a laboratory, method or other name, on the record."""

from db.ledger import Action, Warehouse, stated
from db.names.finding import (
    NAME_TABLES,
    NAMED_TABLES,
    RELEASED,
    check_name,
    find_name,
    former_names,
    key_of,
    require_name,
)
from db.schema.studies import campaign, study
from labledger.errors import InputError
from labledger.names import tidy
from labledger.translations import N_, _

_ONE_NAMESPACE = {
    study: N_("There is a study “{name}” already."),
    campaign: N_("There is a campaign “{name}” already."),
}


def rename(warehouse: Warehouse, kind: str, old: str, new: str, *, reason: str) -> None:
    """The former spelling stays as an alias, so files that use it still import. A study keeps none."""
    table, name, reason = NAMED_TABLES[kind], tidy(new), stated(reason)
    key = key_of(table, name)
    check_name(name, key)
    with warehouse.write(Action.RENAME) as ledger:
        connection = ledger.connection
        if table is study and find_name(connection, campaign, old):
            table = campaign
        renamed = connection.execute(table.select().filter_by(id=require_name(connection, table, old))).one()
        holder = connection.execute(table.select().filter_by(key=key)).first()
        for shared, taken in _ONE_NAMESPACE.items() if kind == "study" else ():
            if find_name(connection, shared, name) not in (None, renamed.id if shared is table else None):
                raise InputError(_(taken, name=name))
        if holder and renamed.id not in (holder.id, getattr(holder, "merged_into", None)):
            raise InputError(
                _("“{name}” is in use. If the two are one, `labledger name merge` joins them.", name=name)
            )
        if name == renamed.name:
            raise InputError(_("“{name}” is its name already.", name=name))
        if holder and holder.id != renamed.id:
            # Back to a former spelling: the two rows swap keys, by way of one that no name can have.
            ledger.update(table, holder.id, key="")
        ledger.update(table, renamed.id, name=name, key=key)
        if holder is None and kind != "study":
            ledger.insert(table, name=renamed.name, key=renamed.key, merged_into=renamed.id)
        elif holder and holder.id != renamed.id:
            ledger.update(table, holder.id, name=renamed.name, key=renamed.key)
        ledger.touch_where(study)
        ledger.subject = name
        ledger.details |= {"kind": kind, "before": renamed.name, "after": name, "reason": reason}


def release(warehouse: Warehouse, kind: str, spelling: str, *, reason: str) -> None:
    """A former spelling stands for nothing any more, so it can become a name of its own. No result moves."""
    table, reason = NAME_TABLES[kind], stated(reason)
    key = key_of(table, spelling)
    with warehouse.write(Action.RENAME) as ledger:
        former = former_names(ledger.connection, table).get(key)
        if former is None:
            raise InputError(_("“{name}” is not a former spelling.", name=spelling))
        row = ledger.connection.execute(table.select().filter_by(key=key)).one()
        ledger.update(table, row.id, key=f"{RELEASED}{row.id}")
        ledger.subject = former.present
        ledger.details |= {"kind": kind, "released": former.name, "reason": reason}
