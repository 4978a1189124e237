"""Each page of the dashboard in Chromium, on the network and on the demonstration."""

import os
import re
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from playwright.sync_api import Page, sync_playwright

from benchmarks.databases import Loaded
from benchmarks.measuring import Baseline, Figure, Target, WrongAnswer, require, side_by_side
from benchmarks.startup import LABLEDGER
from dashboard.places import Place
from db.ledger import Warehouse
from jobs.demonstration import build_demonstration
from jobs.settings import Settings

PAGE_TARGET = Target(2, 1.2)

_PATIENCE_MS = 120_000
_BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
_QUIET = ("--disable-background-networking", "--disable-component-update", "--no-proxy-server")


def pages(loaded: Loaded) -> Iterator[Figure]:
    with loaded.database.warehouse() as demo:
        with Warehouse.open(demo) as warehouse:
            build_demonstration(warehouse, Settings())
        with served(loaded.location) as large, served(demo) as small, browser_tab() as tab:
            # Without accounts there is no page "My account".
            for place in (place for place in Place if place is not Place.ACCOUNT):
                visits = [partial(visit, tab, address, place) for address in (large, small)]
                for warming in visits:
                    warming()
                seconds, on_demo = side_by_side(*visits, repeats=3)
                baseline = Baseline("the demo", on_demo, PAGE_TARGET)
                yield loaded.figure(f"page: {place.label}", seconds, baseline=baseline)


def visit(tab: Page, address: str, place: Place, query: str = "") -> None:
    """From the request until the page's last element is there."""
    tab.goto(f"{address}/{place.path}?lang=en&{query}")
    end = f'[data-test-script-state="notRunning"] .ll-end[data-page="{place.path}"]'
    tab.wait_for_selector(end, state="attached")
    require(not tab.get_by_text("Internal error").count(), f"the page {place.label} failed")


@contextmanager
def served(location: str) -> Iterator[str]:
    command = [*LABLEDGER, "serve", "--db", location, "--host", "127.0.0.1", "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, encoding="utf-8") as server:
        try:
            yield _address(server)
        finally:
            server.terminate()
            server.communicate()


def _address(server: "subprocess.Popen[str]") -> str:
    said = ""
    for line in server.stderr or ():
        said += line
        if found := re.search(r"http://127\.0\.0\.1:\d+", line):
            return found.group()
    raise WrongAnswer(f"the dashboard did not start: {said}")


@contextmanager
def browser_tab() -> Iterator[Page]:
    """With no browser on PATH, Playwright takes its own."""
    path = os.environ.get("LABLEDGER_TEST_BROWSER") or next(filter(None, map(shutil.which, _BROWSERS)), None)
    with sync_playwright() as driver, driver.chromium.launch(executable_path=path, args=_QUIET) as browser:
        tab = browser.new_page(viewport={"width": 1280, "height": 900})
        tab.set_default_timeout(_PATIENCE_MS)
        yield tab
