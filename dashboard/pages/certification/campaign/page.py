"""One campaign: its answer first, then a tab for each kind of work."""

from collections import Counter
from collections.abc import Callable

from dashboard.pages.certification.campaign.board import show_board
from dashboard.pages.certification.campaign.certificate import show_certificate_tab
from dashboard.pages.certification.campaign.decisions import show_decisions
from dashboard.pages.certification.campaign.laboratories import show_laboratories
from dashboard.pages.certification.campaign.plan import show_analytes, show_programme
from dashboard.pages.certification.campaign.results import show_results, show_strays
from dashboard.pages.certification.monitoring import show_lifetime
from dashboard.pages.certification.stability import show_stabilities
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import Tone, asked, caption, link, message, sections, title, tone_of
from db.ledger import Action
from db.studies import CampaignView, campaign_view
from labledger.findings import STATUS_NAMES, Status
from labledger.translations import N_, _

# Evaluating more at each click would keep the reader waiting for what the jobs do anyway.
_MOST_RENEWED = 20

# Each tab's label, its view, and what a role must be allowed for the tab to be of use.
_TABS: dict[str, tuple[str, Callable[[Visit, CampaignView], None], Action | None]] = {
    "board": (N_("Analytes by laboratories"), show_board, None),
    "analytes": (N_("Analytes and schemes"), show_analytes, Action.PLAN_STUDY),
    "laboratories": (N_("Laboratories and θ"), show_laboratories, Action.PLAN_STUDY),
    "programme": (N_("Experts and programme"), show_programme, None),
    "results": (N_("Forms and results"), show_results, None),
    "stability": (
        N_("Stability"),
        lambda _visit, view: show_stabilities(view.stabilities, view.stability_units),
        None,
    ),
    "decisions": (N_("Decisions"), show_decisions, None),
    "certificate": (N_("Certificate"), show_certificate_tab, None),
    "monitoring": (N_("After issue"), lambda visit, view: show_lifetime(visit, view.name), None),
}


def show_campaign(visit: Visit, name: str) -> None:
    caption(link(_("← All studies"), Place.CERTIFICATION.address()))
    # Nobody may plan or decide on an outdated view.
    most = _MOST_RENEWED if asked("tab") in (None, "board", "programme", "results", "stability") else None
    with visit.warehouse.read() as connection:
        view = campaign_view(connection, name, today=visit.today, most_renewed=most)
    title(view.name, f"{_('Campaign')} · {view.material}")
    _show_answer(view)
    show_strays(visit, view)
    labels = {tab: _(label) for tab, (label, _view, need) in _TABS.items() if need is None or visit.may(need)}
    if "laboratories" in labels and not view.waits_for_theta:
        labels["laboratories"] = _("Laboratories")
    if not any(one.summary.certificate for one in view.studies):
        del labels["monitoring"]
    if not view.stabilities:
        del labels["stability"]
    _TABS[sections(Place.CERTIFICATION, labels, "tab", resets=("purpose",))][1](visit, view)


def _show_answer(view: CampaignView) -> None:
    counts = Counter(one.main.summary.status for one in view.analytes)
    lead = _(
        "Analytes that are ready or certified: {n} of {total}.",
        n=counts[Status.READY] + counts[Status.CERTIFIED],
        total=len(view.analytes),
    )
    each = "; ".join(f"{_(STATUS_NAMES[code])}: {counts[code]}" for code in Status if counts[code])
    message(tone_of(view.status), lead, f"{each.capitalize()}.")
    if stale := sum(one.summary.stale for one in view.studies):
        message(
            Tone.WATCH,
            _("Studies shown as they stood before the last change: {n}. The jobs will renew them.", n=stale),
        )
