"""The main paths, in a real Chromium. Every tab also proves that no request left loopback."""

import csv
import io
import re
from datetime import date, timedelta

import pytest

from dashboard.places import Place
from db.accounts import set_disabled
from db.alerts import list_incidents
from db.imports import enter_record, import_files
from db.schema.accounts import sign_in
from labledger.reading import Pasted
from labledger.translations import _, use_language

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.browser

HOSTILE = "<img src=//x.example/a> **b** :red[c] $d$ :smile: ![e](//x.example/e) -> www.x.example"


def go(tab, place, language="en"):
    with use_language(language):
        tab.page.locator(".ll-nav").get_by_role("link", name=_(place.label), exact=True).click()
    return tab.drawn(place, language)


def controls(lab):
    rows = [["lab", "method", "material", "analyte", "value", "unit", "date", "operator"]]
    rows += [
        [lab, lab, lab, "Cu", 10 + ago % 3 / 10, "mg/kg", date.today() - timedelta(ago), lab]
        for ago in range(9)
    ]
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return Pasted(text.getvalue())


def test_the_demo_shows_the_certified_value_and_an_exceeded_method(browse, demo_server):
    tab = browse(demo_server)
    page = tab.open()
    expect(page.get_by_text("84.782 ± 0.015")).to_be_visible()
    expect(page.locator(".ll-trends a", has_text="precision is exceeded")).to_have_count(2)
    expect(page.get_by_text("Demonstration: control results are simulated")).to_be_visible()
    expect(page.get_by_role("button", name="Deploy")).to_have_count(0)

    page.locator(".ll-figure", has_text="Precision exceeded").get_by_role("link").click()
    tab.drawn(Place.PRECISION)
    noisy = page.get_by_role("row").filter(has_text="Simulated lab E · Flame AAS")
    expect(noisy).to_contain_text("exceeded")
    noisy.get_by_role("link").click()
    expect(page.get_by_text("The attested precision is exceeded.")).to_be_visible()
    expect(page.get_by_text("operator OP-E3").first).to_be_visible()
    expect(page.locator("svg.marks .ll-index").first).to_have_text("r")
    tab.drawn(Place.PRECISION)

    with page.expect_download() as download:
        page.get_by_role("button", name="CSV").click()
    windows = list(csv.DictReader(io.StringIO(download.value.path().read_text(encoding="utf-8-sig"))))
    assert windows[0]["Verdict"] == "exceeded"
    assert float(windows[0]["σ_I"]) == 2.4

    tab.choose("Laboratory", "Simulated lab A")
    expect(page.get_by_text("Within the attested precision.")).to_be_visible()
    expect(page).to_have_url(re.compile(r"(?=.*lab=Simulated\+lab\+A)(?=.*material=)"))
    page.reload()
    expect(page.get_by_role("combobox", name="Laboratory")).to_have_value("Simulated lab A")


class SlowLine:
    """While `held` is a list, the server's answers wait in it. `sent` counts the browser's requests."""

    def __init__(self, page):
        self.page, self.held, self.sent = page, None, 0
        page.route_web_socket("**/stream", self._connect)

    def _connect(self, browser):
        self.browser, self.server = browser, browser.connect_to_server()
        browser.on_message(self._ask)
        self.server.on_message(lambda it: browser.send(it) if self.held is None else self.held.append(it))

    def _ask(self, message):
        self.sent += 1
        self.server.send(message)

    def wait_for_requests(self, count):
        enough = self.sent + count
        for _turn in range(600):
            if self.sent >= enough:
                return
            self.page.wait_for_timeout(100)
        raise AssertionError("the page has stopped asking how fresh its figures are")

    def release(self):
        while self.held:
            self.browser.send(self.held.pop(0))
        self.held = None


def test_a_choice_outlives_the_watch_that_still_has_the_old_address(browse, demo_server):
    tab = browse(demo_server)
    line = SlowLine(tab.page)
    page = tab.open(Place.PRECISION, lab="Simulated lab E", analyte="Zn")
    line.held = []
    tab.choose("Laboratory", "Simulated lab A")
    line.wait_for_requests(2)
    line.release()
    expect(page.get_by_text("Within the attested precision.")).to_be_visible()
    line.wait_for_requests(2)
    assert re.search(r"(?=.*lab=Simulated\+lab\+A)(?=.*material=)", page.url)
    tab.choose("Window", "month")
    expect(page).to_have_url(re.compile(r"(?=.*lab=Simulated\+lab\+A)(?=.*span=month)"))


def test_every_page_fits_a_tablet_in_russian(browse, demo_server):
    tab = browse(demo_server, width=820, color_scheme="dark")
    page = tab.open(lang="ru")
    with use_language("ru"):
        failure = _("Internal error: {cause}. The server's log has the details.").partition(":")[0]
    for place in [place for place in Place if place is not Place.ACCOUNT][::-1]:
        go(tab, place, "ru")
        expect(page.get_by_text(failure)).to_have_count(0)
        expect(
            page.locator('[data-testid="stException"], [data-testid="stAlertContentError"]')
        ).to_have_count(0)
        for plot in page.get_by_test_id("stVegaLiteChart").all():
            expect(plot.locator("svg.marks")).to_be_visible()
        assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth"), place


def test_the_axis_of_days_spreads_the_runs(browse, demo_server):
    """The browser's Vega is not the one that draws the documents, and reads a domain of dates differently."""
    page = browse(demo_server, timezone_id="Asia/Kamchatka").open(Place.CHART)
    plot = page.locator("svg.marks").first
    expect(plot).to_contain_text(re.compile(f"[A-Z][a-z]{{2}} {(date.today() - timedelta(183)).year}"))
    across = plot.locator('path[fill="transparent"]').evaluate_all(
        "runs => runs.map(run => run.getBoundingClientRect().x)"
    )
    assert across == sorted(set(across))
    assert 0.8 < (across[-1] - across[0]) / plot.bounding_box()["width"] < 1


