"""A warehouse that a release left in use, on either database, upgrades whole."""

import gzip
from pathlib import Path

import pytest
import sqlalchemy as sa

from db.accounts import authenticate
from db.certificates import issue, verify as verify_certificate
from db.imports import amend_result
from db.ledger import Warehouse
from db.storage import engines
from db.upkeep import restore, verify
from labledger.errors import AccessError
from tests.db.saved.make_warehouse import PASSWORD
from tests.imported import column
from tests.jobs.controls import run

STATES = {
    "single": "in_force",
    "confirmed": "in_force",
    "pooled": "superseded",
    "pooled-2": "in_force",
    "standard": "withdrawn",
}


def engine_of(location):
    return sa.create_engine(engines.parse_location(location), poolclass=sa.NullPool)


def put_back(release, backend, location):
    saved = gzip.decompress((Path(__file__).parent / f"{release}.{backend}.gz").read_bytes())
    if backend == "sqlite":
        Path(location).write_bytes(saved)
        return
    with engine_of(location).begin() as connection:
        connection.connection.cursor().execute(saved.decode())


def cells(location, tables):
    with engine_of(location).connect() as connection:
        return {table.name: set(connection.execute(table.select())) for table in tables}


@pytest.mark.parametrize("release", ["1.0"])
def test_a_saved_warehouse_upgrades_whole_and_goes_on_working(release, backend, new_location):
    location, released = new_location(backend, blank=True), sa.MetaData()
    put_back(release, backend, location)
    released.reflect(engine_of(location), views=True)
    tables = [table for table in released.tables.values() if table.name != "alembic_version"]
    before = cells(location, tables)
    assert all(before[name] for name in ("account", "certificate_end", "alert_act", "v_precision"))

    with Warehouse.open(location) as opened:
        after = cells(location, tables)
        (upgrade,) = after["audit_entry"] - before["audit_entry"]
        assert upgrade.action == "migrate"
        assert after == before | {"audit_entry": before["audit_entry"] | {upgrade}}
        assert restore(opened.upgrade_backup, "as-it-was.db").verification.problems == ()

        expert, analyst = (
            opened.acting_as(authenticate(opened, name, PASSWORD)) for name in ("expert", "analyst")
        )
        assert verify(expert).problems == ()
        with expert.read() as connection:
            for number, state in STATES.items():
                found = verify_certificate(connection, f"SIMULATED-{number}", today=last_issue(before))
                assert (found.state, found.intact, found.differences) == (state, True, ())
        with pytest.raises(AccessError):
            issue(analyst, "standard", password=PASSWORD)
        amend_result(analyst, column(analyst, "id", analyte="Zn")[0], {"value": "3.01"}, reason="misread")
        run(expert)
        assert issue(expert, "standard", password=PASSWORD).statement.text(None) == "5.025 ± 0.067"
        assert verify(expert).problems == ()


def last_issue(before):
    """The day on which the last of them came into force, so that none expires as the years pass."""
    return max(one.valid_from for one in before["certificate"])
