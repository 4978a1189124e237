"""Notices reach real servers, once, and wait while a server is away."""

import hashlib
import hmac
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
import trustme

from db.alerts import outbox
from db.schema.alerts import incident
from jobs import notices
from jobs.cron import Cron
from jobs.job import JobContext
from jobs.runner import run_jobs
from jobs.setting_values import Secret
from jobs.settings import EmailSettings, NoticeSettings, WebhookSettings
from tests.jobs.controls import (
    ONE_DATABASE,
    SPIKE,
    TODAY,
    OnDay,
    add_controls,
    ago,
    alerts,
    attest,
    quiet,
    run,
)
from tests.jobs.receivers import HOST, closed_port, mail_server, server_context, web_server

pytestmark = pytest.mark.filterwarnings("ignore:Session.login_data is deprecated")

QUALITY = "quality@example.org"
CA_FILE = Path("ca.pem")


@pytest.fixture
def authority():
    made = trustme.CA()
    made.cert_pem.write_to_path(CA_FILE)
    return made


@pytest.fixture
def hook():
    with web_server() as server:
        yield server


def by_mail(port, **options):
    given = {"ca_file": CA_FILE, "sender": "labledger@example.org", "to": (QUALITY,)} | options
    return OnDay(email=EmailSettings(HOST, port, **given))


def by_hook(server, **options):
    return OnDay(webhook=WebhookSettings(Secret(server.url), **options))


def lapse(warehouse, *labs):
    for lab in labs:
        attest(warehouse, lab=lab, end=ago(1))


def errors(settings):
    return [trial.error for trial in notices.send_trial(settings)]


@pytest.mark.parametrize(("security", "password"), [("starttls", "hunter2"), ("tls", "пароль")])
def test_mail_goes_encrypted_and_signed_in(authority, security, password):
    with mail_server(server_context(authority), security, password) as box:
        settings = by_mail(box.port, security=security, user="labledger", password=Secret(password))
        assert errors(settings) == [None]
        wrong = replace(settings, email=replace(settings.email, password=Secret("mistyped")))
        assert errors(wrong) == ["The server refused the user's name or password."]
    assert box.recipients == [QUALITY]


@pytest.mark.parametrize("security", ["starttls", "tls"])
def test_no_mail_goes_to_a_server_that_is_not_trusted(authority, security):
    for context in (server_context(trustme.CA()), server_context(authority, "other.example.org")):
        with mail_server(context, security) as box:
            assert "certificate is not trusted" in errors(by_mail(box.port, security=security))[0]
        assert box.messages == []


def test_no_mail_goes_in_the_clear(authority):
    with mail_server(None) as box:
        assert "does not offer STARTTLS" in errors(by_mail(box.port))[0]
        assert "absent.pem" in errors(by_mail(box.port, ca_file=Path("absent.pem")))[0]
    assert box.messages == []


def test_a_dead_mail_server_loses_nothing_and_the_failure_is_an_alert(warehouse, authority):
    lapse(warehouse, "Lab A", "Lab B")
    with closed_port() as port:
        failed = run_jobs(warehouse, by_mail(port))[-1]
    assert (failed.job, failed.status) == ("notices", "failed")
    assert failed.failures[0].startswith(f"Notices waiting for {QUALITY}: 2.")
    assert [it.state for it in alerts(warehouse, "job_failed")] == ["open"]

    with mail_server(server_context(authority)) as box:
        for _again in range(2):
            run(warehouse, settings=by_mail(box.port))
    assert [message["Subject"] for message in box.messages] == [
        "labledger: Attestation lapsed: Lab A · ICP · Cu",
        "labledger: Attestation lapsed: Lab B · ICP · Cu",
        "labledger: Job failed",
    ]
    assert [it.state for it in alerts(warehouse, "job_failed")] == ["resolved"]


@ONE_DATABASE
def test_a_refused_recipient_holds_up_no_other_and_names_stay_text(warehouse, authority):
    name = "Лаб <b>№1</b> =?utf-8?q?=0ABcc:_x@example.org?="
    lapse(warehouse, name)
    with mail_server(server_context(authority)) as box:
        box.refused = {"gone@example.org"}
        settings = replace(
            by_mail(box.port, to=("gone@example.org", QUALITY)),
            notices=NoticeSettings("ru", None, "https://qc.example.org/"),
        )
        assert "gone@example.org" in run_jobs(warehouse, settings)[-1].failures[0]
    (message,) = box.messages
    assert (box.recipients, message["Bcc"], message.get_content_type()) == ([QUALITY], None, "text/plain")
    assert message["Subject"].startswith(
        "labledger: Истёк срок аттестации методики: Лаб <b>№1</b> = ?utf-8?q?=0A"
    )
    assert name in message.get_content()
    assert "https://qc.example.org/chart?alert=1" in message.get_content()


@ONE_DATABASE
def test_a_webhook_is_signed_and_its_certificate_checked(warehouse, authority):
    lapse(warehouse, "Lab <!channel>")
    with web_server(server_context(authority)) as server:
        assert "certificate is not trusted" in errors(by_hook(server))[0]
        run(warehouse, settings=by_hook(server, secret=Secret("s3cret"), ca_file=CA_FILE))
    (request,) = server.requests
    assert request.path == "/hooks/t0ken?room=1"
    signature = hmac.new(b"s3cret", request.body, hashlib.sha256).hexdigest()
    assert request.headers["X-Labledger-Signature"] == f"sha256={signature}"
    (told,) = request.document["alerts"]
    assert (told["lab"], told["rule"], told["since"]) == ("Lab <!channel>", "attestation_lapsed", str(TODAY))
    assert "<!channel>" not in request.document["text"]


