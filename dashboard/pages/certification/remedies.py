"""The link from an obstacle to the place that removes it."""

from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import Html, link
from db.ledger import Action
from db.studies import StudySummary
from labledger.findings import Finding, Status
from labledger.studies import Purpose
from labledger.studies.campaign import REMEDY_NAMES, Remedy, remedy_for
from labledger.translations import _

_NEEDS = {
    Remedy.RESULTS: Action.IMPORT,
    Remedy.THETA: Action.KEEP_RECORDS,
    Remedy.SETTINGS: Action.PLAN_STUDY,
    Remedy.STANDARD: Action.PLAN_STUDY,
    Remedy.DECISION: Action.DECIDE,
}
_CAMPAIGN_TABS = {Remedy.RESULTS: "results", Remedy.THETA: "laboratories", Remedy.SETTINGS: "analytes"}


def remedy_link(visit: Visit, study: StudySummary, finding: Finding, *, joint: bool = False) -> Html | None:
    """None where the reader can do nothing about it. A `joint` finding is of several studies."""
    remedy = remedy_for(finding)
    if remedy is None or (remedy in _NEEDS and not visit.may(_NEEDS[remedy])):
        return None
    return link(_(REMEDY_NAMES[remedy]), _address(study, finding, remedy, joint=joint))


def _address(study: StudySummary, finding: Finding, remedy: Remedy, *, joint: bool) -> str:
    page, purpose = Place.CERTIFICATION.address, study.scheme.purpose
    if study.campaign and remedy in _CAMPAIGN_TABS:
        other = purpose if remedy is Remedy.RESULTS and purpose is not Purpose.CHARACTERISATION else None
        return page(campaign=study.campaign, tab=_CAMPAIGN_TABS[remedy], purpose=other)
    if joint and remedy is Remedy.DECISION and study.status is not Status.FAILED:
        return page(campaign=study.campaign, tab="decisions", purpose=purpose)
    addresses = {
        Remedy.RESULTS: Place.DATA.address(tab="import"),
        Remedy.STORED: Place.DATA.address(tab="results", study=study.campaign if joint else study.study),
        Remedy.THETA: page(study=study.study, tab="plan"),
        Remedy.LINKED: page(study=finding.details.get("study")),
        Remedy.DECISION: page(study=study.study, tab="decisions"),
    }
    return addresses.get(remedy) or page(study=study.study, tab="plan")
