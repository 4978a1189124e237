"""A notice that cannot be sent, and a write that has to wait, in a real browser."""

import pytest

from dashboard.places import Place
from db import storage
from db.alerts import waiting_notices
from jobs.runner import run_jobs
from jobs.setting_values import Secret
from jobs.settings import Settings, WebhookSettings
from tests.jobs.controls import ago, attest
from tests.jobs.receivers import web_server

expect = pytest.importorskip("playwright.sync_api").expect


@pytest.mark.browser
def test_a_notice_is_discarded_and_the_page_says_what_it_waits_for(local, serve, browse):
    attest(local, end=ago(2))
    with web_server() as hook:
        hook.status = 400
        run_jobs(local, Settings(webhook=WebhookSettings(Secret(hook.url))))
    tab = browse(serve(local))
    page = tab.open(Place.OPERATIONS)
    expect(page.get_by_text("The server answered with code 400.", exact=True)).to_be_visible()
    page.get_by_label("Reason").fill("The chat is closed")
    with storage.exclusive(local.engine):
        page.get_by_role("button", name="Discard").click()
        expect(page.get_by_text("Waiting for another write")).to_be_visible()
    expect(page.get_by_text("Notices discarded: 1.")).to_be_visible()
    assert waiting_notices(local) == []
