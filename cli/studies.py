"""`labledger study`: define a study, follow it, and record the experts' decisions."""

import functools
from collections.abc import Callable
from dataclasses import fields
from typing import Any

import click

from cli.calc.verdicts import allowed_error_option, sigma_h_option
from cli.campaign_tables import answer_campaign, is_campaign
from cli.command import Group
from cli.numbers import FLOAT
from cli.options import reason_option
from cli.output import answer, say, warn
from cli.study_plans import PLANNING_COMMANDS, analytes_option, study_argument
from cli.study_tables import print_status, print_study, study_document
from cli.warehouse import open_warehouse
from db import studies
from db.ledger import Warehouse
from labledger.certification import Edition, Variant
from labledger.errors import InputError
from labledger.reporting import Rounding
from labledger.studies import DecisionKind, Definition, Proposal, StudyScheme
from labledger.translations import N_, _

study = Group("study")

_SCHEMES = click.Choice([scheme.value for scheme in StudyScheme])
_CLEARABLE = [field.name for field in fields(Definition) if field.default is None]

_certifying_lab = click.option(
    "--certifying", "certifying_lab", metavar="LAB", help=N_("The certifying laboratory.")
)
_certifying_method = click.option(
    "--certifying-method", metavar="NAME", help=N_("Its method, if it uses several.")
)
_campaign_option = click.option("--campaign", metavar="NAME", help=N_("The campaign that it is part of."))
_SETTINGS = (
    click.option(
        "--unit", metavar="UNIT", help=N_("The unit of the result; by default that of the first result.")
    ),
    _certifying_lab,
    _certifying_method,
    allowed_error_option,
    sigma_h_option,
    click.option(
        "--edition",
        type=click.Choice([one.value for one in Edition]),
        help=N_("The edition of the standard."),
    ),
    click.option(
        "--rounding", type=click.Choice([one.value for one in Rounding]), help=N_("How the error is rounded.")
    ),
    click.option("--homogeneity-study", metavar="STUDY", help=N_("The study that gives σ_h.")),
    click.option("--stability-study", metavar="STUDY", help=N_("The study that gives u_lts.")),
    click.option(
        "--include-stability/--no-include-stability", default=None, help=N_("Add u_lts to the error.")
    ),
    click.option("--shelf-life", type=FLOAT, help=N_("The shelf life, in months.")),
    click.option("--storage-temperature", type=FLOAT, help=N_("The temperature of storage, in °C.")),
    click.option("--transit-days", type=FLOAT, help=N_("The longest transit, in days.")),
    click.option("--allowed-change", type=FLOAT, help=N_("How far the value may change in storage, L.")),
    click.option(
        "--standard", metavar="NAME", help=N_("The measurement standard, for the scheme “standard”.")
    ),
    click.option(
        "--variant",
        type=click.Choice([one.value for one in Variant]),
        help=N_("How the observations are made; by default it follows from their samples."),
    ),
    click.option("--factors", metavar="A,B", help=N_("A precision study's factors, outermost first.")),
    click.option(
        "--confidential/--no-confidential",
        default=None,
        help=N_("Show an analyst other laboratories only as codes."),
    ),
)


def setting_options(function: Callable[..., Any]) -> Callable[..., Any]:
    return functools.reduce(lambda wrapped, option: option(wrapped), reversed(_SETTINGS), function)


