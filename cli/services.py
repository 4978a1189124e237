"""`serve`: the dashboard, with the scheduler beside it."""

import signal
from contextlib import suppress

import click

from cli.command import command
from cli.jobs import log_to_terminal
from cli.options import port_option
from cli.output import warn
from cli.warehouse import open_warehouse, settings as chosen_settings
from db.ledger import Warehouse, local_actor
from jobs.settings import Settings
from labledger.translations import N_, _, current_language


@command()
@click.option(
    "--host", metavar="ADDRESS", help=N_("The address to listen on. By default, only this computer.")
)
@port_option
def serve(host: str | None, port: int | None) -> None:
    settings = chosen_settings()
    serve_warehouse(open_warehouse(create=True, service=True), settings, host=host, port=port)


def serve_warehouse(
    warehouse: Warehouse, settings: Settings, *, host: str | None = None, port: int | None = None
) -> None:
    """Until Ctrl+C or SIGTERM. Where `host` or `port` is None, the settings give it."""
    from dashboard import server
    from dashboard.site import Site
    from jobs.scheduler import Scheduler

    host = settings.dashboard.host if host is None else host
    port = settings.dashboard.port if port is None else port
    with server.listen(host, port, has_accounts=warehouse.has_accounts()) as listener:
        # A browser shares cookies between the ports of one host.
        cookie = f"labledger-{listener.getsockname()[1]}"
        site = Site(warehouse.acting_as(local_actor()), settings, current_language(), cookie)
        web = server.prepare(site)
        log_to_terminal()
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with suppress(KeyboardInterrupt), Scheduler(warehouse, settings):
            warn(_("The dashboard is at {address} (Ctrl+C stops it).", address=server.address_of(listener)))
            web.run([listener])
