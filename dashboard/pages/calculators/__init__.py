"""Calculators: a table in, an answer out. Nothing is read from the warehouse, and nothing stored."""

from dashboard.pages.calculators.certify import show_certify
from dashboard.pages.calculators.monitoring import show_after_issue
from dashboard.pages.calculators.nested import show_nested
from dashboard.pages.calculators.plan import show_plan
from dashboard.pages.calculators.risk import show_risk
from dashboard.pages.calculators.stability import show_stability
from dashboard.pages.calculators.uncertainty import show_uncertainty
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import sections, title
from labledger.translations import N_, _

_TABS = {
    "certify": (N_("Certify a table"), show_certify),
    "plan": (N_("Plan a study"), show_plan),
    "monitoring": (N_("After issue"), show_after_issue),
    "nested": (N_("Nested ANOVA"), show_nested),
    "stability": (N_("Stability"), show_stability),
    "uncertainty": (N_("Uncertainty"), show_uncertainty),
    "risk": (N_("Conformity risk"), show_risk),
}


def show(_visit: Visit) -> None:
    title(
        _("Calculators"),
        _("Each opens with a worked example: put your own figures in its place. Nothing is stored."),
    )
    tab = sections(Place.CALCULATORS, {tab: _(label) for tab, (label, _view) in _TABS.items()}, "tab")
    _TABS[tab][1]()
