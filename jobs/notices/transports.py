"""Handing one notice to a mail server or a webhook. Both verify the server's certificate."""

import hashlib
import hmac
import http.client
import smtplib
import socket
import ssl
from base64 import b64encode
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import format_datetime
from pathlib import Path
from urllib.parse import quote, urlsplit

import idna

from db.alerts import Channel, Notice
from jobs.settings import EmailSettings, Settings, WebhookSettings
from labledger import __version__
from labledger.errors import LabledgerError
from labledger.translations import _

_PORTS = {"starttls": 587, "tls": 465}
_FILE_TYPES = {".pdf": "pdf", ".xlsx": "vnd.openxmlformats-officedocument.spreadsheetml.sheet"}
_URL_PUNCTUATION = "/?&=%:@!$'()*+,;"


class DeliveryError(LabledgerError):
    """`unreachable`: the trouble is the server's, so its other notices would fare no better now.

    The message never quotes the server, whose answer could echo a password or the webhook's address.
    """

    def __init__(self, message: str, *, unreachable: bool) -> None:
        super().__init__(message)
        self.unreachable = unreachable


def deliver(notice: Notice, settings: Settings) -> None:
    if notice.channel is Channel.EMAIL:
        send_mail(notice, settings.email)
    else:
        _post(notice, settings.webhook)


@contextmanager
def _failing(*, unreachable: bool) -> Iterator[None]:
    """Whatever goes wrong once the server has let us in may be this one notice's or recipient's fault."""
    try:
        yield
    except DeliveryError:
        raise
    except Exception as error:
        raise DeliveryError(_cause(error), unreachable=unreachable) from None


def send_mail(notice: Notice, email: EmailSettings, files: Sequence[tuple[str, bytes]] = ()) -> None:
    """`files` are attached under their names."""
    host, port, trust = email.host or "", email.port or _PORTS[email.security], _trust(email.ca_file)
    with _failing(unreachable=True):
        place = _ascii_domain(host), port, _own_name()
        if email.security == "tls":
            server: smtplib.SMTP = smtplib.SMTP_SSL(*place, timeout=email.timeout_seconds, context=trust)
        else:
            server = smtplib.SMTP(*place, timeout=email.timeout_seconds)
    with closing(server):
        with _failing(unreachable=True):
            if email.security == "starttls":
                server.starttls(context=trust)
            if email.user and email.password:
                _sign_in(server, email.user, email.password.revealed)
        with _failing(unreachable=False):
            sender, recipient = _ascii_address(email.sender or ""), _ascii_address(notice.recipient)
            server.send_message(_message(notice, sender, recipient, files), sender, [recipient])
        # The message is accepted by now, and a rude goodbye must not make it go twice.
        with suppress(OSError):
            server.quit()


def _ascii_domain(domain: str) -> str:
    return domain if domain.isascii() else idna.encode(domain, uts46=True).decode()


def _ascii_address(address: str) -> str:
    """Only what stands before the @ can still need a server with SMTPUTF8."""
    mailbox, _at, domain = address.rpartition("@")
    return f"{mailbox}@{_ascii_domain(domain)}"


def _own_name() -> str:
    """For the greeting, which takes a full domain name in ASCII or else an address."""
    with suppress(UnicodeError):
        if "." in (name := socket.getfqdn()):
            return _ascii_domain(name)
    return "[127.0.0.1]"


def _sign_in(server: smtplib.SMTP, user: str, password: str) -> None:
    if (user + password).isascii():
        server.login(user, password)
        return
    # smtplib encodes credentials as ASCII; RFC 4616 asks for UTF-8.
    server.ehlo_or_helo_if_needed()
    code, answer = server.docmd("AUTH", "PLAIN " + b64encode(f"\0{user}\0{password}".encode()).decode())
    if code != 235:
        raise smtplib.SMTPAuthenticationError(code, answer)


def _message(notice: Notice, sender: str, recipient: str, files: Sequence[tuple[str, bytes]]) -> EmailMessage:
    message = EmailMessage(policy=SMTP)
    message["From"] = sender
    message["To"] = recipient
    message["Subject"] = notice.subject
    message["Date"] = format_datetime(notice.created_at)
    message["Message-ID"] = f"<{notice.key}@{sender.rpartition('@')[2]}>"
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(notice.body, cte="quoted-printable")
    for name, content in files:
        message.add_attachment(content, "application", _FILE_TYPES[Path(name).suffix], filename=name)
    return message


def _post(notice: Notice, webhook: WebhookSettings) -> None:
    """No redirect is followed and no proxy is used: the notice goes to the configured host or nowhere."""
    url, body = urlsplit(webhook.url.revealed if webhook.url else ""), notice.body.encode()
    headers = {
        "Content-Type": "application/json; charset=utf-8",
        "User-Agent": f"labledger/{__version__}",
        "Idempotency-Key": notice.key,
    }
    if webhook.secret:
        signature = hmac.new(webhook.secret.revealed.encode(), body, hashlib.sha256).hexdigest()
        headers["X-Labledger-Signature"] = f"sha256={signature}"
    if url.scheme == "https":
        server: http.client.HTTPConnection = http.client.HTTPSConnection(
            url.netloc, timeout=webhook.timeout_seconds, context=_trust(webhook.ca_file)
        )
    else:
        server = http.client.HTTPConnection(url.netloc, timeout=webhook.timeout_seconds)
    target = (url.path or "/") + (f"?{url.query}" if url.query else "")
    with closing(server), _failing(unreachable=False):
        with _failing(unreachable=True):
            server.connect()
        server.request("POST", quote(target, _URL_PUNCTUATION), body, headers)
        status = server.getresponse().status
    if not 200 <= status < 300:
        raise DeliveryError(_("The server answered with code {code}.", code=status), unreachable=False)


def _trust(ca_file: Path | None) -> ssl.SSLContext:
    try:
        return ssl.create_default_context(cafile=ca_file)
    except OSError:
        message = _("{file} cannot be read as a PEM file of certificates.", file=ca_file)
        raise DeliveryError(message, unreachable=True) from None


def _cause(error: Exception) -> str:
    match error:
        case ssl.SSLCertVerificationError():
            return _("The server's certificate is not trusted: {cause}", cause=error.verify_message)
        case smtplib.SMTPAuthenticationError():
            return _("The server refused the user's name or password.")
        case smtplib.SMTPNotSupportedError():
            return _("The server does not offer STARTTLS, signing in or such an address.")
        case smtplib.SMTPRecipientsRefused():
            return _("The server refused the recipient.")
        case smtplib.SMTPResponseException():
            return _("The server answered with code {code}.", code=error.smtp_code)
    return _("The connection failed: {cause}", cause=getattr(error, "strerror", None) or type(error).__name__)
