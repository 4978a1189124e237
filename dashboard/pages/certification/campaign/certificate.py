"""A campaign's certificate: what the producer enters for it, its draft, and its issue."""

from functools import partial

import streamlit as st

from dashboard.pages.certification.documents import ask_terms, report, show_issued
from dashboard.pages.certification.lists import certificate_link
from dashboard.pages.certification.seen import all_as_seen
from dashboard.visit import Visit
from dashboard.widgets import (
    Tone,
    caption,
    done,
    download,
    explained,
    form_key,
    heading,
    message,
    paragraph,
)
from dashboard.widgets.sheet import SheetColumn, sheet
from db.certificates import issue_material
from db.ledger import Action
from db.studies import (
    CampaignView,
    campaign_lines,
    campaign_texts,
    find_whole,
    require_campaign,
    set_lines,
    set_logo,
    set_texts,
)
from db.upkeep import warehouse_notices
from jobs import reports
from labledger.documents.material_certificate import material_certificate_pdf
from labledger.errors import InputError
from labledger.findings import Status
from labledger.names import name_key
from labledger.studies.material_certificate import VALUE_KIND_NAMES, Line, ValueKind, typed_line
from labledger.studies.material_texts import OPTIONAL_TEXTS, TEXT_NAMES, Texts, missing_texts
from labledger.studies.validity import validity_end
from labledger.translations import N_, _, current_language, format_value

_LANGUAGES = {"en": N_("in English"), "ru": N_("in Russian")}
_ONE_LINE = ("title", "batch", "producer", "minimum_sample", "normative_document")


def show_certificate_tab(visit: Visit, view: CampaignView) -> None:
    with visit.warehouse.read() as connection:
        texts, lines = campaign_texts(connection, view.name), campaign_lines(connection, view.name)
        has_logo = bool(require_campaign(connection, view.name).logo)
        live = [one.summary.certificate for one in view.studies if one.summary.certificate]
        numbers = {whole.number if (whole := find_whole(connection, one)) else one for one in live}
    for number in sorted(numbers):
        paragraph(certificate_link(number))
    make = partial(report, visit, reports.calculation_report, view.name)
    download(_("Calculation report"), make, f"{view.name} - report.pdf", key="report")
    if not visit.may(Action.ISSUE_CERTIFICATE):
        return
    lacking = missing_texts(texts)
    if lacking:
        message(Tone.WATCH, _("A certificate cannot be issued without:"), "; ".join(lacking))
    with st.expander(_("The material's texts"), expanded=bool(lacking)):
        _ask_texts(visit, view, texts)
    with st.expander(_("Indicative values, limits, and each property in words")):
        _ask_lines(visit, view, lines)
    with st.expander(_("The producer's logo")):
        _ask_logo(visit, view, has_logo=has_logo)
    heading(_("A new version") if numbers else _("Draft and issue"))
    _ask_issue(visit, view, lines, supersedes=bool(numbers))


def _ask_texts(visit: Visit, view: CampaignView, texts: Texts) -> None:
    languages = sorted(_LANGUAGES, key=lambda one: one != current_language())
    given: dict[str, dict[str, str]] = {one: {} for one in languages}
    with st.form(form_key(f"texts-{view.name}"), border=False):
        caption(_("One language is enough. Where a minimum sample does not apply, say so."))
        for name, label in TEXT_NAMES.items():
            for slot, language in zip(st.columns(2), languages, strict=True):
                words = f"{_(label)}, {_(_LANGUAGES[language])}"
                hint = _("may be left empty") if name in OPTIONAL_TEXTS else None
                ask = slot.text_input if name in _ONE_LINE else slot.text_area
                given[language][name] = ask(words, texts.get(name, {}).get(language, ""), placeholder=hint)
        if st.form_submit_button(_("Store the texts")):
            with explained():
                set_texts(visit.warehouse, view.name, given)
                done(_("The texts are stored."))


