"""`labledger calc screen`."""

from collections.abc import Sequence
from pathlib import Path

import click

from cli.calc import selection
from cli.command import command
from cli.output import answer, findings, print_table, table
from cli.read_options import read_options
from labledger import precision
from labledger.calculators.selection import Match
from labledger.precision import Screening
from labledger.reading import ReadOptions
from labledger.tables.precision import cells_table, screening_table
from labledger.translations import N_, _


@command()
@selection.file_argument
@click.option(
    "--group", metavar="COLUMN", default="lab", help=N_("The column that names the groups; lab by default.")
)
@selection.by_option
@selection.only_option
@selection.exclude_option
@read_options
def screen(
    file: Path, group: str, by: str | None, only: Sequence[Match], exclude: Sequence[Match], read: ReadOptions
) -> None:
    rows = selection.selected_rows(file, read, labels=[group, by], only=only, exclude=exclude)
    results = {
        label: precision.screen(
            [row.number("value") for row in members], [row.text(group) for row in members]
        )
        for label, members in selection.data_sets(rows, by, apart_from=[group]).items()
    }

    def readable() -> None:
        for label, screening in results.items():
            _print(screening, group, by and f"{by}: {label}")

    document = [
        {"by": label, **vars(screening), "findings": [finding.shown() for finding in screening.findings]}
        for label, screening in results.items()
    ]
    answer(document, readable, by=by)


def _print(screening: Screening, group: str, title: str | None) -> None:
    print_table(cells_table(screening, group), title)
    indicators = (("|h|", screening.h_critical), ("k", screening.k_critical))
    if rows := [(name, critical.straggler, critical.outlier) for name, critical in indicators if critical]:
        table([_("Mandel's statistic"), _("Critical, 5 %"), _("Critical, 1 %")], rows)
    print_table(screening_table(screening))
    findings(screening.findings)
