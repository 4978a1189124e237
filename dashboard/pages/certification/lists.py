"""All the studies by status, and all the certificates."""

from collections import Counter
from collections.abc import Sequence

import streamlit as st

from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import (
    Figure,
    Tone,
    asked,
    caption,
    choose,
    figures,
    heading,
    here,
    joined,
    link,
    mark,
    message,
    sentence,
    status,
    table_of,
    tone_of,
    unbroken,
    with_detail,
)
from dashboard.widgets.inputs import translated
from db.certificates import CertificateSummary, list_certificates
from db.ledger import Action
from db.studies import StudySummary, campaign_status, list_studies
from labledger.certification import OUTCOME_NAMES
from labledger.findings import STATUS_NAMES, Severity, Status
from labledger.studies import SCHEME_NAMES, STATE_NAMES
from labledger.studies.campaign import alike
from labledger.translations import N_, _

# In the order in which they need someone.
STATUS_MEANINGS = {
    Status.REVIEW: N_("The experts must decide."),
    Status.BLOCKED: N_("A requirement is not met."),
    Status.READY: N_("Nothing stands in the way."),
    Status.COLLECTING: N_("Results or settings are still missing."),
    Status.CERTIFIED: N_("A certificate has been issued."),
    Status.FAILED: N_("The study has failed, and certifies nothing."),
}


def show_studies(visit: Visit) -> None:
    with visit.warehouse.read() as connection:
        studies = list_studies(connection, today=visit.today)
    if not studies:
        ways = {"new_campaign": _("Plan a campaign"), "new": _("Plan a new study")}
        start = joined(
            (link(label, Place.CERTIFICATION.address(tab=tab)) for tab, label in ways.items()), " · "
        )
        message(
            Tone.NOTE,
            _("There are no studies yet."),
            start if visit.may(Action.PLAN_STUDY) else "",
            link(
                _("Or certify a pasted table without storing it."), Place.CALCULATORS.address(tab="certify")
            ),
        )
        return
    counts = Counter(one.status for one in studies)
    figures(
        *(
            Figure(
                _(STATUS_NAMES[code]).capitalize(),
                counts[code],
                _(meaning),
                tone=tone_of(code),
                address=here(Place.CERTIFICATION, status=code),
            )
            for code, meaning in STATUS_MEANINGS.items()
            if counts[code]
        )
    )
    _show_campaigns(studies)
    kept = _filtered(studies)
    if not any(map(asked, ("status", "scheme", "material", "analyte"))):
        kept = [one for one in kept if not one.campaign]
        if not kept:
            caption(_("Every study is in a campaign. Open that, or choose a filter."))
            return
    chosen = sorted(
        kept,
        key=lambda one: (list(STATUS_MEANINGS).index(one.status), not one.scheme.certifies),
    )
    columns = [_("Study"), _("Scheme"), _("Status"), _("Result"), _("Why")]
    table_of(chosen, columns, _study_row, name="studies", empty=_("No study matches these filters."))


def _show_campaigns(studies: Sequence[StudySummary]) -> None:
    def row(name: str) -> list[object]:
        own = [one for one in studies if one.campaign == name]
        return [
            with_detail(link(name, Place.CERTIFICATION.address(campaign=name)), own[0].material),
            status(campaign_status(own), STATUS_NAMES),
            ", ".join(dict.fromkeys(one.analyte for one in own)),
        ]

    if names := sorted({one.campaign for one in studies if one.campaign}):
        table_of(names, [_("Campaign"), _("Status"), _("Analytes")], row, name="campaigns", size=10)
        heading(_("Studies"))


def _filtered(studies: Sequence[StudySummary]) -> list[StudySummary]:
    choices: dict[str, tuple[str, dict[str, str] | list[str]]] = {
        "status": (_("Status"), {code.value: _(STATUS_NAMES[code]) for code in STATUS_MEANINGS}),
        "scheme": (_("Scheme"), translated(SCHEME_NAMES)),
        "material": (_("Material"), sorted({one.material for one in studies})),
        "analyte": (_("Analyte"), sorted({one.analyte for one in studies})),
    }
    kept = list(studies)
    for slot, (name, (label, options)) in zip(st.columns(len(choices)), choices.items(), strict=True):
        with slot:
            wanted = choose(label, options, name, everything=_("All"))
        kept = [one for one in kept if wanted in (None, getattr(one, name))]
    return kept


def _study_row(one: StudySummary) -> list[object]:
    pressing = [
        sentence(finding.message) for finding in one.findings if finding.severity is not Severity.WARNING
    ]
    why: object = pressing[0] if pressing and one.status is not Status.READY else warning_count(one)
    if one.certificate:
        why = with_detail(
            certificate_link(one.certificate), _("Open it to see what needs review.") if pressing else ""
        )
    result = one.result and unbroken(sentence(one.result))
    return [
        with_detail(
            link(one.study, Place.CERTIFICATION.address(study=one.study)), f"{one.material} · {one.analyte}"
        ),
        _(SCHEME_NAMES[one.scheme]),
        with_detail(
            status(one.status, STATUS_NAMES),
            _("out of date: open it for the present state") if one.stale else "",
        ),
        with_detail(result, one.outcome and _(OUTCOME_NAMES[one.outcome])),
        why,
    ]


def warning_count(study: StudySummary) -> str | None:
    count = len(alike(one for one in study.findings if one.severity is Severity.WARNING))
    return _("Warnings: {n}.", n=count) if count else None


def certificate_link(number: str) -> object:
    return link(
        _("Certificate {number}", number=number),
        Place.CERTIFICATION.address(tab="certificates", number=number),
    )


def issue_link(study: StudySummary) -> object:
    """A study of a campaign is certified together with the others."""
    if study.campaign:
        address = Place.CERTIFICATION.address(campaign=study.campaign, tab="certificate")
    else:
        address = Place.CERTIFICATION.address(study=study.study, tab="documents")
    return link(_("Issue a certificate"), address)


def show_certificates(visit: Visit) -> None:
    with visit.warehouse.read() as connection:
        issued = list_certificates(connection, today=visit.today)
    with st.columns(4)[0]:
        state = choose(_("State"), translated(STATE_NAMES), "state", everything=_("All"))
    certificates_table([one for one in issued if state in (None, one.state)])


def certificates_table(issued: Sequence[CertificateSummary]) -> None:
    columns = [_("Number"), _("Study"), _("Certified value"), _("Valid from"), _("Valid to"), _("State")]
    table_of(
        issued, columns, _certificate_row, name="certificates", empty=_("There is no certificate to show.")
    )


def _certificate_row(one: CertificateSummary) -> list[object]:
    flags = " ".join(flag.message for flag in one.flags)
    return [
        link(one.number, Place.CERTIFICATION.address(tab="certificates", number=one.number)),
        with_detail(
            link(one.study, Place.CERTIFICATION.address(study=one.study)), f"{one.material} · {one.analyte}"
        ),
        unbroken(one.statement.text(one.unit)),
        one.valid_from,
        one.valid_to,
        with_detail(status(one.state, STATE_NAMES), flags and mark(Tone.WATCH, flags)),
    ]


def certificate_step(visit: Visit, summary: StudySummary) -> object:
    """To the study's certificate, or to issuing it where the reader can do that now."""
    if summary.certificate:
        return certificate_link(summary.certificate)
    if summary.status is Status.READY and summary.scheme.certifies and visit.may(Action.ISSUE_CERTIFICATE):
        return issue_link(summary)
    return None
