"""A real mail server and a real web server on loopback, with certificates from a test authority."""

import email
import email.policy
import json
import socket
import ssl
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

HOST = "127.0.0.1"


@contextmanager
def closed_port():
    """A port of the test's own on which nothing listens."""
    with socket.socket() as held:
        held.bind((HOST, 0))
        yield held.getsockname()[1]


def server_context(authority, name=HOST):
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert(name).configure_cert(context)
    return context


class Mailbox:
    def __init__(self, password):
        self.password = password
        self.messages = []
        self.recipients = []
        self.refused = set()

    async def handle_RCPT(self, _server, _session, envelope, address, _options):
        if address in self.refused:
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, _server, _session, envelope):
        self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        self.recipients += envelope.rcpt_tos
        return "250 OK"

    def check(self, _server, _session, _envelope, _mechanism, given):
        right = given.password.decode() == self.password
        return AuthResult(
            success=right, handled=False, message=None if right else f"535 Not {given.password}"
        )


@contextmanager
def mail_server(context, security="starttls", password=None, **options):
    box = Mailbox(password)
    with closed_port() as port:
        box.port = port
    encryption = {"ssl_context" if security == "tls" else "tls_context": context}
    server = Controller(
        box,
        HOST,
        port,
        server_hostname="test",
        authenticator=box.check,
        auth_require_tls=False,
        **encryption,
        **options,
    )
    server.start()
    try:
        yield box
    finally:
        server.stop()


class _Hook(BaseHTTPRequestHandler):
    def do_POST(self):
        self.body = self.rfile.read(int(self.headers["Content-Length"]))
        self.document = json.loads(self.body)
        self.server.requests.append(self)
        too_long = len(self.document["text"].encode("utf-16-le")) > 2 * 4096  # as Telegram counts
        self.send_response(400 if too_long else self.server.status)
        self.send_header("Location", "/elsewhere")
        self.end_headers()

    def log_message(self, *_arguments):
        pass


@contextmanager
def web_server(context=None):
    with HTTPServer((HOST, 0), _Hook) as server:
        if context:
            server.socket = context.wrap_socket(server.socket, server_side=True)
        server.requests, server.status = [], 204
        server.url = f"{'https' if context else 'http'}://{HOST}:{server.server_port}/hooks/t0ken?room=1"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
