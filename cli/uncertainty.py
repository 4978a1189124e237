"""`labledger uncertainty`: a method's budget and its signing, the yearly review, and limits of detection."""

from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

import click

from cli.calc.uncertainty import budget_document, print_budget, subtracted_option, u_added_option
from cli.command import Group
from cli.options import DAY, reason_option
from cli.output import answer, facts, print_table, say, warn
from cli.warehouse import open_warehouse, settings
from db import uncertainty as year
from labledger.drafts import replacing
from labledger.errors import InputError
from labledger.names import name_key
from labledger.tables import uncertainty as tables
from labledger.translations import N_, _
from labledger.uncertainty import BudgetSheet, IndicesProposal, LimitsReview
from labledger.uncertainty.review import OUTCOME_NAMES

uncertainty = Group("uncertainty")

_Choice = TypeVar("_Choice")

_to_option = click.option(
    "--to", "last_day", type=DAY, metavar="DATE", help=N_("The last day; by default today.")
)
_material_option = click.option("--material", metavar="NAME", help=N_("Only this material."))


def _names(function: Callable[..., Any]) -> Callable[..., Any]:
    for name in ("analyte", "method", "lab"):
        function = click.argument(name)(function)
    return function


@uncertainty.command(help=N_("The budget of each range over 12 months, and the budgets signed."))
@_names
@_to_option
@u_added_option
def budget(last_day: date | None, u_added: float | None, **names: str) -> None:
    sheets = _sheets(names, last_day, u_added)
    with open_warehouse().read() as connection:
        signings = year.signings_of(connection, sheets[0][0])
    signed = [
        {"number": one.id, "day": one.signed.day, "signer": one.signed.signer, "changed": one.warning}
        | {"expanded": one.signed.sheet.found.budget.expanded}
        for one in signings
    ]

    def readable() -> None:
        for place, (_subject, sheet) in enumerate(sheets, 1):
            facts(tables.sheet_facts(sheet), _("Range {number}", number=place))
            print_budget(sheet.found.budget, sheet.unit)
        print_table(tables.signings_table([(one.id, one.signed, one.warning) for one in signings]))

    answer({"ranges": [_document(sheet) for _subject, sheet in sheets], "signed": signed}, readable)


@uncertainty.command(help=N_("Sign a budget: it is frozen, and gets a number."))
@_names
@click.option("--signer", required=True, metavar="TEXT", help=N_("Who signs it."))
@click.option(
    "--range", "place", type=click.IntRange(1), metavar="N", help=N_("Which range, as `budget` numbers them.")
)
@_to_option
@u_added_option
def sign(signer: str, place: int | None, last_day: date | None, u_added: float | None, **names: str) -> None:
    sheets = _sheets(names, last_day, u_added)
    subject, sheet = _only(sheets[place - 1 : place] if place else sheets, "--range")
    number = year.sign_budget(open_warehouse(), subject, sheet, signer=signer, today=settings().today())
    for note in sheet.found.budget.notes:
        warn(note.text)
    answer(
        {"number": number, **_document(sheet)}, lambda: say(_("Budget {number} is signed.", number=number))
    )


@uncertainty.command(help=N_("Write a signed budget as PDF."))
@click.argument("number", type=int)
@click.option(
    "--out", type=click.Path(path_type=Path), required=True, metavar="FILE.pdf", help=N_("The PDF to write.")
)
def pdf(number: int, out: Path) -> None:
    from jobs.reports.budgets import budget_report

    if out.suffix.lower() != ".pdf":
        raise InputError(_("{file}: a report is written as .pdf.", file=out))
    with replacing(out) as draft, open_warehouse().read() as connection:
        draft.write_bytes(budget_report(connection, number))
    answer({"file": out}, lambda: say(_("The report was written to {file}.", file=out)))


@uncertainty.command(help=N_("Review the charts' limits by F and t, and propose own characteristics."))
@_names
def review(**names: str) -> None:
    reviews, proposals = _reviews(names), _proposals(names)

    def readable() -> None:
        for material, one in reviews:
            say(f"{_('Review of limits')}: {material}")
            say("\n".join([_(OUTCOME_NAMES[one.outcome]), *tables.review_notes(one), ""]))
            print_table(tables.review_table(one))
        for subject, proposal in proposals:
            say(f"{_('Own characteristics')}: {proposal.material}")
            say(proposal.obstacle or _("The laboratory may adopt these characteristics."))
            print_table(tables.indices_table(proposal, subject.unit))
            facts(row for row in tables.indices_facts(proposal) if row[1] is not None)

    limits = [{"material": material, **vars(one)} for material, one in reviews]
    answer({"limits": limits, "characteristics": [one for _subject, one in proposals]}, readable)


