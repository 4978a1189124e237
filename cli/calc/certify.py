"""`labledger calc certify`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from cli.calc import selection, verdicts
from cli.calc.certify_tables import print_certification
from cli.calc.rounding import rounding_option
from cli.command import command, invocation
from cli.numbers import FLOAT
from cli.output import answer
from cli.read_options import read_options
from labledger import certification
from labledger.calculators.censoring import with_censored
from labledger.calculators.entries import ENTRY_COLUMNS, ENTRY_SUBJECT, common_unit, entries_for
from labledger.calculators.selection import Match, refuse_mixture
from labledger.certification import Certification, Correction, Edition, Role, Scheme, Source
from labledger.errors import InputError
from labledger.names import Spellings
from labledger.reading import ReadOptions
from labledger.translations import N_


@command(
    N_(
        "Certify a value from one or several laboratories.\n\n"
        "The file has the columns lab, method and value, with error for a finished figure or theta for "
        "replicates. The scheme mean-of-means needs neither."
    )
)
@selection.file_argument
@click.option(
    "--scheme",
    type=click.Choice([one.value for one in Scheme]),
    required=True,
    help=N_(
        "One laboratory; one confirmed by others; several pooled; or, with a budget, the mean of "
        "their means or their consensus."
    ),
)
@click.option("--certifying", metavar="LAB", help=N_("The certifying laboratory."))
@click.option("--certifying-method", metavar="METHOD", help=N_("Its method, if it used several."))
@click.option(
    "--edition",
    type=click.Choice([one.value for one in Edition]),
    default=Edition.GOST_R_2024.value,
    help=N_("The edition of the standard; gost-r-2024 by default."),
)
@click.option("--theta", type=FLOAT, help=N_("The θ of every entry that has none in the file."))
@click.option(
    "--correct",
    type=(str, FLOAT),
    metavar="METHOD AMOUNT",
    multiple=True,
    help=N_("Add a correction to a method's entries before pooling."),
)
@verdicts.sigma_h_option
@verdicts.u_lts_option
@click.option("--u-sts", type=FLOAT, help=N_("A standard uncertainty from transport, for the budget."))
@click.option("--df-h", type=FLOAT, help=N_("The degrees of freedom of --sigma-h; infinite by default."))
@click.option("--df-lts", type=FLOAT, help=N_("Those of --u-lts."))
@click.option("--df-sts", type=FLOAT, help=N_("Those of --u-sts."))
@click.option(
    "--fixed-k",
    "coverage_factor",
    type=FLOAT,
    help=N_("The budget's coverage factor, in place of that from the degrees of freedom."),
)
@verdicts.allowed_error_option
@rounding_option
@selection.only_option
@selection.exclude_option
@read_options
def certify(
    file: Path,
    scheme: str,
    certifying: str | None,
    certifying_method: str | None,
    theta: float | None,
    correct: Sequence[tuple[str, float]],
    only: Sequence[Match],
    exclude: Sequence[Match],
    read: ReadOptions,
    **options: Any,
) -> None:
    labels = [] if scheme == Scheme.SINGLE else ["lab"]
    rows = selection.selected_rows(
        file, read, labels=labels, only=only, exclude=exclude, further=ENTRY_COLUMNS
    )
    refuse_mixture(rows, ENTRY_SUBJECT)
    entries = entries_for(scheme, rows, theta)
    labs, methods = Spellings(entry.lab for entry in entries), Spellings(entry.method for entry in entries)
    result = certification.certify(
        entries,
        scheme,
        certifying_lab=certifying and labs.of(certifying),
        certifying_method=certifying_method and methods.of(certifying_method),
        corrections=[Correction(methods.of(method), amount) for method, amount in correct],
        **options,
    )
    _refuse_unsettled(file, result)
    result = with_censored(result, rows, invocation().censored or ())
    unit = common_unit(rows)
    edition = None if result.budget else result.inputs.edition
    document = verdicts.document_of(
        result, scheme=scheme, edition=edition, unit=unit, statistics=_statistics(result)
    )
    del document["pooling"], document["confirmation"]
    answer(document, lambda: print_certification(result, unit))


def _refuse_unsettled(file: Path, result: Certification) -> None:
    for finding in result.findings:
        if finding.code == "certifying_not_named":
            option = "--certifying-method" if "methods" in finding.details else "--certifying"
            raise InputError(f"{option}: {finding.message}")
        if finding.code == "decision_not_applied":
            raise InputError(f"--correct: {finding.message}")
    verdicts.refuse_incomplete(file, result.findings)


def _statistics(result: Certification) -> object:
    if (budget := result.budget) and (checks := result.cross_checks):
        consensus = result.inputs.scheme is Scheme.CONSENSUS
        spread = {"tau": checks.mandel_paule.tau} if consensus else {"sd": checks.plain_mean.sd}
        u_char = budget.term(Source.CHARACTERISATION).u
        return {
            "count": checks.count,
            **spread,
            "u_char": u_char,
            "u": budget.u,
            "df": budget.df,
            "k": budget.k,
        }
    series = (entry.series for entry in result.entries if entry.role is Role.CERTIFYING)
    return result.pooling or result.confirmation or next(series) or {}
