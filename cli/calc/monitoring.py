"""`labledger calc monitoring`."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

import click

from cli.calc import selection
from cli.command import command, invocation
from cli.numbers import DECIMAL, FLOAT
from cli.options import DAY
from cli.output import answer, facts, print_table, say
from cli.read_options import read_options, read_table
from labledger.calculators.after_issue import FURTHER, calculated_monitoring
from labledger.calculators.selection import Match, Selection
from labledger.findings import Finding
from labledger.reading import ReadOptions
from labledger.studies.after_issue import Monitoring, extension_obstacles
from labledger.tables.after_issue import points_table, prospect_sentences, schedule_table, trend_figures
from labledger.translations import N_


@command(
    N_(
        "Check later results against a certified value, and see how long they support it.\n\n"
        "The file has the column value, and may have date, lab, method, unit and error."
    )
)
@selection.file_argument
@click.option("--value", type=DECIMAL, required=True, help=N_("The certified value."))
@click.option("--error", type=DECIMAL, required=True, help=N_("Its error, or expanded uncertainty U."))
@click.option("--unit", metavar="UNIT", help=N_("Their unit; by default that of the results."))
@click.option("--k", type=FLOAT, help=N_("The coverage factor of U; by default 2."))
@click.option("--u-lts", type=FLOAT, help=N_("The instability u_lts that U already holds."))
@click.option(
    "--certified-on",
    type=DAY,
    metavar="DATE",
    help=N_("The day of certification. Results up to it count as the stability study."),
)
@click.option("--valid-to", type=DAY, metavar="DATE", help=N_("The present last day of validity."))
@click.option(
    "--study-months", type=FLOAT, help=N_("The stability study's length, if it is not in the file.")
)
@click.option(
    "--extend-to", type=DAY, metavar="DATE", help=N_("Say what stands in the way of this last day.")
)
@selection.only_option
@selection.exclude_option
@read_options
def monitoring(
    file: Path,
    extend_to: date | None,
    only: Sequence[Match],
    exclude: Sequence[Match],
    read: ReadOptions,
    **certified: Any,
) -> None:
    wanted = Selection(labels=[], only=only, exclude=exclude, further=FURTHER)
    rows = wanted.apply(read_table(file, wanted.columns, read, keep_censored=True))
    invocation().censored = [row for row in rows if row.censored]
    found = calculated_monitoring(rows, **certified)

    def readable() -> None:
        print_monitoring(found, extend_to)
        say("\n".join(prospect_sentences(found, extend_to)))

    answer(monitoring_document(found, extension_obstacles(found, extend_to)), readable)


def monitoring_document(found: Monitoring, obstacles: Sequence[Finding]) -> dict[str, object]:
    inputs = found.inputs
    return {
        **{key: getattr(inputs, key) for key in ("value", "error", "unit", "k", "u_lts")},
        **{key: getattr(found, key) for key in ("points", "trend", "schedule", "allowed_u_lts")},
        "supported_until": found.supported_until,
        "flags": [one.shown() for one in found.flags],
        "obstacles": [one.shown() for one in obstacles],
    }


def print_monitoring(found: Monitoring, extend_to: date | None) -> None:
    print_table(points_table(found))
    facts(trend_figures(found, extend_to))
    print_table(schedule_table(found))
