"""Planning a campaign: its analytes as a grid, its experts and programme, and its copy for the next batch."""

import csv
import io
from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from dashboard.pages.certification.documents import report
from dashboard.pages.certification.plan import show_programme_form
from dashboard.pages.certification.settings import SCHEME_PURPOSES, read_fields, setting_fields, settings_of
from dashboard.visit import Visit
from dashboard.widgets import caption, done, download, explained, form_key, grid, heading, symbols
from dashboard.widgets.inputs import filled, name_input, number_text, pick, reason_input
from dashboard.widgets.known import known_names
from dashboard.widgets.sheet import SheetColumn, sheet
from db.ledger import Action
from db.studies import CampaignView, copy_campaign, plan_campaign, set_experts
from jobs import reports
from labledger.calculators.campaign import SETTINGS, read_analytes
from labledger.errors import FileError, InputError
from labledger.reading import ReadOptions, column
from labledger.studies import SCHEME_NAMES, Definition, Expert, Purpose, StudyScheme
from labledger.studies.campaign import usual_scheme
from labledger.studies.definition import SETTING_NAMES
from labledger.translations import _, current_language

_COLUMNS = ("analyte", *SETTINGS)
_COMMON = ("shelf_life", "edition", "rounding", "include_stability", "confidential")
# Those of the stability studies. An allowed change is each analyte's own.
_CONDITIONS = ("storage_temperature", "transit_days")
_USUAL = (StudyScheme.POOLED, StudyScheme.MEAN_OF_MEANS, StudyScheme.CONSENSUS)
_AS_TYPED = ReadOptions(encoding="utf-8", separator=",", decimal="either", header_row=1)


def show_new_campaign(visit: Visit) -> None:
    caption(_("A campaign joins the studies of one material: one plan, and one form for each laboratory."))
    left, right = st.columns(2)
    name = left.text_input(f"{_('Name of the campaign')} *", key=form_key("campaign")).strip()
    with right:
        material = name_input(f"{_('Material')} *", known_names(visit, "material"), key=form_key("material"))
    with st.container(width=400):
        scheme = pick(_("Scheme"), {one: _(SCHEME_NAMES[one]) for one in _USUAL}, key=form_key("scheme"))
    hint = "" if scheme.has_budget else _("With no attested errors, choose the mean of means.")
    caption(symbols(_(SCHEME_PURPOSES[scheme])), " ", hint)
    supporting, fields = _common(visit, [scheme], None)
    if (rows := _sheet(visit, [], [scheme], _("Create the campaign"))) is not None:
        with explained():
            common = read_fields(fields)
            plan_campaign(
                visit.warehouse,
                filled(name, _("Name of the campaign")),
                [{"scheme": scheme} | line | common for line in _lines(rows)],
                material_name=filled(material, _("Material")),
                supporting=supporting,
                new=True,
            )
            done(_("The campaign “{name}” is created.", name=name), campaign=name, tab="laboratories")


def show_analytes(visit: Visit, view: CampaignView) -> None:
    planned = [one.evaluation.inputs.definition for one in view.studies if one.summary.scheme.certifies]
    first = planned[0] if planned else None
    kept = [
        one.evaluation.inputs.definition
        for one in view.studies
        if one.summary.scheme is StudyScheme.STABILITY
    ]
    first_kept = kept[0] if kept else None
    schemes = [one.scheme for one in planned]
    supporting, fields = _common(
        visit, schemes, first, {one.summary.scheme.purpose for one in view.studies}, first_kept
    )
    reason = reason_input(key=form_key("analytes-reason"), help=_("Needed to change or remove an analyte."))
    if (rows := _sheet(visit, planned, schemes, _("Store the analytes"))) is not None:
        with explained():
            # A setting that was left as it is may differ between the studies, and stays so.
            common, known = read_fields(fields), {one.analyte for one in planned}
            shown = {key: getattr(first_kept if key in _CONDITIONS else first, key, None) for key in common}
            changed = {key: one for key, one in common.items() if one != shown[key]}
            emptied = dict.fromkeys(set(SETTINGS) - {"scheme"})
            lines = [emptied | one | (changed if one["analyte"] in known else common) for one in _lines(rows)]
            result = plan_campaign(
                visit.warehouse, view.name, lines, supporting=supporting, whole=True, reason=reason
            )
            done(result.message)
    _show_copy(visit, view)


