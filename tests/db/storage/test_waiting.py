"""A wait says what it is for and can be ended, and a reader does not wait for a writer."""

import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Event

import pytest

from db import storage
from db.accounts import add_account, authenticate, end_session, resume_session, start_session
from db.accounts.backlog import write_later
from db.ledger import Role, Warehouse
from db.upkeep import verify
from labledger import waits
from labledger.errors import AccessError, LabledgerError
from tests.imported import column, load, one_day
from tests.jobs.controls import start

PASSWORD = "a long password"
HOUR = timedelta(hours=1)


@pytest.fixture
def guarded(warehouse, quick_passwords, monkeypatch):
    monkeypatch.setattr(waits, "QUIET_SECONDS", 0.01)
    load(warehouse, one_day("5.1"))
    add_account(warehouse, "admin", Role.ADMINISTRATOR, PASSWORD)
    return warehouse


def later_actions(warehouse):
    written = Event()
    write_later(written.set)
    assert written.wait(30)
    return sorted(set(column(warehouse.as_service(), "action", "audit")) - {"import", "manage_accounts"})


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl+C cannot be sent to one process")
def test_a_waiting_writer_says_so_and_ctrl_c_ends_it(warehouse, tmp_path):
    (tmp_path / "a.csv").write_bytes(one_day("5.1").content)
    # A shell's background job ignores Ctrl+C, and so would its children.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with storage.exclusive(warehouse.engine), start("import", tmp_path / "a.csv") as process:
        signal.signal(signal.SIGINT, before)
        try:
            assert "Waiting for another write" in process.stderr.readline()
            process.send_signal(signal.SIGINT)
            assert "Interrupted." in process.communicate(timeout=20)[1]
        finally:
            process.kill()
    assert column(warehouse) == []


def test_a_command_signs_in_and_reads_during_a_long_write(cli, guarded, monkeypatch):
    monkeypatch.setenv("LABLEDGER_PASSWORD", PASSWORD)
    with storage.exclusive(guarded.engine):
        assert [it["value"] for it in cli("show", "results", "--user", "admin", "--json").json] == [5.1]


def test_a_browser_signs_in_and_out_during_a_long_write_and_it_is_recorded_afterwards(guarded):
    with storage.exclusive(guarded.engine):
        kept, ended = (start_session(guarded, "admin", PASSWORD) for _browser in range(2))
        end_session(guarded.acting_as(resume_session(guarded, ended, HOUR)), ended)
        assert resume_session(guarded, ended, HOUR) is None
    assert later_actions(guarded) == ["sign_in", "sign_out"]
    assert resume_session(guarded, kept, HOUR).name == "admin"
    assert verify(guarded.as_service()).valid


def test_a_long_write_gives_no_more_tries_at_a_password(guarded):
    with storage.exclusive(guarded.engine):
        for password in (*["mistyped"] * 5, PASSWORD):
            with pytest.raises(AccessError):
                start_session(guarded, "admin", password)
    assert later_actions(guarded) == ["sign_in_failed"]
    with pytest.raises(AccessError):
        authenticate(guarded, "admin", PASSWORD)


@pytest.mark.postgres
@pytest.mark.parametrize("backend", ["postgresql"])
def test_a_reader_is_told_that_it_waits_for_a_restore(warehouse):
    def read():
        with waits.telling(lambda what: "a restore" in what and told.set()):
            return column(warehouse)

    told = Event()
    load(warehouse, one_day("5.1"))
    with ThreadPoolExecutor() as pool, storage.exclusive(warehouse.engine) as connection:
        storage.empty(connection)
        reading = pool.submit(read)
        assert told.wait(20)
        connection.rollback()
    assert reading.result() == [5.1]


def test_a_server_that_is_slow_to_answer_is_named():
    def hang_up(what):
        told.append(what)
        silent.close()

    told = []
    with (
        socket.create_server(("127.0.0.1", 0)) as silent,
        waits.telling(hang_up),
        pytest.raises(LabledgerError),
    ):
        Warehouse.open(f"postgresql://nobody@127.0.0.1:{silent.getsockname()[1]}/none")
    assert told == ["Waiting for the database server to answer."]
