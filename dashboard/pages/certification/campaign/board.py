"""Analytes by laboratories: who has reported, who deviates, and what each analyte needs next."""

import re
from collections.abc import Mapping

from dashboard.pages.certification.lists import certificate_link, certificate_step
from dashboard.pages.certification.remedies import remedy_link
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import (
    Html,
    Tone,
    caption,
    grid,
    heading,
    joined,
    link,
    mark,
    sentence,
    status,
    symbols,
    table_of,
    tag,
    tone_of,
    unbroken,
    with_detail,
)
from dashboard.widgets.status import symbol
from dashboard.widgets.worded import every_case, severity_badge
from db.ledger import Action
from db.studies import AnalyteView, CampaignView, StudySummary, StudyView
from labledger.findings import STATUS_NAMES, Severity, Status
from labledger.reporting import format_characteristic
from labledger.studies import PURPOSE_NAMES, SCHEME_NAMES, Part, Purpose
from labledger.studies.campaign import (
    ENTRY_STATE_NAMES,
    EntryCell,
    EntryState,
    FindingGroup,
    entry_cells,
    obstacles,
)
from labledger.tables.certification import shown_value
from labledger.tables.disclosure import storage_note
from labledger.translations import _

_TONES = {
    EntryState.AWAITED: Tone.UNKNOWN,
    EntryState.NOT_JUDGED: Tone.NOTE,
    EntryState.AGREES: Tone.GOOD,
    EntryState.QUESTIONABLE: Tone.WATCH,
    EntryState.DEVIATES: Tone.BAD,
    EntryState.LEFT_OUT: Tone.BAD,
}
_MOST_LINKS = 8
_SYMBOLS = {state: symbol(tone) for state, tone in _TONES.items()}
_IN_WORDS = (EntryState.QUESTIONABLE, EntryState.DEVIATES, EntryState.LEFT_OUT)


def show_board(visit: Visit, view: CampaignView) -> None:
    cells = {one.analyte: entry_cells(one.main.evaluation) for one in view.analytes}
    labs = sorted({cell.progress.lab for row in cells.values() for cell in row}, key=_by_number)
    rows = [
        [
            *_standing(visit, one),
            *(_entries([c for c in cells[one.analyte] if c.progress.lab == lab]) for lab in labs),
        ]
        for one in view.analytes
    ]
    grid([_("Analyte"), _("Result"), _("Status"), *(tag("span", lab) for lab in labs)], rows)
    if labs:
        legend = (mark(_TONES[state], _(ENTRY_STATE_NAMES[state])) for state in list(EntryState)[:-1])
        judged = dict.fromkeys(
            _("Under a scheme with a budget, a laboratory is judged by the tests for outliers.")
            if one.main.summary.scheme.has_budget
            else _("Each laboratory is judged by its scores against the result.")
            for one in view.analytes
        )
        caption(joined(legend, " · "), ". ", " ".join(judged))
    elif visit.may(Action.PLAN_STUDY):
        address = Place.CERTIFICATION.address(campaign=view.name, tab="laboratories")
        caption(
            _("No laboratory is planned, and none has reported."),
            " ",
            link(_("Name the laboratories"), address),
        )
    if note := storage_note(one.main.evaluation.inputs for one in view.analytes):
        caption(symbols(note))
    _show_findings(visit, view)


def _by_number(name: str) -> str:
    """Lab 2 comes before Lab 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(9), name.casefold())


def _standing(visit: Visit, analyte: AnalyteView) -> list[object]:
    main = analyte.main
    summary = main.summary
    beside = [_supporting(purpose, one, main) for purpose, one in analyte.studies.items() if one is not main]
    return [
        with_detail(link(analyte.analyte, _address(summary)), _(SCHEME_NAMES[summary.scheme])),
        joined(
            [summary.result and unbroken(sentence(summary.result)), *(tag("small", one) for one in beside)],
            "",
        ),
        with_detail(status(summary.status, STATUS_NAMES), _next_step(visit, main)),
    ]


def _supporting(purpose: Purpose, view: StudyView, main: StudyView) -> Html:
    """A stability study's own u_lts is over the shelf life. The value takes it to the end of validity."""
    summary, fed = view.summary, main.evaluation.inputs
    result = summary.result
    if purpose is Purpose.STABILITY and fed.u_lts is not None:
        result = f"u_lts = {format_characteristic(fed.u_lts, fed.unit)}"
    words = symbols(result) if result else _(PURPOSE_NAMES[purpose])
    state = "" if summary.status is Status.READY else f": {_(STATUS_NAMES[summary.status])}"
    return unbroken(mark(tone_of(summary.status), joined([link(words, _address(summary)), state], "")))


def _address(study: StudySummary) -> str:
    return Place.CERTIFICATION.address(study=study.study)


def _next_step(visit: Visit, view: StudyView) -> object:
    summary = view.summary
    if step := certificate_step(visit, summary):
        return step
    return next(
        (remedy_link(visit, summary, one) for one in obstacles(summary.findings, view.evaluation.accepted)),
        None,
    )


def _entries(cells: list[EntryCell]) -> Html:
    """A laboratory that used several methods has a line for each."""
    return Html("".join(_entry(one, named=len(cells) > 1) for one in cells))


def _entry(cell: EntryCell, *, named: bool) -> Html:
    words = _(ENTRY_STATE_NAMES[cell.state])
    value = shown_value(cell.entry) if cell.entry else None
    shown = value if value is not None else _("reported") if cell.progress.reported else words
    details = [
        cell.progress.method if named else None,
        _("certifying") if cell.progress.part is Part.CERTIFYING else None,
        words if cell.state in _IN_WORDS else None,
    ]
    told = with_detail(shown, ", ".join(filter(None, details)))
    return tag("div", _SYMBOLS[cell.state], told, css="ll-unbroken", title=words)


def _show_findings(visit: Visit, view: CampaignView) -> None:
    studies = {one.summary.study: one.summary for one in view.studies}
    groups = view.finding_groups()
    parts = {
        "obstacles": (
            _("What stands in the way"),
            [one for one in groups if one.first.severity is not Severity.WARNING],
        ),
        "warnings": (_("Warnings"), [one for one in groups if one.first.severity is Severity.WARNING]),
    }
    for name, (label, chosen) in parts.items():
        if chosen:
            heading(label)
            columns = [_("Severity"), _("Finding"), _("Analytes"), _("Next step")]
            table_of(chosen, columns, lambda group: _group_row(visit, group, studies), name=name, size=10)


def _group_row(visit: Visit, group: FindingGroup, studies: Mapping[str, StudySummary]) -> list[object]:
    concerned = [studies[name] for name in group.subjects]
    labels = {one.study: one.label for one in concerned}
    first = concerned[0]
    return [
        severity_badge(group.first),
        every_case(group, labels),
        # The table above has every link.
        joined((link(one.label, _address(one)) for one in concerned), ", ")
        if len(concerned) <= _MOST_LINKS
        else ", ".join(labels.values()),
        certificate_link(first.certificate)
        if first.certificate and group.first.severity is not Severity.WARNING
        else remedy_link(visit, first, group.first, joint=len(concerned) > 1),
    ]
