"""The `study` commands that plan: candidates, participants, experts, the programme and the forms."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import click

from cli.calc.plan import print_plan
from cli.calc.verdicts import allowed_error_option, document_of, sigma_h_option
from cli.campaign_tables import answer_campaign, is_campaign
from cli.command import Command
from cli.numbers import FLOAT
from cli.options import overwrite_option
from cli.output import answer, facts, print_table, say, table, warn
from cli.study_tables import print_programme, standing_document
from cli.warehouse import open_warehouse
from db import studies
from db.ledger import Warehouse
from db.studies import Ranking, rank_candidates, result_forms
from labledger.errors import InputError
from labledger.monitoring import GRADE_NAMES
from labledger.studies import PURPOSE_NAMES, SCHEME_NAMES
from labledger.tables.studies import progress_table
from labledger.translations import N_, _
from labledger.writing import write_campaign_form, write_result_form

study_argument = click.argument("name", metavar="STUDY")
analytes_option = click.option(
    "--analyte", "analytes", multiple=True, metavar="NAME", help=N_("In a campaign, only for this analyte.")
)

_LONGEST_FILE_STEM = 80


@click.command(
    cls=Command, help=N_("Rank the attested laboratories, predict their errors and advise a scheme.")
)
@click.option("--analyte", required=True, metavar="NAME", help=N_("The analyte to be measured."))
@click.option("--level", type=FLOAT, help=N_("The expected value. Ranges and relative attestations need it."))
@click.option("--unit", metavar="UNIT", help=N_("The unit of the level and of the errors."))
@click.option(
    "--replicates", type=int, metavar="N", help=N_("Replicates for each laboratory; 15 by default.")
)
@click.option(
    "--laboratories",
    type=click.IntRange(1),
    metavar="N",
    help=N_("How many are to take part, attested or not."),
)
@allowed_error_option
@sigma_h_option
def plan(analyte: str, **options: Any) -> None:
    with open_warehouse().read() as connection:
        ranking = rank_candidates(connection, analyte, **options)
    candidates = [
        standing_document(one.standing) | {"advised": one.advised, "prediction": one.prediction}
        for one in ranking.candidates
    ]
    document = {
        "unit": ranking.unit,
        "candidates": candidates,
        "plan": ranking.plan and document_of(ranking.plan),
        "suits": ranking.suits and {"scheme": ranking.suits.scheme, "reason": ranking.suits.reason},
    }
    answer(document, lambda: _print_ranking(ranking))


def _print_ranking(ranking: Ranking) -> None:
    headers = [_("Laboratory"), _("Method"), _("Advised"), _("Expected error"), _("Standing"), _("Why")]
    rows = [
        (
            one.standing.lab,
            one.standing.method,
            one.advised,
            one.prediction and one.prediction.error,
            _(GRADE_NAMES[one.standing.grade]),
            " ".join(one.standing.reasons),
        )
        for one in ranking.candidates
    ]
    if rows:
        table(headers, rows)
    if ranking.plan:
        print_plan(ranking.plan)
        return
    if suits := ranking.suits:
        facts(
            [
                (_("Advised scheme"), f"{_(SCHEME_NAMES[suits.scheme])} ({suits.scheme})"),
                (_("Why"), suits.reason),
            ]
        )
    if rows:
        say(_("No laboratory can be advised: that takes an attested σ_r and θ, or an attested error."))
        say(_("If the attestations have ranges or are relative, give --level."))


@click.command(cls=Command, help=N_("Add a laboratory to the plan, or stop waiting for one."))
@study_argument
@click.argument("lab")
@click.option("--method", metavar="NAME", help=N_("The method that it uses."))
@click.option("--certifying", is_flag=True, help=N_("Make it the certifying laboratory."))
@click.option("--remove", is_flag=True, help=N_("Take it out of the plan. This needs --reason."))
@click.option("--reason", metavar="TEXT", default="", help=N_("Why: it is kept with the change."))
@analytes_option
def participant(
    name: str,
    lab: str,
    method: str | None,
    certifying: bool,
    remove: bool,
    reason: str,
    analytes: tuple[str, ...],
) -> None:
    warehouse = open_warehouse()
    if remove:
        studies.remove_participant(warehouse, name, lab, method, reason=reason, analytes=analytes)
    else:
        for new in studies.add_participant(
            warehouse, name, lab, method or "", certifying=certifying, analytes=analytes
        ):
            doubt = f" {_('Did you mean “{name}”?', name=new.near)}" if new.near else ""
            warn(_("The name “{name}” is new to the warehouse.", name=new.name) + doubt)
    if is_campaign(warehouse, name):
        answer_campaign(warehouse, name)
        return
    evaluation = _view(warehouse, name).evaluation
    answer(evaluation.progress, lambda: print_table(progress_table(evaluation)))


@click.command(cls=Command, help=N_("Add a member to the expert group, or remove one."))
@study_argument
@click.argument("person")
@click.option("--position", metavar="TEXT", help=N_("The member's position or part in the group."))
@click.option("--remove", is_flag=True, help=N_("Remove the member."))
def expert(name: str, person: str, position: str | None, remove: bool) -> None:
    warehouse = open_warehouse()
    if remove:
        studies.remove_expert(warehouse, name, person)
    else:
        studies.add_expert(warehouse, name, person, position=position)
    _answer_programme(warehouse, name)


@click.command(cls=Command, help=N_("Show the test programme (5.2.2), or set its fields."))
@study_argument
@click.option("--order", "expert_order", metavar="TEXT", help=N_("The order that names the expert group."))
@click.option("--producer", metavar="TEXT", help=N_("The producer of the material."))
@click.option("--responsible", metavar="TEXT", help=N_("The people responsible."))
@click.option("--statistician", metavar="TEXT", help=N_("The person responsible for the statistics."))
@click.option("--aim", metavar="TEXT", help=N_("The aim of the study."))
@click.option("--samples", metavar="TEXT", help=N_("The samples that are sent out."))
@click.option("--calendar", metavar="TEXT", help=N_("The dates of the work."))
@click.option("--reporting", metavar="TEXT", help=N_("What to report: digits, calibration and format."))
@click.option(
    "--control-material", metavar="NAME", help=N_("A certified material to measure once in each run.")
)
@click.option("--runs", type=int, metavar="N", help=N_("Runs; 3 by default."))
@click.option("--portions", type=int, metavar="N", help=N_("Portions in a run; 5 by default."))
@click.option("--blanks", type=int, metavar="N", help=N_("Blanks in a run; 3 by default."))
def programme(name: str, **options: Any) -> None:
    warehouse = open_warehouse()
    if given := {field: text for field, text in options.items() if text is not None}:
        studies.set_programme(warehouse, name, **given)
    _answer_programme(warehouse, name)


@click.command(cls=Command, help=N_("Write each planned participant's xlsx result form into a folder."))
@study_argument
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@overwrite_option
def forms(name: str, folder: Path, overwrite: bool) -> None:
    found = _forms(open_warehouse(), name)
    paths = [folder / _file_name(place, one.stem) for place, one in enumerate(found, 1)]
    # A file there may be a form that somebody has already filled in.
    for path in paths:
        if path.exists() and not overwrite:
            raise InputError(_("{file} exists already. Give --overwrite to replace it.", file=path))
    folder.mkdir(parents=True, exist_ok=True)
    for path, form in zip(paths, found, strict=True):
        form.write(path)
    if found and not found[0].has_control:
        warn(_("The forms have no control portion: `study programme --control-material` adds one."))
    written = [
        {"lab": form.lab, "method": form.method, "file": path}
        for path, form in zip(paths, found, strict=True)
    ]
    answer(
        written,
        lambda: table([_("Laboratory"), _("Method"), _("File")], [list(one.values()) for one in written]),
    )


class _Form(NamedTuple):
    lab: str
    method: str
    stem: str
    has_control: bool
    write: Callable[[Path], None]


def _forms(warehouse: Warehouse, name: str) -> list[_Form]:
    of_campaign = is_campaign(warehouse, name)
    with warehouse.read() as connection:
        if not of_campaign:
            return [
                _Form(
                    one.lab,
                    one.method,
                    f"{one.lab} {one.method}",
                    bool(one.control_material),
                    partial(write_result_form, form=one),
                )
                for one in result_forms(connection, name)
            ]
        found = studies.campaign_forms(connection, name)
    if not found:
        raise InputError(_("The study has no planned participants yet."))
    return [
        _Form(
            one.lab,
            ", ".join(sheet.method for sheet in one.sheets),
            f"{one.lab} {_(PURPOSE_NAMES[one.purpose])}",
            bool(one.control_material),
            partial(write_campaign_form, form=one),
        )
        for one in found
    ]


def _file_name(place: int, words: str) -> str:
    """The number keeps apart names that differ only in signs which a file's name may not hold."""
    stem = re.sub(r"\W+", "-", words).strip("-")[:_LONGEST_FILE_STEM]
    return f"{place:02}-{stem}.xlsx"


def _view(warehouse: Warehouse, name: str) -> studies.StudyView:
    with warehouse.read() as connection:
        return studies.study_view(connection, studies.studies_named(connection, name)[0].name)


def _answer_programme(warehouse: Warehouse, name: str) -> None:
    found = _view(warehouse, name).programme
    answer(found, lambda: print_programme(found))


PLANNING_COMMANDS = (plan, participant, expert, programme, forms)