def test_the_scheduler_pauses_ever_longer_and_a_retry_is_the_same_notice(cli, warehouse, hook):
    lapse(warehouse, "Lab A")
    run(warehouse)
    hook.status = 307
    scheduled = JobContext(warehouse, by_hook(hook), TODAY, scheduled=True)
    for minutes in (1, 2, 4, 8, 16, 32, 60, 60):
        notices.run(replace(scheduled, scheduled=False))
        tried, later = len(hook.requests), datetime.now(UTC) + timedelta(minutes=minutes)
        assert "code 307" in notices.run(scheduled).failures[0]
        assert len(hook.requests) == tried
        with warehouse.read() as connection:
            assert len(outbox.unsent(connection, due_at=later)) == 1
            assert outbox.unsent(connection, due_at=later - timedelta(seconds=50)) == []
    assert len({(it.path, it.headers["Idempotency-Key"], it.body) for it in hook.requests}) == 1

    run_jobs(warehouse, by_hook(hook))
    assert all("t0ken" not in cli("show", what, "--json").out for what in ("jobs", "alerts", "audit"))


@ONE_DATABASE
def test_history_and_past_dates_are_not_announced_and_many_alerts_make_one_notice(warehouse, hook):
    attest(warehouse)
    add_controls(warehouse, [*quiet(40), SPIKE, *quiet(100)])
    assert "notices" not in run(warehouse, settings=by_hook(hook), as_of=ago(100))
    run(warehouse, settings=by_hook(hook))
    assert alerts(warehouse)
    assert hook.requests == []

    lapse(warehouse, *"BCDEFG")
    run(warehouse, settings=by_hook(hook))
    assert [request.document["count"] for request in hook.requests] == [6]


@ONE_DATABASE
def test_a_digest_waits_for_its_hour(warehouse, hook):
    settings = replace(by_hook(hook), notices=NoticeSettings(digest=Cron.parse("@yearly")))
    for lab in ("Lab A", "Lab B"):
        lapse(warehouse, lab)
        run(warehouse, settings=settings)
    assert hook.requests == []
    with warehouse.write_derived() as connection:
        last_year = datetime.now(UTC) - timedelta(days=366)
        connection.execute(incident.update().where(incident.c.id == 1).values(raised_at=last_year))
    run(warehouse, settings=settings)
    assert [[told["lab"] for told in it.document["alerts"]] for it in hook.requests] == [["Lab A", "Lab B"]]


def test_the_trial_command(cli, hook, monkeypatch):
    assert cli("alert", "test").code == 2
    monkeypatch.setenv("LABLEDGER_WEBHOOK_URL", hook.url)
    assert cli("alert", "test", "--json").json == [{"destination": "webhook", "error": None}]
    hook.status = 500
    assert cli("alert", "test").code == 1


@ONE_DATABASE
def test_cyrillic_domains_need_no_smtputf8_and_a_cyrillic_mailbox_fails_alone(
    warehouse, authority, monkeypatch
):
    lapse(warehouse, "Lab A")
    with mail_server(server_context(authority), enable_SMTPUTF8=False) as box:
        monkeypatch.setattr("socket.getfqdn", lambda: "ЛАБОРАТОРИЯ-1.завод.рф")
        settings = by_mail(box.port, sender="qc@завод.рф", to=("отк@завод.рф", "otk@завод.рф", QUALITY))
        (failure,) = run_jobs(warehouse, settings)[-1].failures
        monkeypatch.setattr("socket.getfqdn", lambda: "ПК_ХИМИКА")
        assert errors(by_mail(box.port)) == [None]
    assert failure.startswith("Notices waiting for отк@завод.рф: 1.")
    assert box.recipients == [f"otk@{'завод.рф'.encode('idna').decode()}", QUALITY, QUALITY]


@ONE_DATABASE
def test_a_long_notice_fits_a_chat_service(warehouse, hook):
    lapse(warehouse, *(f"Центральная заводская лаборатория № {n} {'🧪' * 60}" for n in range(30)))
    run(warehouse, settings=replace(by_hook(hook), notices=NoticeSettings("ru")))
    (request,) = hook.requests
    assert len(request.document["alerts"]) == 30
    assert request.document["text"].endswith("Полный список есть в панели.")


def test_a_refused_notice_is_discarded_on_the_record(cli, warehouse, hook):
    lapse(warehouse, "Lab A", "Lab B")
    hook.status = 400
    run_jobs(warehouse, by_hook(hook))
    first, _second = cli("alert", "outbox", "--json").json
    assert "code 400" in cli("alert", "outbox").out
    assert cli("alert", "discard", "nobody", "--reason", "r").code == 2
    for chosen in (first["key"], "webhook"):
        assert cli("alert", "discard", chosen, "--reason", "chat closed", "--json").json == {"discarded": 1}
    hook.status, hook.requests = 204, []
    run(warehouse, settings=by_hook(hook))
    assert [it.document["subject"] for it in hook.requests] == ["labledger: Job failed"]
    assert cli("show", "audit", "--json").out.count("chat closed") == 2
    assert cli("verify").code == 0


@ONE_DATABASE
def test_a_pause_ends_when_the_clock_is_set_back(warehouse, hook):
    lapse(warehouse, "Lab A")
    hook.status = 500
    run_jobs(warehouse, by_hook(hook))
    with warehouse.read() as connection:
        assert len(outbox.unsent(connection, due_at=datetime.now(UTC) - timedelta(hours=3))) == 1
