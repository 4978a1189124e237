"""Certification: where does each study stand, and why?"""

from dashboard.pages.certification.campaign.page import show_campaign
from dashboard.pages.certification.campaign.plan import show_new_campaign
from dashboard.pages.certification.certificate import show_certificate
from dashboard.pages.certification.lists import show_certificates, show_studies
from dashboard.pages.certification.settings import show_new_study
from dashboard.pages.certification.study import show_study
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import asked, sections, title
from db.ledger import Action
from labledger.translations import _

_VIEWS = {
    "studies": show_studies,
    "certificates": show_certificates,
    "new_campaign": show_new_campaign,
    "new": show_new_study,
}


def show(visit: Visit) -> None:
    if name := asked("study"):
        show_study(visit, name)
    elif number := asked("number"):
        show_certificate(visit, number)
    elif campaign := asked("campaign"):
        show_campaign(visit, campaign)
    else:
        title(_("Certification"), _("Where does each study stand, and why?"))
        tabs = {"studies": _("Studies"), "certificates": _("Certificates")}
        if visit.may(Action.PLAN_STUDY):
            tabs |= {"new_campaign": _("Plan a campaign"), "new": _("Plan a new study")}
        tab = sections(Place.CERTIFICATION, tabs, "tab", resets=("status", "state", "scheme"))
        _VIEWS[tab](visit)