def test_switching_language_keeps_the_view(browse, demo_server):
    tab = browse(demo_server)
    page = tab.open(Place.PRECISION, lab="Simulated lab E", analyte="Zn")
    page.get_by_role("link", name="Русский").click()
    expect(page.locator(".ll-figure", has_text="Приписанное")).to_contain_text("2,4 мг/кг")
    expect(page).to_have_url(re.compile(r"(?=.*lab=Simulated\+lab\+E)(?=.*lang=ru)"))
    expect(page.locator("html")).to_have_attribute("lang", "ru")
    page.get_by_role("combobox", name="Лаборатория").fill("no such name")
    expect(page.get_by_text("Ничего не найдено")).to_be_visible()
    page.keyboard.press("Escape")

    go(tab, Place.OVERVIEW, "ru")
    expect(page.get_by_text("84,782 ± 0,015")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV").first.click()
    assert "Инцидент" in download.value.path().read_text(encoding="utf-8-sig")
    page.go_back()
    expect(page.get_by_role("heading", name="Прецизионность", exact=True)).to_be_visible()


def test_an_alert_leads_to_its_cause_and_is_acknowledged(browse, serve, demo):
    tab = browse(serve(demo))
    page = tab.open()
    drift = page.get_by_role("row").filter(has_text="Simulated lab C")
    drift.get_by_role("link", name="Control rule broken").click()
    tab.drawn(Place.CHART)
    expect(page.get_by_role("alert")).to_contain_text("instrument ICP-OES C2")

    page.locator('svg.marks path[fill="transparent"]').last.click(force=True)
    expect(page.locator(".st-key-run")).to_contain_text("ICP-OES C2")
    expect(page.locator(".st-key-run tbody tr")).to_have_count(2)

    page.get_by_label("Cause").fill("The new spectrometer reads high")
    page.get_by_role("button", name="Acknowledge").click()
    expect(page.get_by_text("Say both the cause and the action taken.")).to_be_visible()
    page.get_by_label("Action taken").fill("Recalibrated")
    page.get_by_role("button", name="Acknowledge").click()
    expect(page.get_by_role("cell", name="Recalibrated")).to_be_visible()
    with demo.read() as connection:
        (incident,) = list_incidents(connection, states=["acknowledged"])
    assert (incident.lab, incident.cause) == ("Simulated lab C", "The new spectrometer reads high")
    assert "open" not in {alert.state for alert in incident.alerts}


def test_each_role_signs_in_and_a_disabled_account_is_out_at_once(browse, serve, local, add_accounts):
    enter_record(local, "laboratories", {"lab": "Lab 1"})
    administrator = add_accounts(local, lab="Lab 1")
    tab = browse(serve(local))
    page = tab.open(Place.OPERATIONS)
    expect(page.locator(".ll-nav")).to_have_count(0)
    tab.sign_in("viewer", "not the password")
    expect(page.get_by_role("alert")).to_contain_text("Not signed in")

    offered = {
        "viewer": (["Jobs", "Audit trail"], 0),
        "analyst": (["Jobs"], 1),
        "administrator": (["Jobs", "Audit trail", "Accounts"], 1),
        "expert": (["Jobs", "Audit trail"], 1),
    }
    for role, (parts, run_buttons) in offered.items():
        tab.sign_in(role)
        expect(page.get_by_role("link", name=f"{role} · {role}")).to_be_visible()
        go(tab, Place.OPERATIONS)
        expect(page.locator(".ll-sections a")).to_have_text(parts)
        expect(page.get_by_role("button", name="Run now")).to_have_count(run_buttons)
        if role != "expert":
            page.get_by_role("button", name="Sign out").click()

    with administrator.read() as connection:
        assert len(connection.execute(sign_in.select()).all()) == 1
    page.reload()
    expect(page.get_by_role("link", name="expert · expert")).to_be_visible()
    (cookie,) = [one for one in page.context.cookies() if one["name"].startswith("labledger-")]
    assert cookie["value"] not in page.url + page.evaluate("document.cookie") + page.content()
    set_disabled(administrator, "expert", True)
    expect(page.get_by_role("heading", name="Sign in to labledger")).to_be_visible()
    expect(page.get_by_text("Job history")).to_have_count(0)


def test_an_open_page_follows_an_import_and_names_stay_text(browse, serve, local):
    server = serve(local, "--lang", "ru")
    tab = browse(server)
    page = tab.open()
    expect(page.get_by_role("heading", name="С чего начать")).to_be_visible()
    page.get_by_role("link", name="English").click()
    expect(page.get_by_role("heading", name="How to begin")).to_be_visible()

    import_files(local, [controls(HOSTILE)])
    expect(page.locator(".ll-trends").get_by_role("link", name=HOSTILE, exact=True)).to_have_count(2)
    for place in (Place.LABORATORY, Place.PRECISION, Place.CHART):
        go(tab, place)
        expect(page.get_by_role("combobox", name="Laboratory")).to_have_value(HOSTILE)
        expect(page.locator('img, .katex, a[href*="//x.example"], a[href^="http"]')).to_have_count(0)

    go(tab, Place.DATA)
    import_files(local, [controls("Lab 2")])
    expect(page.get_by_text("The warehouse has changed since this page was drawn.")).to_be_visible()

    expect(page.get_by_text("There is no connection to the server")).to_be_hidden()
    server.stop()
    expect(page.get_by_text("There is no connection to the server")).to_be_visible()