def _common(
    visit: Visit,
    schemes: Sequence[StudyScheme],
    stored: Definition | None,
    present: set[Purpose] | None = None,
    stability: Definition | None = None,
) -> tuple[list[Purpose], dict[str, Any]]:
    """A kind of study that is `present` is given to each new analyte too."""
    labels = {
        Purpose.HOMOGENEITY: _("A homogeneity study for each analyte"),
        Purpose.STABILITY: _("A stability study for each analyte"),
    }
    with st.container(horizontal=True):
        ticked = [one for one, label in labels.items() if st.checkbox(label, one in (present or ()))]
    used = {name for one in schemes or [usual_scheme(schemes)] for name in settings_of(one)}
    # A budget's term for storage cannot do without the shelf life.
    needed = stored is None and Purpose.STABILITY in ticked and any(one.has_budget for one in schemes)
    with st.expander(_("Settings of all the analytes"), expanded=needed):
        fields = setting_fields(visit, [name for name in _COMMON if name in used], stored)
        if Purpose.STABILITY in ticked:
            fields |= setting_fields(visit, _CONDITIONS, stability)
    return ticked, fields


def _sheet(
    visit: Visit, planned: Sequence[Definition], schemes: Sequence[StudyScheme], button: str
) -> list[list[str]] | None:
    choices = {
        "analyte": known_names(visit, "analyte"),
        "scheme": [_scheme_word(one) for one in StudyScheme if one.certifies],
        "certifying_lab": known_names(visit, "lab"),
        "certifying_method": known_names(visit, "method"),
    }
    columns = [SheetColumn(_label(name), name, choices.get(name, ())) for name in _COLUMNS]
    caption(
        symbols(
            _(
                "A row for each analyte: type it, or paste cells from a spreadsheet. An empty scheme"
                " means “{scheme}”. Give σ_h only where there is no homogeneity study.",
                scheme=_(SCHEME_NAMES[usual_scheme(schemes)]),
            )
        )
    )
    return sheet(
        "analytes", columns, [[_text(getattr(one, name)) for name in _COLUMNS] for one in planned], button
    )


def _label(name: str) -> str:
    return {"analyte": _("Analyte"), "scheme": _("Scheme")}.get(name) or _(SETTING_NAMES[name])


def _scheme_word(scheme: StudyScheme) -> str:
    """As a file has it."""
    russian = column("scheme").choices[scheme] if current_language() == "ru" else ()
    return russian[0] if russian else scheme.value


def _text(value: object) -> str:
    if isinstance(value, StudyScheme):
        return _scheme_word(value)
    return number_text(value) if isinstance(value, float) else str(value or "")


def _lines(rows: Sequence[Sequence[str]]) -> list[dict[str, Any]]:
    """The grid is read as a file is, but its faults belong to its own rows and headers."""
    if not any(map(any, rows)):
        return []
    text = io.StringIO()
    csv.writer(text).writerows([_COLUMNS, *rows])
    try:
        return read_analytes(text.getvalue().encode(errors="replace"), options=_AS_TYPED, name=_("Analytes"))
    except FileError as error:
        faults = (
            (
                _("Row {row}", row=one.row - 1) if one.row else "",
                _label(one.column) if one.column in _COLUMNS else "",
                one.cause,
            )
            for one in error.problems
        )
        raise InputError("\n".join(": ".join(filter(None, one)) for one in faults)) from None


def _show_copy(visit: Visit, view: CampaignView) -> None:
    heading(_("The next batch"))
    with st.form(form_key("copy"), border=False):
        caption(symbols(_("The copy takes the whole plan, but no result, decision or σ_h.")))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.text_input(_("Name of the new campaign")).strip()
            material = st.text_input(_("Material of the new batch")).strip()
            pressed = st.form_submit_button(_("Copy the campaign"))
    if pressed:
        with explained():
            name = filled(name, _("Name of the new campaign"))
            copy_campaign(visit.warehouse, view.name, name, filled(material, _("Material of the new batch")))
            done(_("The campaign “{name}” is created.", name=name), campaign=name, tab="analytes")


def show_programme(visit: Visit, view: CampaignView) -> None:
    heading(_("Expert group"))
    headers, experts = (
        [_("Expert"), _("Position")],
        [[one.name, one.position or ""] for one in view.programme.experts],
    )
    if not visit.may(Action.PLAN_STUDY):
        grid(headers, experts)
    elif (
        rows := sheet("experts", list(map(SheetColumn, headers)), experts, _("Store the experts"))
    ) is not None:
        with explained():
            set_experts(
                visit.warehouse, view.name, [Expert(row[0], row[1] or None) for row in rows if any(row)]
            )
            done(_("The expert group is stored."))
    heading(_("Test programme"))
    show_programme_form(visit, view.name, view.programme)
    make = partial(report, visit, reports.programme_report, view.name)
    download(_("Test programme"), make, f"{view.name} - programme.pdf", key="programme")
