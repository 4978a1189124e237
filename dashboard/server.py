"""The web server: Streamlit inside this process, on a socket of our own."""

import ipaddress
import socket
from importlib import import_module
from pathlib import Path

import streamlit as st
import uvicorn
from starlette.middleware import Middleware
from starlette.routing import Route
from streamlit import config

from dashboard.gate import Gate, sign_in, sign_out
from dashboard.places import Place
from dashboard.site import Site, publish
from labledger.errors import InputError, LabledgerError
from labledger.translations import _

SCRIPT = Path(__file__).parent / "entry" / "labledger_dashboard.py"

_OPTIONS = {
    "browser.gatherUsageStats": False,
    "client.allowedOrigins": [],
    "client.disableDataExport": True,  # its own CSV export does not guard against formulas
    "client.showErrorDetails": "none",
    "client.showErrorLinks": False,
    "client.toolbarMode": "minimal",
    "global.developmentMode": False,
    "global.disableWidgetStateDuplicationWarning": True,
    "logger.level": "error",
    "runner.magicEnabled": False,
    "runner.fastReruns": False,  # a second click must not start a write beside the first
    "runner.postScriptGC": False,
    "server.fileWatcherType": "none",
    "server.headless": True,
    "server.maxUploadSize": 1024,
    "theme.baseFontSize": 15,
    "theme.baseRadius": "6px",
    "theme.showWidgetBorder": True,
    "theme.light.primaryColor": "#1b62ab",
    "theme.light.secondaryBackgroundColor": "#f5f7fa",
    "theme.light.textColor": "#1d2733",
    "theme.dark.primaryColor": "#3d86d1",
    "theme.dark.backgroundColor": "#12171e",
    "theme.dark.secondaryBackgroundColor": "#1c232d",
    "theme.dark.textColor": "#e4e9ef",
}


def listen(host: str, port: int, *, has_accounts: bool) -> socket.socket:
    """Port 0 takes any free one."""
    try:
        found = socket.getaddrinfo(host or "0.0.0.0", port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise InputError(_("“{host}” is not an address of this computer.", host=host)) from None
    family, _kind, _protocol, _name, address = min(found, key=lambda one: one[0] != socket.AF_INET)
    if not (has_accounts or ipaddress.ip_address(address[0]).is_loopback):
        raise InputError(
            _(
                "Without accounts the dashboard listens only on this computer, not on {host}. "
                "Add an administrator first: labledger user add.",
                host=host,
            )
        )
    try:
        return socket.create_server((str(address[0]), port), family=family)
    except OSError as error:
        raise LabledgerError(
            _(
                "The dashboard cannot listen on {host}, port {port}: {cause}. "
                "Choose another with --port or --host.",
                host=host,
                port=port,
                cause=str(error.strerror).partition(" (")[0],
            )
        ) from None


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    if ipaddress.ip_address(host).is_unspecified:
        host = socket.gethostname()
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def prepare(site: Site) -> uvicorn.Server:
    """Its `run` serves until a signal to stop, and raises that signal again once it is down."""
    # Loaded before the scheduler starts: two threads that import one package can get it half made.
    for place in Place:
        import_module(place.module)
    publish(site)
    _configure_streamlit()
    app = st.App(
        SCRIPT,
        routes=[Route("/sign-in", sign_in, methods=["POST"]), Route("/sign-out", sign_out, methods=["POST"])],
        middleware=[Middleware(Gate)],
    )
    settings = uvicorn.Config(
        app,
        # On Windows' default loop, one client's reset while it connects closes the listening socket.
        loop="asyncio:SelectorEventLoop",
        log_config=None,
        access_log=False,
        server_header=False,
        timeout_graceful_shutdown=3,
    )
    return uvicorn.Server(settings)


def _configure_streamlit() -> None:
    # A .streamlit folder at home or in the working folder belongs to some other app.
    config.get_config_files = lambda file_name: []
    config.get_config_options(force_reparse=True, options_from_flags=_OPTIONS)
