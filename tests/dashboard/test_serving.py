"""`labledger serve` as a real process."""

import http.client
import signal
import socket
import subprocess
import sys
from urllib.parse import urlencode, urlsplit

import pytest

from dashboard import server as web
from db.imports import enter_record
from labledger.errors import InputError

SOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}
PROXIED = {"Host": "lab.example", "X-Forwarded-For": "192.0.2.7", "X-Forwarded-Proto": "https"}


def ask(server, path="/", headers=None, form=None):
    connection = http.client.HTTPConnection(urlsplit(server.url).netloc, timeout=60)
    try:
        connection.request("POST" if form else "GET", path, form and urlencode(form), headers or {})
        response = connection.getresponse()
        response.text = response.read().decode()
        return response
    finally:
        connection.close()


def test_another_address_is_refused_until_accounts_exist(cli):
    outcome = cli("serve", "--host", "0.0.0.0", "--port", 0)
    assert outcome.code == 2
    assert "Add an administrator first" in outcome.err


def test_an_empty_host_is_every_address():
    with pytest.raises(InputError, match="only on this computer"):
        web.listen("", 0, has_accounts=False)


def test_a_busy_port_is_named(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        outcome = cli("serve", "--port", port)
    assert outcome.code == 1
    assert f"port {port}" in outcome.err
    assert "--port" in outcome.err


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such signals")
def test_it_ignores_the_folder_and_stops_cleanly(local, serve, tmp_path):
    for name in ("db.py", "jobs/__init__.py", "pages/one.py", "streamlit.py"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("raise SystemExit('not ours')", encoding="utf-8")
    (tmp_path / ".streamlit").mkdir()
    (tmp_path / ".streamlit/config.toml").write_text("[server]\nbaseUrlPath = 'other'", encoding="utf-8")
    server = serve(local, folder=tmp_path)
    assert server.url.startswith("http://127.0.0.1:")
    assert ask(server, "/_stcore/health").text == "ok"
    server.process.send_signal(signal.SIGINT)
    assert "Traceback" not in server.process.communicate(timeout=60)[1]
    assert server.process.returncode == 0
    with pytest.raises(ConnectionRefusedError):
        ask(server)


def test_behind_a_proxy_it_needs_accounts_and_sets_a_secure_cookie(local, serve, add_accounts):
    server = serve(local)
    assert "default-src 'self'" in ask(server).headers["Content-Security-Policy"]
    assert ask(server, headers=PROXIED).status == 403
    assert ask(server, headers={"Host": "lab.example"}).status == 403

    enter_record(local, "laboratories", {"lab": "Lab 1"})
    add_accounts(local, lab="Lab 1")
    own, foreign = PROXIED | {"Origin": "https://lab.example"}, PROXIED | {"Origin": "https://other.example"}
    assert ask(server, "/_stcore/stream", own | SOCKET).status == 101
    assert ask(server, "/_stcore/stream", foreign | SOCKET).status == 403

    form = {"account": "viewer", "password": "correct horse battery", "page": "chart", "query": "lab=Lab+1"}
    assert ask(server, "/sign-in", foreign, form).status == 403
    signed_in = ask(server, "/sign-in", own, form)
    assert signed_in.headers["Location"] == "./chart?lab=Lab+1"
    assert {"HttpOnly", "Secure", "SameSite=lax"} <= set(signed_in.headers["Set-Cookie"].split("; "))
    refused = ask(server, "/sign-in", own, form | {"password": "a wrong password", "page": "//other.example"})
    assert refused.headers["Location"] == "./%2F%2Fother.example?lab=Lab+1&refused=1"
    assert "Set-Cookie" not in refused.headers
    server.stop()
    assert "password" not in "".join(server.log)
    assert server.process.returncode == 0 or sys.platform == "win32"


def test_the_server_names_its_event_loop_instead_of_taking_the_systems(local):
    script = (
        "import asyncio, sys; from cli.main import main; import uvicorn;"
        "uvicorn.Server.run = lambda it, _: print(it.config.get_loop_factory() is asyncio.SelectorEventLoop, "
        "it.config.loop != 'auto'); main(sys.argv[1:])"
    )
    command = [sys.executable, "-P", "-c", script, "serve", "--db", local.location, "--port", "0"]
    assert subprocess.check_output(command, text=True).split() == ["True", "True"]
