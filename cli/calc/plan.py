"""`labledger calc plan`."""

from pathlib import Path
from typing import Any

import click

from cli.calc import selection, verdicts
from cli.command import command
from cli.output import answer, facts, findings, print_table
from cli.read_options import read_options, read_table
from labledger import certification
from labledger.calculators.entries import CANDIDATE_COLUMNS, candidates_of
from labledger.certification import Plan
from labledger.reading import ReadOptions
from labledger.tables import plans
from labledger.translations import N_


@command(
    N_(
        "Predict the error of each scheme, and advise one.\n\n"
        "The file has a row for each candidate: lab, method, repeatability_sd and theta, or an error that is "
        "known. A column primary marks a primary method."
    )
)
@selection.file_argument
@click.option(
    "--replicates",
    type=int,
    help=N_("Replicates for each candidate that has no number of its own; 15 by default."),
)
@click.option("--not-attested", is_flag=True, help=N_("The candidates' figures are estimates, not attested."))
@verdicts.allowed_error_option
@verdicts.sigma_h_option
@read_options
def plan(file: Path, not_attested: bool, read: ReadOptions, **options: Any) -> None:
    rows = read_table(file, CANDIDATE_COLUMNS, read)
    result = certification.plan(candidates_of(rows), errors_attested=not not_attested, **options)
    suits = result.suits and {**vars(result.suits), "reason": result.suits.reason}
    answer(verdicts.document_of(result, suits=suits), lambda: print_plan(result))


def print_plan(result: Plan) -> None:
    facts(plans.advice(result))
    print_table(plans.schemes_table(result))
    print_table(plans.predictions_table(result))
    findings(result.findings)
