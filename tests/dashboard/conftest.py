"""A real server and a real Chromium, and Streamlit's AppTest for what needs no browser."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import ExitStack
from urllib.parse import urlencode, urlsplit

import pytest

from dashboard.places import Place
from dashboard.site import Site, publish
from dashboard.widgets import Html
from db.accounts import add_account, authenticate, start_session
from db.ledger import Role, Warehouse
from jobs.demonstration import build_demonstration
from jobs.settings import Settings

PASSWORD = "correct horse battery"
PATIENCE_MS = 60_000


@pytest.fixture(scope="session")
def demo_template(tmp_path_factory):
    path = tmp_path_factory.mktemp("demo") / "demo.db"
    with Warehouse.open(path, create=True) as warehouse:
        build_demonstration(warehouse, Settings())
    return path


@pytest.fixture
def demo(demo_template, tmp_path):
    """The test's own copy of the demonstration."""
    with Warehouse.open(shutil.copy(demo_template, tmp_path / "demo.db")) as warehouse:
        yield warehouse


@pytest.fixture
def add_accounts(quick_passwords):
    """One account for each role, named after it. Returns the warehouse as its administrator."""

    def add(warehouse, *, lab):
        add_account(warehouse, "administrator", Role.ADMINISTRATOR, PASSWORD)
        warehouse = warehouse.acting_as(authenticate(warehouse, "administrator", PASSWORD))
        for role in (Role.VIEWER, Role.ANALYST, Role.EXPERT):
            add_account(warehouse, role.value, role, PASSWORD, lab=lab if role is Role.ANALYST else None)
        return warehouse

    return add


class Server:
    """`labledger serve` as a process of its own, on a free port."""

    def __init__(self, location, *options, folder=None):
        command = [sys.executable, "-P", "-m", "cli", "serve", "--db", str(location), "--port", "0", *options]
        self.process = subprocess.Popen(command, stderr=subprocess.PIPE, encoding="utf-8", cwd=folder)
        self.log = []
        for line in self.process.stderr:
            self.log.append(line)
            if found := re.search(r"http://\S+:\d+", line):
                self.url = found.group()
                return
        raise AssertionError("".join(self.log))

    def stop(self):
        self.process.terminate()
        try:
            self.log.append(self.process.communicate(timeout=60)[1])
        finally:
            self.process.kill()

    def __enter__(self):
        return self

    def __exit__(self, *_exception):
        if self.process.returncode is None:
            self.stop()


@pytest.fixture
def serve():
    """`serve(warehouse, *options)` lasts until the test ends."""
    with ExitStack() as stack:
        yield lambda warehouse, *options, **more: stack.enter_context(
            Server(warehouse.url.render_as_string(hide_password=False), *options, **more)
        )


@pytest.fixture(scope="session")
def demo_server(demo_template, tmp_path_factory):
    """Shared, so only for tests that write nothing."""
    folder = tmp_path_factory.mktemp("served")
    with Server(shutil.copy(demo_template, folder / "demo.db"), folder=folder) as server:
        yield server


@pytest.fixture(scope="package")
def chromium():
    playwright = pytest.importorskip("playwright.sync_api")
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    path = os.environ.get("LABLEDGER_TEST_BROWSER") or next(filter(None, map(shutil.which, names)), None)
    if not path:
        pytest.skip("Chromium is not on PATH: install it, or set LABLEDGER_TEST_BROWSER to its executable")
    playwright.expect.set_options(timeout=PATIENCE_MS)
    with playwright.sync_playwright() as driver:
        quiet = ["--disable-background-networking", "--disable-component-update", "--no-proxy-server"]
        yield driver.chromium.launch(executable_path=path, args=quiet)


