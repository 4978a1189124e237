from datetime import date

import numpy as np
import polars as pl
import pytest
import sqlalchemy as sa
from polars.testing import assert_frame_equal

from db.storage import frame_schema, insert_frame, read_frame, read_unordered
from labledger.errors import LabledgerError

TABLE = sa.Table(
    "scratch",
    sa.MetaData(),
    sa.Column("id", sa.Integer, primary_key=True),
    sa.Column("order", sa.Text),
    sa.Column("value", sa.Double),
    sa.Column("day", sa.Date),
    sa.Column("flag", sa.Boolean),
)
TEXTS = [None, "", " ", 'a,"b"\nc', "\\.", "\\N", "50 %", "Ж'; --", "NULL", "a\r\nb", "c\r", "\ufeffx"]
ROWS = pl.DataFrame(
    [
        (
            i,
            TEXTS[i % len(TEXTS)],
            [None, 0.1 + 0.2, 1.2e-300][i % 3],
            [None, date(2024, 2, 29)][i % 2],
            [None, True, False][i % 3],
        )
        for i in range(450)
    ],
    schema=frame_schema(TABLE.c),
    orient="row",
)


@pytest.fixture
def connection(warehouse):
    with warehouse.write_derived() as opened:
        TABLE.create(opened)
        insert_frame(opened, TABLE, ROWS)
        yield opened


def test_awkward_text_and_every_digit_come_back_as_they_went(connection):
    assert [tuple(row) for row in connection.execute(TABLE.select().order_by("id"))] == ROWS.rows()
    assert_frame_equal(read_frame(connection, TABLE.select().order_by("id")), ROWS, check_exact=True)


def test_one_column_keeps_its_empty_rows(connection):
    assert_frame_equal(
        read_frame(connection, sa.select(TABLE.c.order).order_by(TABLE.c.id)), ROWS.select("order")
    )


def test_parameters_stay_values(connection):
    query = TABLE.select().where(TABLE.c.order.in_(["Ж'; --", "50 %"]), TABLE.c.day == date(2024, 2, 29))
    assert set(read_frame(connection, query)["order"]) == {"Ж'; --"}
    assert read_frame(connection, query.where(TABLE.c.id < 0)).schema == ROWS.schema


def test_a_failed_insert_takes_the_earlier_ones_with_it(warehouse):
    with warehouse.write_derived() as connection:
        TABLE.create(connection)
    with pytest.raises(LabledgerError), warehouse.write_derived() as connection:
        insert_frame(connection, TABLE, ROWS)
        insert_frame(connection, TABLE, ROWS.head(1))
    with warehouse.read() as connection:
        assert read_frame(connection, TABLE.select()).is_empty()


def unordered(connection, rows):
    connection.execute(TABLE.delete())
    insert_frame(connection, TABLE, rows)
    return read_unordered(connection, TABLE.select()).sort("id")


def test_packed_columns_keep_every_text_and_every_bit(connection, backend, monkeypatch):
    if backend == "sqlite":
        monkeypatch.delattr("db.storage.packed.read_frame")
    random = np.random.default_rng(19)
    values = 10 ** random.uniform(-9, 12, ROWS.height) * random.choice([-1, 1], ROWS.height)
    values[:8] = 0, 1e-9, np.nextafter(1e-9, 1), 1e12, np.nextafter(1e12, 0), 0.1 + 0.2, -20, np.nan
    rows = ROWS.with_columns(value=pl.Series(values, nan_to_null=True))
    assert_frame_equal(unordered(connection, rows), rows, check_exact=True)
    assert_frame_equal(read_unordered(connection, TABLE.select().where(sa.false())), rows.clear())


@pytest.mark.parametrize("value", [1.2e-300, -1e-10 / 3, 1e13 / 0.3, -1e300])
def test_a_figure_too_small_or_large_to_pack_is_read_exactly(connection, value):
    rows = ROWS.head(3).with_columns(value=pl.Series([1.5, value, None]))
    assert_frame_equal(unordered(connection, rows), rows, check_exact=True)
