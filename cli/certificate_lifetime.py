"""`labledger certificate monitoring` and `extend`."""

from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

import click

from cli.calc.monitoring import monitoring_document, print_monitoring
from cli.certificates import perform, signing_options
from cli.command import command
from cli.options import DAY, reason_option
from cli.output import answer, print_table, say
from cli.warehouse import open_warehouse
from db import certificates
from labledger.errors import InputError
from labledger.names import analyte_key
from labledger.studies.extending import Lifetime
from labledger.tables.after_issue import schedule_table, standing_sentences, values_table
from labledger.translations import N_, _

_name_argument = click.argument("name", metavar="NUMBER|CAMPAIGN|STUDY")


@command(
    N_(
        "Show a certificate's monitoring, and until when the data allow an extension.\n\n"
        "Monitoring results are imported as any control results on the material, with no study."
    )
)
@_name_argument
@click.option("--analyte", metavar="NAME", help=N_("Show this analyte's points and trend."))
@click.option(
    "--extend-to", type=DAY, metavar="DATE", help=N_("Say what stands in the way of this last day.")
)
def monitoring(name: str, analyte: str | None, extend_to: date | None) -> None:
    with open_warehouse().read() as connection:
        found = certificates.lifetime_of(connection, name)
    shown = [one for one in found.values if not analyte or analyte_key(one.analyte) == analyte_key(analyte)]
    if not shown:
        raise InputError(_("There is no study of {analyte} here.", analyte=analyte))
    document = {
        **{key: getattr(found, key) for key in ("number", "valid_to", "next_due", "extendable_until")},
        **{key: getattr(found, key) for key in ("judged", "failing", "by_chance")},
        "values": [
            {"analyte": one.analyte, **monitoring_document(one.monitoring, one.obstacles(extend_to))}
            | {"supported_until": one.supported_until}
            for one in shown
        ],
    }

    def readable() -> None:
        say(_("Certificate {number}, valid until {day}.", number=found.number, day=found.valid_to))
        say("\n".join([*standing_sentences(found), ""]))
        if shown[1:]:
            print_table(values_table(found))
            print_table(schedule_table(*(one.monitoring for one in found.values)))
        else:
            print_monitoring(shown[0].monitoring, extend_to)
        _print_prospect(found, extend_to)

    answer(document, readable)


def _print_prospect(found: Lifetime, extend_to: date | None) -> None:
    say("\n".join([found.verdict, *found.obstacles(extend_to)]))


@command()
@_name_argument
@click.option("--valid-to", type=DAY, metavar="DATE", required=True, help=N_("The new last day of validity."))
@reason_option
@signing_options
def extend(name: str, out: tuple[Path, ...], label: Path | None, **options: Any) -> None:
    perform(partial(certificates.extend, name=name, **options), out, label, draft=options["draft"])