def _ask_lines(visit: Visit, view: CampaignView, lines: list[Line]) -> None:
    kinds = {kind: _(name) for kind, name in VALUE_KIND_NAMES.items()}
    columns = [
        SheetColumn(_("Analyte"), "analyte"),
        SheetColumn(_("Stated as"), "kind", list(kinds.values())),
        SheetColumn(_("Value"), "value"),
        SheetColumn(_("Unit"), "unit"),
        *(SheetColumn(f"{_('Property')}, {_(name)}") for name in _LANGUAGES.values()),
    ]
    caption(
        _(
            "A certified value comes from its study. Type an indicative value or a limit as it is to be "
            "printed. With no words given, the unit says which property it is, and % is taken by mass."
        )
    )
    rows = [
        [one.analyte, kinds[one.kind], "" if one.value is None else format_value(one.value), one.unit or ""]
        + [one.words.get(language, "") for language in _LANGUAGES]
        for one in lines
    ]
    if (sent := sheet("lines", columns, rows, _("Store the values"))) is not None:
        with explained():
            set_lines(visit.warehouse, view.name, [_line(row) for row in sent if any(row)], only=True)
            done(_("The values are stored."))


def _line(row: list[str]) -> Line:
    analyte, word, value, unit, *words = row
    kinds = {name_key(text): kind for kind, name in VALUE_KIND_NAMES.items() for text in (kind, _(name))}
    usual = (
        ValueKind.LIMIT if value.startswith("<") else ValueKind.INDICATIVE if value else ValueKind.CERTIFIED
    )
    kind = kinds.get(name_key(word)) if word else usual
    if kind is None:
        choices = ", ".join(map(_, VALUE_KIND_NAMES.values()))
        raise InputError(_("{analyte}: choose one of these: {choices}.", analyte=analyte, choices=choices))
    return typed_line(analyte, kind, value, unit, dict(zip(_LANGUAGES, words, strict=True)))


def _ask_logo(visit: Visit, view: CampaignView, *, has_logo: bool) -> None:
    with st.form(form_key(f"logo-{view.name}"), border=False):
        file = st.file_uploader(_("A PNG or JPEG picture"), type=["png", "jpg", "jpeg"])
        with st.container(horizontal=True):
            store = st.form_submit_button(_("Store the logo"))
            remove = has_logo and st.form_submit_button(_("Remove the logo"))
    if store or remove:
        with explained():
            set_logo(visit.warehouse, view.name, None if remove else file.getvalue() if file else b"")
            done(_("The logo is removed.") if remove else _("The logo is stored."))


def _ask_issue(visit: Visit, view: CampaignView, lines: list[Line], *, supersedes: bool) -> None:
    certified = {one.analyte for one in lines if one.kind is ValueKind.CERTIFIED}
    studies = [one.main for one in view.analytes if one.analyte in certified]
    if waiting := [one.summary.analyte for one in studies if one.evaluation.status is not Status.READY]:
        advice = _("A value that is not ready can be stated as indicative or as a limit, or left out.")
        message(Tone.WATCH, _("Not ready: {analytes}.", analytes=", ".join(waiting)), advice)
    if any(one.evaluation.status not in (Status.READY, Status.REVIEW) for one in studies):
        return
    if not studies:
        caption(_("A certificate needs at least one certified value."))
        return
    usual = min(validity_end(one.evaluation.inputs, visit.today, None) for one in studies)
    # Not a form: the draft must show what is typed now.
    with all_as_seen(studies) as seen, st.container(border=True):
        terms = ask_terms(visit, usual, supersedes=supersedes)
        terms["name_participants"] = st.checkbox(_("Name the participating laboratories"))
        act = partial(issue_material, visit.warehouse, view.name, today=visit.today, **terms)
        caption(_("Read the draft first: an issued certificate can never be edited."))

        def draft() -> bytes:
            with visit.warehouse.read() as connection:
                notices = warehouse_notices(connection)
            return material_certificate_pdf(act(draft=True), notices)

        with st.container(horizontal=True):
            download(_("Draft, PDF"), draft, f"{view.name} - draft.pdf", key="draft")
            pressed = not waiting and st.button(
                _("Issue the certificate"), type="primary", icon=":material/verified:"
            )
        if pressed:
            with explained():
                show_issued(act(seen=seen, deliver=material_certificate_pdf))
