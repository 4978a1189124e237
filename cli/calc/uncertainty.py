"""`labledger calc uncertainty` and `labledger calc detection`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from cli.calc import selection
from cli.command import command
from cli.numbers import FLOAT
from cli.output import answer, facts, print_table, say
from cli.read_options import read_options, read_table
from labledger.calculators import uncertainty as calculator
from labledger.calculators.entries import common_unit
from labledger.calculators.selection import Match, Selection
from labledger.errors import InputError
from labledger.reading import ReadOptions, Row
from labledger.tables.uncertainty import budget_tables, detection_facts, stated
from labledger.translations import N_, _
from labledger.uncertainty import COMPLETENESS_NAMES, Budget

_FILE = click.Path(path_type=Path)

_replicates_option = click.option(
    "--replicates",
    type=click.IntRange(1, 100),
    default=1,
    metavar="N",
    help=N_("A result is the mean of so many replicates; 1 by default."),
)
subtracted_option = click.option(
    "--subtracted",
    type=click.IntRange(0, 100),
    default=0,
    metavar="N",
    help=N_("The mean of so many blanks is subtracted from a result; 0 by default."),
)
u_added_option = click.option(
    "--u-added", type=FLOAT, help=N_("The standard uncertainty of a spike's amount, in %.")
)


@command(
    N_(
        "Estimate measurement uncertainty from control data (Nordtest TR 537).\n\nThe file holds one control "
        "sample's results in the column value. Those of one date and run are replicates."
    )
)
@click.argument("file", type=_FILE, required=False)
@click.option("--reference", type=FLOAT, help=N_("The control sample's certified value."))
@click.option("--reference-uncertainty", type=FLOAT, help=N_("Its expanded uncertainty, with k = 2."))
@_replicates_option
@click.option("--u-rw", type=FLOAT, help=N_("The SD between runs, in place of a control sample's."))
@click.option(
    "--duplicates", type=_FILE, metavar="FILE", help=N_("Routine duplicates: columns sample and value.")
)
@click.option("--rounds", type=_FILE, metavar="FILE", help=N_("Results of proficiency tests, as for import."))
@click.option(
    "--recovery",
    "recoveries",
    type=FLOAT,
    multiple=True,
    help=N_("A spike's recovery, in %. Give one for each."),
)
@u_added_option
@click.option("--absolute", is_flag=True, help=N_("In the unit of the results, not in %."))
@selection.only_option
@read_options
def uncertainty(
    file: Path | None,
    duplicates: Path | None,
    rounds: Path | None,
    absolute: bool,
    only: Sequence[Match],
    read: ReadOptions,
    **given: Any,
) -> None:
    if not (file or duplicates or given["u_rw"]):
        raise InputError(_("Give a file of control results, or --u-rw."))
    controls = _rows(file, Selection(labels=[], only=only, further=calculator.RUN_COLUMNS), read)
    pairs = _rows(
        duplicates, Selection(labels=["sample"], only=only, further=calculator.RUN_COLUMNS), read.lenient()
    )
    tests = read_table(rounds, calculator.ROUND_COLUMNS, read.lenient(), keep_censored=True) if rounds else []
    budget = calculator.calculated_budget(
        controls, relative=not absolute, duplicates=pairs, rounds=tests, **given
    )
    unit = common_unit(controls or pairs or tests)
    answer(budget_document(budget) | {"unit": unit}, lambda: print_budget(budget, unit))


@command(N_("Find the limits of detection and quantification.\n\nThe file holds blanks in the column value."))
@selection.file_argument
@_replicates_option
@subtracted_option
@selection.only_option
@read_options
def detection(file: Path, replicates: int, subtracted: int, only: Sequence[Match], read: ReadOptions) -> None:
    rows = _rows(file, Selection(labels=[], only=only, further=calculator.BLANK_COLUMNS), read)
    limits = calculator.calculated_limits(rows, replicates=replicates, subtracted=subtracted)
    answer(limits, lambda: facts(detection_facts(limits, common_unit(rows))))


def budget_document(budget: Budget) -> dict[str, Any]:
    return vars(budget) | {"notes": [{"code": note.code, "message": note.text} for note in budget.notes]}


def print_budget(budget: Budget, unit: str | None) -> None:
    status = _(COMPLETENESS_NAMES[budget.status])
    say(
        f"U = {stated(budget.expanded, budget.relative, unit)} ({status})"
        if budget.expanded
        else status.capitalize()
    )
    for note in budget.notes:
        say(note.text)
    say()
    for shared in budget_tables(budget, unit):
        print_table(shared)


def _rows(file: Path | None, wanted: Selection, read: ReadOptions) -> list[Row]:
    return wanted.apply(read_table(file, wanted.columns, read, keep_censored=True)) if file else []
