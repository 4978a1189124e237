"""Who takes part in a campaign, by which method and for which analytes."""

from dashboard.pages.certification.candidates import show_suitable_scheme
from dashboard.pages.certification.thetas import show_thetas
from dashboard.visit import Visit
from dashboard.widgets import caption, done, explained, form_key, heading
from dashboard.widgets.inputs import reason_input
from dashboard.widgets.known import known_names
from dashboard.widgets.sheet import SheetColumn, sheet
from db.studies import CampaignView, Participant, set_participants
from labledger.translations import _


def show_laboratories(visit: Visit, view: CampaignView) -> None:
    heading(_("Participants"))
    caption(_("A row for each laboratory and method. Leave the analytes empty where it measures them all."))
    valued = [one for one in view.studies if one.summary.scheme.certifies] or view.studies
    analytes = list(dict.fromkeys(one.summary.analyte for one in valued))
    measured: dict[tuple[str, str], dict[str, None]] = {}
    for study in valued:
        for one in study.evaluation.inputs.participants:
            measured.setdefault(one.key, {})[study.summary.analyte] = None
    columns = [
        SheetColumn(_("Laboratory"), "lab", known_names(visit, "lab")),
        SheetColumn(_("Method"), "method", known_names(visit, "method")),
        SheetColumn(_("Analytes"), "analytes"),
    ]
    stored = [
        [*key, "" if list(own) == analytes else "; ".join(own)] for key, own in sorted(measured.items())
    ]
    rows = sheet("participants", columns, stored, _("Store the participants"))
    why = _("Needed to stop waiting for a laboratory.")
    reason = reason_input(key=form_key("participants-reason"), help=why) if stored else None
    if rows is not None:
        with explained():
            given = [Participant(row[0], row[1], _analytes(row[2], analytes)) for row in rows if any(row)]
            new = set_participants(visit.warehouse, view.name, given, reason=reason)
            doubts = (f"{one.name}: {_('Did you mean “{name}”?', name=one.near)}" for one in new if one.near)
            done(_("The participants are stored."), *doubts)
    show_suitable_scheme(visit, valued)
    if view.waits_for_theta:
        show_thetas(visit, view.name)


def _analytes(text: str, known: list[str]) -> tuple[str, ...]:
    """Commas part them too, except inside a name such as 1,2-dichloroethane."""
    parts = [part.strip() for part in text.split(";")]
    names = (name.strip() for part in parts for name in ([part] if part in known else part.split(",")))
    return tuple(filter(None, names))
