"""Fixtures that give the same test a SQLite file and a real PostgreSQL database."""

import os
import shutil
import uuid

import pytest
import sqlalchemy as sa
from argon2 import PasswordHasher

from db.accounts import passwords
from db.ledger import Warehouse
from db.storage import engines

BOTH = ["sqlite", pytest.param("postgresql", marks=pytest.mark.postgres)]


class Server:
    """Makes databases of its own on the server that LABLEDGER_TEST_POSTGRES names, and drops them."""

    def __init__(self, url):
        self.url = engines.parse_location(url)
        self.engine = sa.create_engine(self.url, isolation_level="AUTOCOMMIT")

    def create(self, template="template0"):
        name = f"labledger_test_{uuid.uuid4().hex}"
        with self.engine.connect() as connection:
            connection.exec_driver_sql(f"CREATE DATABASE {name} TEMPLATE {template} ENCODING 'UTF8'")
        return self.url.set(database=name).render_as_string(hide_password=False)

    def drop(self, location):
        with self.engine.connect() as connection:
            connection.exec_driver_sql(f"DROP DATABASE {sa.make_url(location).database} WITH (FORCE)")


@pytest.fixture(scope="session")
def postgres_server():
    url = os.environ.get("LABLEDGER_TEST_POSTGRES")
    if not url:
        pytest.skip("PostgreSQL: set LABLEDGER_TEST_POSTGRES to the URL of a server to test against")
    server = Server(url)
    yield server
    server.engine.dispose()


@pytest.fixture(scope="session")
def postgres_template(postgres_server):
    location = postgres_server.create()
    Warehouse.open(location, create=True).close()
    yield sa.make_url(location).database
    postgres_server.drop(location)


@pytest.fixture(scope="session")
def sqlite_template(tmp_path_factory):
    path = tmp_path_factory.mktemp("template") / "empty.db"
    Warehouse.open(path, create=True).close()
    return path


@pytest.fixture
def new_location(request, tmp_path):
    """`new_location("postgresql")` is an empty warehouse; with `blank=True`, a place with no tables yet."""

    def make(backend, *, blank=False):
        if backend == "sqlite":
            path = tmp_path / f"{uuid.uuid4().hex[:8]}.db"
            if not blank:
                shutil.copy(request.getfixturevalue("sqlite_template"), path)
            return str(path)
        server = request.getfixturevalue("postgres_server")
        location = server.create() if blank else server.create(request.getfixturevalue("postgres_template"))
        request.addfinalizer(lambda: server.drop(location))
        return location

    return make


@pytest.fixture(params=BOTH)
def backend(request):
    return request.param


@pytest.fixture
def location(backend, new_location, monkeypatch):
    """An empty warehouse on each database, which the `cli` fixture and child processes use too."""
    place = new_location(backend)
    monkeypatch.setenv("LABLEDGER_DB", place)
    return place


@pytest.fixture
def warehouse(location):
    with Warehouse.open(location) as opened:
        yield opened


@pytest.fixture
def local(new_location):
    """SQLite alone, for rules that are decided in Polars and not in the database."""
    with Warehouse.open(new_location("sqlite")) as opened:
        yield opened


@pytest.fixture(scope="module")
def quick_passwords():
    """Still Argon2id, but at its least cost: the real one takes 64 MiB and a tenth of a second a time."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(passwords, "_hasher", PasswordHasher(time_cost=1, memory_cost=8, parallelism=1))
        yield