class Tab:
    """A browser of its own. `page` is Playwright's; `outside` lists what it tried to fetch from elsewhere."""

    def __init__(self, context, url):
        self.url, self.outside = url, []
        context.set_default_timeout(PATIENCE_MS)
        self.page = context.new_page()
        self.page.on("request", lambda request: self._note(request.url))
        self.page.on("websocket", lambda socket: self._note(socket.url))
        self.page.on("console", self._note_blocked)

    def open(self, place=Place.OVERVIEW, **filters):
        self.page.goto(f"{self.url}/{place.path}?{urlencode(filters)}")
        return self.drawn(place)

    def drawn(self, place, language=None):
        """Wait until that page is drawn to its end."""
        end = f'.ll-end[data-page="{place.path}"]' + (f'[lang="{language}"]' if language else "")
        self.page.wait_for_selector(f'[data-test-script-state="notRunning"] {end}', state="attached")
        return self.page

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label)
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option).first.click()

    def sign_in(self, name, password=PASSWORD):
        self.page.locator('.ll-sign-in [name="account"]').fill(name)
        self.page.locator('.ll-sign-in [name="password"]').fill(password)
        with self.page.expect_navigation():
            self.page.locator(".ll-sign-in button").click()

    def _note(self, url):
        parts = urlsplit(url)
        if parts.scheme not in ("data", "blob") and parts.hostname != "127.0.0.1":
            self.outside.append(url)

    def _note_blocked(self, message):
        if "Content Security Policy" in message.text:
            self.outside.append(message.text)


@pytest.fixture
def browse(chromium):
    """`browse(server)` is a new `Tab`. The test fails if any request was meant to leave loopback."""
    tabs = []

    def new_tab(server, *, width=1280, **options):
        context = chromium.new_context(viewport={"width": width, "height": 900}, **options)
        tabs.append(Tab(context, server.url))
        return tabs[-1]

    yield new_tab
    for tab in tabs:
        tab.page.context.close()
    assert [url for tab in tabs for url in tab.outside] == []


class Screen:
    """A page without a browser. `app` is the AppTest; after setting a widget, call `app.run()`."""

    def __init__(self, app):
        self.app = app

    @property
    def html(self):
        assert not self.app.exception, self.app.exception
        bodies = [element.proto.body for element in self.app.get("html")]
        unseen = ("<style", "<script", '<div class="ll-offline"')
        return "\n".join(body for body in bodies if not body.startswith(unseen))

    @property
    def text(self):
        return Html(re.sub(r"</(td|th|p|dt|dd|h1|h2|div)>", r" \g<0>", self.html)).text

    def widget(self, kind, label):
        (found,) = [widget for widget in self.app.get(kind) if widget.label == label]
        return found

    def press(self, label):
        self.widget("button", label).click().run()


def _one_page(name):
    from dashboard.places import Place
    from dashboard.shell import show_place

    show_place(Place[name])


@pytest.fixture
def screen(monkeypatch):
    """`screen(warehouse, Place.CHART, series=3, lang="ru", account="viewer")`."""
    from streamlit.testing.v1 import AppTest

    # Streamlit puts its script in the place of `__main__`, and leaves it there.
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])

    # Each AppTest would search every installed package for components, which the pages do not use.
    monkeypatch.setattr("streamlit.components.v2.manifest_scanner.scan_component_manifests", list)

    def show(warehouse, place, *, account=None, settings=None, **filters):
        publish(Site(warehouse, settings or Settings()))
        cookies = {"labledger": start_session(warehouse, account, PASSWORD)} if account else {}
        monkeypatch.setattr("streamlit.runtime.context.ContextProxy.cookies", cookies)
        app = AppTest.from_function(_one_page, args=(place.name,), default_timeout=PATIENCE_MS / 1000)
        app.query_params.update({name: str(value) for name, value in filters.items()})
        return Screen(app.run())

    return show


@pytest.fixture
def downloads(monkeypatch):
    """By file name, what each download button would make: AppTest cannot press one."""
    import streamlit

    offered, draw = {}, streamlit.download_button

    def noted(label, make, file_name, **options):
        offered[file_name] = make
        return draw(label, make, file_name, **options)

    monkeypatch.setattr(streamlit, "download_button", noted)
    return offered
