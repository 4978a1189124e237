"""The `labledger` command: its list of commands, its language and its exit codes."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence

import click

from cli.click_texts import translate_click
from cli.command import Group
from cli.output import warn
from cli.processor import choose_polars
from labledger import __version__
from labledger.errors import InputError, describe, wants_traceback
from labledger.translations import LANGUAGES, N_, _, use_language
from labledger.waits import telling

_OBJECTS_BETWEEN_COLLECTIONS = 200_000

COMMANDS = {
    "demo": ("cli.demo:demo", N_("Build a demonstration warehouse and open it in the dashboard.")),
    "serve": ("cli.services:serve", N_("Serve the dashboard and run the scheduler.")),
    "import": ("cli.imports:import_files", N_("Import results or other records from files.")),
    "template": ("cli.template:template", N_("Write an empty xlsx form for a kind of file.")),
    "run": ("cli.jobs:run", N_("Run the jobs now.")),
    "show": ("cli.listings:show", N_("List what the warehouse holds.")),
    "export": ("cli.listings:export", N_("Write a listing to a CSV, xlsx or Parquet file.")),
    "calc": ("cli.calc.group:calc", N_("Calculate from a file, without a warehouse.")),
    "study": ("cli.studies:study", N_("Plan a study, follow it and record decisions.")),
    "campaign": ("cli.campaigns:campaign", N_("Plan the studies of one material together.")),
    "certificate": ("cli.certificates:certificate", N_("Issue, verify or withdraw a certificate.")),
    "report": ("cli.reports:report", N_("Write a report as PDF.")),
    "chart": ("cli.charts:chart", N_("Read a control chart, or set its limits.")),
    "bench": ("cli.bench:bench", N_("Show or choose how the runs of a method are judged.")),
    "incident": ("cli.incidents:incident", N_("Acknowledge or resolve an incident.")),
    "uncertainty": ("cli.uncertainty:uncertainty", N_("Estimate uncertainty, and review a year of control.")),
    "alert": ("cli.alerts:alert", N_("Acknowledge or resolve an alert.")),
    "result": ("cli.results:result", N_("Amend, withdraw or trace stored results.")),
    "name": ("cli.names:name", N_("Rename or merge laboratories, methods and other names.")),
    "scheduler": ("cli.jobs:scheduler", N_("Run the jobs on their schedules, without the dashboard.")),
    "status": ("cli.jobs:status", N_("Exit with 1 if the jobs are stale or failing.")),
    "user": ("cli.users:user", N_("Manage accounts and their roles.")),
    "backup": ("cli.records:backup", N_("Write a consistent copy of the warehouse to a file.")),
    "restore": ("cli.records:restore", N_("Check a backup and restore it.")),
    "verify": ("cli.records:verify", N_("Check the audit chain, and the stored records against it.")),
    "migrate": ("cli.records:migrate", N_("Upgrade an older warehouse, after a backup.")),
    "validate": ("cli.validate:validate", N_("Recompute the published examples on this installation.")),
}


@click.group(
    cls=Group,
    lazy=COMMANDS,
    help=N_("A warehouse of laboratory results: precision, control charts and certification."),
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(__version__, message="labledger %(version)s", help=N_("Show the version and exit."))
def labledger() -> None:
    pass


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit 0: done, whatever the verdict. 1: the work failed, or a verification did. 2: bad input."""
    if arguments is None:
        arguments = sys.argv[1:]
        _collect_less()
    _write_utf8()
    choose_polars()
    translate_click()
    with use_language(_language(arguments)), telling(_say_wait):
        try:
            return labledger.main(arguments, "labledger", standalone_mode=False) or 0
        except click.ClickException as error:
            error.show()
            return 2
        except click.Abort:
            warn(_("Interrupted."))
            return 1
        except Exception as error:
            if wants_traceback(error):
                raise
            warn(describe(error))
            return 2 if isinstance(error, InputError) else 1


def _collect_less() -> None:
    """For a process of our own: a short command would spend long in searching new modules for garbage."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


def _say_wait(what: str) -> None:
    warn(_("{what} Ctrl+C ends the wait.", what=what))


def _language(arguments: Sequence[str]) -> str:
    asked = [os.environ.get("LABLEDGER_LANG", "")[:2].lower()]
    for before, argument in zip(["", *arguments], arguments, strict=False):
        if before == "--lang" or argument.startswith("--lang="):
            asked.append(argument.removeprefix("--lang="))
    return asked[-1] if asked[-1] in LANGUAGES else "en"


def _write_utf8() -> None:
    # Redirected output on Windows defaults to a code page that has no σ or Δ.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
