"""The options and the output that the certification calculators share."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from cli.numbers import FLOAT
from cli.output import facts, say
from labledger.certification import OUTCOME_NAMES, Certification, StandardCertification
from labledger.errors import InputError
from labledger.findings import STATUS_NAMES, Finding, Severity
from labledger.tables.certification import coverage_text
from labledger.translations import N_, _

sigma_h_option = click.option("--sigma-h", type=FLOAT, help=N_("The SD from inhomogeneity, σ_h."))
u_lts_option = click.option(
    "--u-lts", type=FLOAT, help=N_("A standard uncertainty from instability, to add to the error.")
)
allowed_error_option = click.option(
    "--allowed-error", type=FLOAT, help=N_("The error that the material's specification allows.")
)


def refuse_incomplete(file: Path, found: Sequence[Finding]) -> None:
    """A warehouse would wait for more results. A calculator has all that it will get."""
    if causes := [finding.message for finding in found if finding.severity is Severity.COLLECTING]:
        raise InputError("\n".join(f"{file.name}: {cause}" for cause in causes))


def document_of(result: Any, **replaced: object) -> dict[str, object]:
    """A result's fields for `--json`, with its texts in the user's language and without its inputs."""
    document = {name: figure for name, figure in vars(result).items() if name != "inputs"}
    document["findings"] = [finding.shown() for finding in result.findings]
    if "criteria" in document:
        document["criteria"] = [criterion.shown() for criterion in result.criteria]
    if document.get("statement"):
        document["statement"] = result.statement.shown()
    return document | replaced


def print_result(result: Certification | StandardCertification, scheme: str, unit: str | None) -> None:
    if result.statement and result.outcome:
        budget = result.budget if isinstance(result, Certification) else None
        say(f"{result.statement.text(unit)}  ({coverage_text(budget)})")
        say()
        facts(
            [
                (_("Scheme"), scheme),
                (_("Outcome"), _(OUTCOME_NAMES[result.outcome])),
                (_("Status"), _(STATUS_NAMES[result.status])),
            ]
        )