@uncertainty.command("adopt-limits", help=N_("Adopt the limits that the review proposes, from today."))
@_names
@_material_option
@click.option("--move-centre", is_flag=True, help=N_("Move the centre too: the shift is explained."))
@reason_option
def adopt_limits(material: str | None, move_centre: bool, reason: str, **names: str) -> None:
    found = _only([one for name, one in _reviews(names) if _is_meant(name, material)], "--material")
    year.adopt_limits(open_warehouse(), found, reason=reason, move_centre=move_centre)
    answer(found, lambda: say(_("The limits are recorded, in force from {day}.", day=found.last_day)))


@uncertainty.command("adopt-characteristics", help=N_("Adopt the own characteristics proposed, from today."))
@_names
@_material_option
@click.option("--protocol", required=True, metavar="TEXT", help=N_("The document that approves them."))
def adopt_characteristics(material: str | None, protocol: str, **names: str) -> None:
    subject, found = _only(
        [pair for pair in _proposals(names) if _is_meant(pair[1].material, material)], "--material"
    )
    year.adopt_indices(open_warehouse(), subject, found, protocol=protocol)
    answer(found, lambda: say(_("The characteristics are in force from {day}.", day=found.last_day)))


@uncertainty.command(help=N_("The limits of detection and quantification, from 12 months of blanks."))
@_names
@_to_option
@subtracted_option
def detection(last_day: date | None, subtracted: int, **names: str) -> None:
    with open_warehouse().read() as connection:
        found = [
            one
            for subject in year.find_subjects(connection, **names)
            for one in year.detection_of(
                connection, subject, last_day or settings().today(), subtracted=subtracted
            )
        ]

    def readable() -> None:
        for one in found:
            facts(
                tables.detection_facts(one.limits, one.unit) if one.limits else [(one.refusal or "", "")],
                one.material,
            )
        if not found:
            say(_("These 12 months have no blanks."))

    answer(found, readable)


def _sheets(
    names: dict[str, str], last_day: date | None, u_added: float | None
) -> list[tuple[year.Subject, BudgetSheet]]:
    with open_warehouse().read() as connection:
        sheets = [
            (subject, sheet)
            for subject in year.find_subjects(connection, **names)
            for sheet in year.budget_sheets(
                connection, subject, last_day or settings().today(), u_added=u_added
            )
        ]
    if not sheets:
        raise InputError(_("These 12 months have no controls, duplicates or spikes."))
    return sheets


def _document(sheet: BudgetSheet) -> dict[str, Any]:
    about = {name: getattr(sheet, name) for name in ("lab", "method", "analyte", "unit", "previous")}
    frame = {name: one for name, one in vars(sheet.found).items() if name not in ("subject", "budget")}
    return about | frame | budget_document(sheet.found.budget)


def _reviews(names: dict[str, str]) -> list[tuple[str, LimitsReview]]:
    with open_warehouse().read() as connection:
        return [
            (subject.materials[one.series_id], one)
            for subject in year.find_subjects(connection, **names)
            for one in year.limits_reviews(connection, list(subject.materials), settings().today())
        ]


def _proposals(names: dict[str, str]) -> list[tuple[year.Subject, IndicesProposal]]:
    with open_warehouse().read() as connection:
        return [
            (subject, one)
            for subject in year.find_subjects(connection, **names)
            for one in year.indices_proposals(connection, subject, settings().today())
        ]


def _is_meant(name: str, asked: str | None) -> bool:
    return asked is None or name_key(name) == name_key(asked)


def _only(choices: Sequence[_Choice], option: str) -> _Choice:
    if not choices:
        raise InputError(_("Nothing in these 12 months matches."))
    if len(choices) > 1:
        raise InputError(
            _("There are several ({n}): choose one with {option}.", n=len(choices), option=option)
        )
    return choices[0]
