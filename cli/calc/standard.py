"""`labledger calc standard`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from cli.calc import selection, verdicts
from cli.calc.rounding import rounding_option
from cli.command import command, invocation
from cli.numbers import FLOAT
from cli.output import answer, facts, findings, print_table, table
from cli.read_options import read_options
from labledger.calculators.censoring import with_censored
from labledger.calculators.entries import common_unit
from labledger.calculators.selection import Match, refuse_mixture
from labledger.certification import (
    VARIANT_NAMES,
    Observation,
    ObservationPlan,
    SamplePlan,
    StandardCertification,
    Variant,
    certify_by_standard,
    plan_observations,
    plan_samples,
)
from labledger.errors import InputError
from labledger.reading import ReadOptions, factor
from labledger.tables.certification import samples_table, standard_steps
from labledger.tables.findings import criteria_table
from labledger.translations import N_, _


@command(
    N_(
        "Certify against a measurement standard (RMG 53).\n\n"
        "The file has the columns sample and value. "
        "Without a file, plan the observations from --theta, --sd and --allowed-error."
    )
)
@click.argument("file", type=click.Path(path_type=Path), required=False)
@click.option(
    "--theta", type=FLOAT, required=True, help=N_("The standard's systematic bound Θ, or its limit Δ_s.")
)
@click.option("--sd", type=FLOAT, help=N_("The standard's random SD, S."))
@click.option(
    "--variant",
    type=click.Choice([one.value for one in Variant]),
    default=Variant.JOINT.value,
    help=N_("How the observations were made: joint (4.2, the default), or a variant of 4.1."),
)
@verdicts.sigma_h_option
@verdicts.u_lts_option
@verdicts.allowed_error_option
@rounding_option
@selection.only_option
@selection.exclude_option
@read_options
def standard(
    file: Path | None, only: Sequence[Match], exclude: Sequence[Match], read: ReadOptions, **options: Any
) -> None:
    if file is None:
        _plan(options["theta"], options["sd"], options["allowed_error"], options["sigma_h"] or 0)
        return
    labels = ["sample"] if options["variant"] == Variant.JOINT else []
    further = [factor("sample", required=False)]
    rows = selection.selected_rows(file, read, labels=labels, only=only, exclude=exclude, further=further)
    refuse_mixture(rows)
    observations = [Observation(row.optional_text("sample") or "", row.number("value")) for row in rows]
    result, unit = certify_by_standard(observations, **options), common_unit(rows)
    if any(finding.code == "sd_missing" for finding in result.findings):
        raise InputError(_("The variant {variant} needs --sd.", variant=options["variant"]))
    verdicts.refuse_incomplete(file, result.findings)
    result = with_censored(result, rows, invocation().censored or ())
    answer(
        verdicts.document_of(result, variant=result.inputs.variant, unit=unit),
        lambda: print_standard(result, unit),
    )


def print_standard(result: StandardCertification, unit: str | None) -> None:
    verdicts.print_result(result, _(VARIANT_NAMES[result.inputs.variant]), unit)
    findings(result.findings)
    print_table(samples_table(result))
    facts(standard_steps(result))
    print_table(criteria_table(result.criteria))


def _plan(theta: float, sd: float | None, allowed_error: float | None, sigma_h: float) -> None:
    if sd is None or allowed_error is None:
        raise InputError(_("Give a file of observations, or --sd and --allowed-error to plan them."))
    value_only = plan_observations(theta=theta, sd=sd, allowed_error=allowed_error, sigma_h=sigma_h)
    joint = plan_samples(theta=theta, sd=sd, allowed_error=allowed_error)
    document = verdicts.document_of(value_only, beta=joint.beta, designs=joint.designs)
    answer(document, lambda: _print_plan(value_only, joint))


def _print_plan(value_only: ObservationPlan, joint: SamplePlan) -> None:
    facts(
        [
            (_("Observations, J"), value_only.observations),
            ("D", value_only.margin),
            ("ξ = Θ / D", value_only.xi),
            ("η = S / D", value_only.eta),
        ],
        _("The value only (4.1)"),
    )
    table(
        [_("Observations, J"), _("Samples, N")],
        [(design.observations, design.samples) for design in joint.designs],
        _("Value and homogeneity together (4.2), for β = {beta}", beta=joint.beta),
    )
    print_table(criteria_table(value_only.criteria))
    findings(value_only.findings)
