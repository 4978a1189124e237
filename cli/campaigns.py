"""`labledger campaign`: plan the studies of a material together, follow them, and copy the plan."""

from pathlib import Path
from typing import Any

import click

from cli.campaign_tables import answer_campaign
from cli.command import Group
from cli.output import warn
from cli.read_options import read_options
from cli.studies import given_options, setting_options
from cli.warehouse import open_warehouse
from db import studies
from labledger.calculators.campaign import read_analytes
from labledger.reading import ReadOptions
from labledger.studies import Purpose, StudyScheme
from labledger.translations import N_, _

campaign = Group("campaign")

_campaign_argument = click.argument("name", metavar="CAMPAIGN")


@campaign.command(
    help=N_(
        "Create a campaign, or add and change its analytes.\n\n"
        "FILE has a row for each analyte, and may give unit, scheme, certifying_lab, certifying_method, "
        "allowed_error and sigma_h. The options serve where it says nothing. "
        "The `study` commands then take the campaign's name."
    )
)
@_campaign_argument
@click.argument("file", required=False, type=click.Path(dir_okay=False, path_type=Path))
@click.option("--material", metavar="NAME", help=N_("The material under study."))
@click.option("--analyte", "analytes", multiple=True, metavar="NAME", help=N_("The analyte to be measured."))
@click.option(
    "--scheme",
    type=click.Choice([one.value for one in StudyScheme if one.certifies]),
    help=N_("The scheme: by default the campaign's, or pooled. mean-of-means needs no attested error."),
)
@click.option("--homogeneity", is_flag=True, help=N_("A homogeneity study for each analyte"))
@click.option("--stability", is_flag=True, help=N_("A stability study for each analyte"))
@setting_options
@click.option("--reason", metavar="TEXT", help=N_("Why: it is kept with the change."))
@read_options
def plan(
    name: str,
    file: Path | None,
    material: str | None,
    analytes: tuple[str, ...],
    reason: str | None,
    read: ReadOptions,
    **options: Any,
) -> None:
    supporting = [one for one in (Purpose.HOMOGENEITY, Purpose.STABILITY) if options.pop(one.value)]
    lines = [*(read_analytes(file, options=read) if file else ()), *({"analyte": one} for one in analytes)]
    warehouse = open_warehouse(create=True)
    planned = studies.plan_campaign(
        warehouse,
        name,
        [given_options(options) | line for line in lines],
        material_name=material,
        supporting=supporting,
        reason=reason,
    )
    warn(planned.message)
    answer_campaign(warehouse, name)


@campaign.command(help=N_("Show analytes by laboratories, with each value, status and next step."))
@_campaign_argument
def show(name: str) -> None:
    answer_campaign(open_warehouse(), name)


@campaign.command(help=N_("Copy the whole plan for the next batch."))
@_campaign_argument
@click.argument("new_name", metavar="NEW_CAMPAIGN")
@click.option("--material", required=True, metavar="NAME", help=N_("Material of the new batch"))
def copy(name: str, new_name: str, material: str) -> None:
    warehouse = open_warehouse()
    studies.copy_campaign(warehouse, name, new_name, material)
    warn(_("The copy takes the whole plan, but no result, decision or σ_h."))
    answer_campaign(warehouse, new_name)
