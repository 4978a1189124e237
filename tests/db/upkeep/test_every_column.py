"""No edit by SQL stays unseen: `verify` finds it, or `run --full` undoes it. Goes over the whole schema."""

import shutil
from datetime import date, datetime, timedelta
from functools import partial

import pytest
import sqlalchemy as sa

from db.accounts import add_account
from db.alerts import acknowledge
from db.bench import choose
from db.certificates import issue
from db.imports import amend_result
from db.ledger import Role, Warehouse
from db.schema import metadata
from db.schema.columns import Moment
from db.upkeep.verification import altered_records
from tests.jobs.controls import add_controls, alerts, quiet, run, with_spike
from tests.studies import ready_study, result_id

ADVICE = """
These edits pass `verify`, and `run --full` does not undo them. Choose for each table, in db/schema:
- people's records: info=SEALED or APPEND_ONLY, written through a Ledger;
- what a job keeps and cannot work out again: info=WATCHED, with an integer `id`;
- figures: make the job delete and store them anew on a full run. If the table is empty here, add to `filled`;
- what no page, listing or document shows or rests on: list it in NEVER_SHOWN, with the reason.
"""

NEVER_SHOWN = {
    "sign_in": "hashes of the sessions' tokens",
    "series.revision": "only says what to evaluate again",
    "study.revision": "only says what to evaluate again",
    "series_evaluation.stamp": "only says what the alerts job looks at again",
    "series_evaluation.job": "a row of no job is never read",
    "series_evaluation.+": "a row of no job is never read",
    "alert_progress.stamp": "only says what the alerts job looks at again",
    "source_piece.position": "orders the pieces, whose joined bytes are checked",
    "source_piece.+": "a piece that no import names is never read",
    "row_seal.+": "a seal of no table is never read",
}
ROW_ID = sa.literal_column("rowid")
FORGED = {bool: False, int: 1, float: 1.5, str: "x", bytes: b"x", date: date(2020, 1, 1)}


@pytest.fixture(scope="module")
def filled(sqlite_template, tmp_path_factory, quick_passwords):
    """Has a row in every table of figures. Its guards are lifted, as the database's owner can lift them."""
    path = shutil.copy(sqlite_template, tmp_path_factory.mktemp("filled") / "filled.db")
    with Warehouse.open(path) as opened:
        warehouse = opened.as_service()
        with_spike(warehouse)
        add_controls(warehouse, quiet(4), lab="Lab B")
        choose(warehouse, "Lab B", "ICP", valid_from=date(2020, 1, 1), reason="an order", plan="costly")
        ready_study(warehouse)
        run(warehouse)
        issue(warehouse, "S")
        amend_result(warehouse, result_id(warehouse, "Beta"), {"value": "10.05"}, reason="misread")
        acknowledge(warehouse, alerts(warehouse)[0].id, cause="a cause", action_taken="an action")
        add_account(warehouse, "admin", Role.ADMINISTRATOR, "a long enough passphrase")
        run(warehouse, full=True)
    with outside(path) as connection:
        for name in connection.scalars(
            sa.text("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        ).all():
            connection.exec_driver_sql(f"DROP TRIGGER {name}")
    return path


def outside(path):
    connection = sa.create_engine(f"sqlite:///{path}", poolclass=sa.NullPool).connect()
    connection.exec_driver_sql("PRAGMA ignore_check_constraints = ON")
    return connection


def some_value(column):
    return (
        datetime(2020, 1, 1).astimezone()
        if isinstance(column.type, Moment)
        else FORGED[column.type.python_type]
    )


def another(column, value):
    match value:
        case None:
            return some_value(column)
        case bool():
            return not value
        case date():
            return value + timedelta(days=1)
    return some_value(column) + value


def change(column, connection):
    """In the last row that can take it: a key may collide with another row's."""
    table = column.table
    for row_id, value in connection.execute(sa.select(ROW_ID, column).order_by(ROW_ID.desc())).all():
        earlier_link = [value - 1] if column.foreign_keys and (value or 0) > 1 else []
        for other in (*earlier_link, another(column, value)):
            edit = table.update().prefix_with("OR IGNORE").values({column: other})
            if connection.execute(edit.where(row_id == ROW_ID)).rowcount:
                return
    pytest.fail(f"No row of {table.name} could take another {column.name}: add one to `filled`.")


def remove(table, connection):
    first = connection.scalar(sa.select(sa.func.min(ROW_ID)).select_from(table))
    connection.execute(table.delete().where(first == ROW_ID))


def add(table, connection):
    """With links that lead to a first row, if the keys leave room for that."""
    cells = {one.name: some_value(one) for one in table.c if not one.nullable}
    for shift in range(1000):
        own = {name: cell + shift for name, cell in cells.items() if type(cell) is int}
        if connection.execute(table.insert().prefix_with("OR IGNORE"), cells | own).rowcount:
            return
    pytest.fail(f"No row could be added to {table.name}.")


def edits(connection):
    """By name: `table.column` changes a cell, `table.-` removes a row and `table.+` adds one."""
    for table in metadata.sorted_tables:
        yield f"{table.name}.+", partial(add, table)
        # One hash covers a sealed row whole, so an empty sealed table needs only a row added.
        if connection.execute(table.select()).first():
            yield f"{table.name}.-", partial(remove, table)
            yield from ((f"{table.name}.{one.name}", partial(change, one)) for one in table.c)


def unseen_by_verify(path):
    with outside(path) as connection:
        assert list(altered_records(connection)) == []
        for name, edit in list(edits(connection)):
            if name not in NEVER_SHOWN and name.partition(".")[0] not in NEVER_SHOWN:
                edit(connection)
                if next(altered_records(connection), None) is None:
                    yield name, edit
                connection.rollback()


def shown(path, table):
    """A row whose link leads nowhere is on no page."""
    reachable = [
        key.parent.is_(None) | key.parent.in_(sa.select(key.column).correlate(None))
        for key in table.foreign_keys
    ]
    columns = [one for one in table.c if f"{table.name}.{one.name}" not in NEVER_SHOWN or one.primary_key]
    with outside(path) as connection:
        return sorted(map(repr, connection.execute(sa.select(*columns).where(*reachable))))


def left_after_a_full_run(filled, chosen, copy):
    shutil.copy(filled, copy)
    with outside(copy) as connection:
        for edit in chosen.values():
            edit(connection)
        connection.commit()
    with Warehouse.open(copy) as warehouse:
        run(warehouse.as_service(), full=True)
    tables = {name: metadata.tables[name.partition(".")[0]] for name in chosen}
    return [name for name, table in tables.items() if shown(copy, table) != shown(filled, table)]


def test_every_edit_is_found_by_verify_or_undone_by_a_full_run(filled, tmp_path):
    unseen = dict(unseen_by_verify(filled))
    assert "precision_window.s_i" in unseen

    def kind(name):
        table, _dot, part = name.partition(".")
        column = metadata.tables[table].c.get(part)
        return part if column is None else "key" if column.primary_key or column.foreign_keys else "cell"

    # Edits of one kind share a run. Only if something is left is each of them tried alone.
    left = []
    for each in ("cell", "key", "-", "+"):
        together = {name: edit for name, edit in unseen.items() if kind(name) == each}
        for name in left_after_a_full_run(filled, together, tmp_path / "together.db"):
            left += left_after_a_full_run(filled, {name: unseen[name]}, tmp_path / "alone.db")
    assert not left, ADVICE


def test_every_excuse_names_a_part_of_the_schema():
    for name in NEVER_SHOWN:
        table, _dot, part = name.partition(".")
        assert part in ("", "+", *metadata.tables[table].c.keys())
