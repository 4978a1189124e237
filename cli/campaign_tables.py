"""A campaign as tables for a person, and as JSON."""

from cli.calc.stability import print_analytes
from cli.output import answer, facts, say, table
from db.ledger import Warehouse
from db.studies import CampaignView, StudyView, campaign_of, campaign_view, studies_named, summary_row
from labledger.findings import STATUS_NAMES
from labledger.materials import trends_by_chance
from labledger.names import name_key
from labledger.studies import SCHEME_NAMES
from labledger.studies.campaign import (
    ENTRY_STATE_NAMES,
    REMEDY_NAMES,
    EntryCell,
    EntryState,
    Remedy,
    entry_cells,
    obstacles,
    remedy_for,
)
from labledger.tables.certification import shown_value
from labledger.tables.disclosure import storage_note
from labledger.translations import _, format_value


def is_campaign(warehouse: Warehouse, name: str) -> bool:
    """Whether the name is of a campaign or a part of one, and not of a study."""
    with warehouse.read() as connection:
        return name_key(name) != str(studies_named(connection, name)[0].key)


def answer_campaign(warehouse: Warehouse, name: str, **more: object) -> None:
    with warehouse.read() as connection:
        view = campaign_view(connection, campaign_of(connection, name))
    document = {
        "campaign": view.name,
        "material": view.material,
        "status": view.status,
        "studies": [_study_document(one) for one in view.studies],
        "programme": view.programme,
        "trends_by_chance": trends_by_chance(view.stabilities),
    }
    answer(document | more, lambda: _print(view))


def _study_document(view: StudyView) -> dict[str, object]:
    entries = [
        {
            "lab": one.progress.lab,
            "method": one.progress.method,
            "state": one.state,
            "value": one.entry and one.entry.value,
            "error": one.entry and one.entry.error,
        }
        for one in entry_cells(view.evaluation)
    ]
    return summary_row(view.summary) | {"entries": entries, "next_step": _next_step(view)}


def _next_step(view: StudyView) -> Remedy | None:
    return next(map(remedy_for, obstacles(view.summary.findings, view.evaluation.accepted)), None)


def _print(view: CampaignView) -> None:
    facts(
        [
            (_("Campaign"), view.name),
            (_("Material"), view.material),
            (_("Status"), _(STATUS_NAMES[view.status])),
        ]
    )
    table(
        [_("Study"), _("Analyte"), _("Scheme"), _("Status"), _("Result"), _("Next step")],
        [
            (
                one.summary.study,
                one.summary.analyte,
                _(SCHEME_NAMES[one.summary.scheme]),
                _(STATUS_NAMES[one.summary.status]),
                one.summary.result,
                (step := _next_step(one)) and _(REMEDY_NAMES[step]),
            )
            for one in view.studies
        ],
    )
    cells = {
        one.analyte: {cell.progress.name: cell for cell in entry_cells(one.main.evaluation)}
        for one in view.analytes
    }
    if entries := sorted({name for row in cells.values() for name in row}):
        rows = [(analyte, *(_entry(row.get(name)) for name in entries)) for analyte, row in cells.items()]
        table([_("Analyte"), *entries], rows)
    if note := storage_note(one.main.evaluation.inputs for one in view.analytes):
        say(note)
    if view.stabilities:
        print_analytes(view.stabilities, view.stability_units, _("Analyte"))
    labels = {one.summary.study: one.summary.label for one in view.studies}
    groups = [part for one in view.finding_groups() for part in one.told_whole()]
    if groups:
        table(
            [_("Severity"), _("Finding"), _("Times"), _("Analytes")],
            [
                (
                    _(STATUS_NAMES[one.first.severity]),
                    one.message,
                    len(one.cases),
                    ", ".join(labels[name] for name in one.subjects),
                )
                for one in groups
            ],
        )


def _entry(cell: EntryCell | None) -> str | None:
    if cell is None:
        return None
    value, words = shown_value(cell.entry) if cell.entry else None, _(ENTRY_STATE_NAMES[cell.state])
    if value is None:
        return words
    return format_value(value) + ("" if cell.state is EntryState.NOT_JUDGED else f" ({words})")
