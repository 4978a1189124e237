"""`labledger report`: the calculation report, the test programme, and a laboratory's reports."""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any

import click

from cli.command import Group
from cli.options import DAY
from cli.output import answer, say
from cli.warehouse import open_warehouse, settings
from labledger.drafts import replacing
from labledger.errors import InputError
from labledger.translations import N_, _

report = Group("report")

_out_option = click.option(
    "--out", type=click.Path(path_type=Path), required=True, metavar="FILE.pdf", help=N_("The PDF to write.")
)
_method_option = click.option("--method", metavar="NAME", help=N_("Only this method."))
_analyte_option = click.option("--analyte", metavar="NAME", help=N_("Only this analyte."))
_from_option = click.option(
    "--from",
    "first_day",
    type=DAY,
    metavar="DATE",
    help=N_("The first day; by default a year before the last."),
)
_to_option = click.option(
    "--to", "last_day", type=DAY, metavar="DATE", help=N_("The last day; by default today.")
)


@report.command(help=N_("A study's calculation: tables, formulas, plots, findings and sources."))
@click.argument("study", required=False)
@click.option(
    "--certificate",
    metavar="NUMBER",
    help=N_("In place of a study: the calculation that this certificate froze."),
)
@_out_option
def calculation(study: str | None, certificate: str | None, out: Path) -> None:
    from jobs.reports import calculation_report, certificate_report

    if study and not certificate:
        _write(out, calculation_report, study)
    elif certificate and not study:
        _write(out, certificate_report, certificate)
    else:
        raise InputError(_("Name either a study or --certificate."))


@report.command(help=N_("A study's test programme, for the laboratories."))
@click.argument("study")
@_out_option
def programme(study: str, out: Path) -> None:
    from jobs.reports import programme_report

    _write(out, programme_report, study)


@report.command(help=N_("A laboratory's precision over a period, against its attestations."))
@click.argument("lab")
@_method_option
@click.option("--material", metavar="NAME", help=N_("Only this material."))
@_analyte_option
@_from_option
@_to_option
@_out_option
def precision(lab: str, out: Path, **narrowing: Any) -> None:
    from jobs.reports import precision_report

    _write(out, precision_report, lab, **narrowing)


@report.command(help=N_("A laboratory's standing, bias and scores over a period."))
@click.argument("lab")
@_method_option
@_analyte_option
@_from_option
@_to_option
@_out_option
def performance(lab: str, out: Path, **narrowing: Any) -> None:
    from jobs.reports import performance_report

    _write(out, performance_report, lab, **narrowing)


@report.command(help=N_("A laboratory's control over a period: charts, journal, incidents and precision."))
@click.argument("lab")
@_method_option
@click.option(
    "--from", "first_day", type=DAY, metavar="DATE", help=N_("The first day. With no dates, last month.")
)
@_to_option
@_out_option
@click.option(
    "--journal",
    type=click.Path(path_type=Path),
    metavar="FILE.xlsx",
    help=N_("Also write the journal of runs."),
)
def control(lab: str, out: Path, journal: Path | None, **narrowing: Any) -> None:
    from jobs.reports import control_report, write_journal

    def both(connection: Any, name: str, **options: Any) -> bytes:
        made = control_report(connection, name, **options)
        if journal:
            write_journal(connection, name, journal, **options)
        return made

    _write(out, both, lab, **narrowing)


@report.command(help=N_("Record that you have reviewed a laboratory's period; a later change is then shown."))
@click.argument("lab")
@click.option(
    "--from", "first_day", type=DAY, metavar="DATE", required=True, help=N_("The first day reviewed.")
)
@click.option("--to", "last_day", type=DAY, metavar="DATE", required=True, help=N_("The last day reviewed."))
@click.option("--note", metavar="TEXT", help=N_("Your conclusion: it is printed in the report."))
def review(lab: str, first_day: date, last_day: date, note: str | None) -> None:
    from db.bench import record_review

    recorded = record_review(open_warehouse(), lab, first_day, last_day, note=note)
    answer(recorded, lambda: say(_("The review is on record.")))


def _write(out: Path, make: Callable[..., bytes], name: str, **options: Any) -> None:
    if out.suffix.lower() != ".pdf":
        raise InputError(_("{file}: a report is written as .pdf.", file=out))
    with replacing(out) as draft, open_warehouse().read() as connection:
        draft.write_bytes(make(connection, name, today=settings().today(), **options))
    answer({"file": out}, lambda: say(_("The report was written to {file}.", file=out)))