def given_options(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


@study.command(help=N_("Define a new study."))
@study_argument
@click.option("--material", required=True, metavar="NAME", help=N_("The material under study."))
@click.option("--analyte", required=True, metavar="NAME", help=N_("The analyte to be measured."))
@click.option("--scheme", required=True, type=_SCHEMES, help=N_("The scheme of the study."))
@setting_options
@_campaign_option
def create(name: str, **options: Any) -> None:
    definition = Definition(name, **given_options(options))
    warehouse = open_warehouse(create=True)
    studies.create_study(warehouse, definition)
    _answer_status(warehouse, name)


@study.command(help=N_("Change a study's settings, on the record."))
@study_argument
@click.option("--scheme", type=_SCHEMES, help=N_("The scheme of the study."))
@setting_options
@_campaign_option
@click.option(
    "--clear", multiple=True, type=click.Choice(_CLEARABLE), metavar="COLUMN", help=N_("Empty this setting.")
)
@reason_option
def amend(name: str, clear: tuple[str, ...], reason: str, **options: Any) -> None:
    warehouse, changes = open_warehouse(), dict.fromkeys(clear) | given_options(options)
    if "campaign" in changes and is_campaign(warehouse, name):
        raise InputError(
            _("Studies join or leave a campaign one by one. `labledger name rename study` renames it.")
        )
    if not studies.amend_study(warehouse, name, changes, reason=reason):
        raise InputError(_("That changes nothing in the study."))
    _answer_status(warehouse, name)


for _command in PLANNING_COMMANDS:
    study.add_command(_command)


@study.command(help=N_("Show a study as it stands now: result, findings, progress, standing and decisions."))
@study_argument
def show(name: str) -> None:
    warehouse = open_warehouse()
    if is_campaign(warehouse, name):
        answer_campaign(warehouse, name)
        return
    with warehouse.read() as connection:
        view = studies.study_view(connection, name)
        standings = studies.participants_standing(connection, name)
    answer(study_document(view, standings), lambda: print_study(view, standings))


@study.command(
    help=N_(
        "Record a decision of the expert group.\n\n"
        "exclude: a laboratory. correct: add an amount to a method's entries. "
        "accept: clear the findings under review. round: set results aside and wait for new ones. "
        "fail: end the study. revoke: take a decision back. coverage: fix k at --amount."
    )
)
@study_argument
@click.argument("kind", type=click.Choice([kind.value for kind in DecisionKind]))
@click.option(
    "--lab", metavar="NAME", help=N_("The laboratory to exclude, or the only one to measure again.")
)
@click.option("--method", metavar="NAME", help=N_("Its method, or the method to correct."))
@click.option(
    "--amount",
    type=FLOAT,
    help=N_("The coverage factor, or the correction; that is by default the one on offer."),
)
@click.option(
    "--finding",
    "findings",
    multiple=True,
    metavar="CODE",
    help=N_("Accept only the findings with this code."),
)
@click.option("--decision", "revokes", type=int, metavar="ID", help=N_("The decision to revoke."))
@analytes_option
@reason_option
def decide(name: str, kind: str, analytes: tuple[str, ...], **options: Any) -> None:
    warehouse, proposal = open_warehouse(), Proposal(kind=DecisionKind(kind), **options)
    if not (analytes or is_campaign(warehouse, name)):
        studies.decide(warehouse, name, proposal)
        _answer_status(warehouse, name)
        return
    outcome = studies.decide_together(warehouse, name, proposal, analytes=analytes)
    warn(_("The decision is recorded for: {studies}.", studies=", ".join(outcome.decided)))
    for line in outcome.refusals:
        warn(line)
    _answer_status(warehouse, name, decided=list(outcome.decided), passed_over=outcome.passed_over)


@study.command(help=N_("Fail a study and start again under a new name, with the same plan and no results."))
@study_argument
@click.argument("new_name", metavar="NEW_STUDY")
@_certifying_lab
@_certifying_method
@reason_option
def restart(name: str, new_name: str, **options: Any) -> None:
    warehouse = open_warehouse()
    studies.start_again(warehouse, name, new_name, **options)
    _answer_status(warehouse, new_name)


def _answer_status(warehouse: Warehouse, name: str, **more: object) -> None:
    if is_campaign(warehouse, name):
        answer_campaign(warehouse, name, **more)
        return
    with warehouse.read() as connection:
        view = studies.study_view(connection, name)

    def readable() -> None:
        say(_("Recorded."))
        print_status(view)

    answer(study_document(view), readable)
