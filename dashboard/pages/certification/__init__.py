"""Certification: where does each study stand, and why?"""

from dashboard.pages.certification.certificate import show_certificate
from dashboard.pages.certification.lists import show_certificates, show_studies
from dashboard.pages.certification.settings import show_new_study
from dashboard.pages.certification.study import show_study
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import asked, sections, title
from db.ledger import Action
from labledger.translations import _


def show(visit: Visit) -> None:
    if name := asked("study"):
        show_study(visit, name)
    elif number := asked("number"):
        show_certificate(visit, number)
    else:
        title(_("Certification"), _("Where does each study stand, and why?"))
        tabs = {"studies": _("Studies"), "certificates": _("Certificates")}
        if visit.may(Action.PLAN_STUDY):
            tabs["new"] = _("Plan a new study")
        tab = sections(Place.CERTIFICATION, tabs, "tab", resets=("status", "state", "scheme"))
        {"studies": show_studies, "certificates": show_certificates, "new": show_new_study}[tab](visit)
