"""The list of incidents, and one incident with its alerts."""

from collections.abc import Sequence
from pathlib import Path

from dashboard.pages.alerts import address_of, alert_table, incident_tone, show_incident
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import asked_id, badge, caption, explained, grid, link, sentence, with_detail
from dashboard.widgets.tables import footer, page_start, write_rows
from db.alerts import Incident, count_incidents, find_incident, list_incidents
from labledger.alerts.kinds import SEVERITY_NAMES, STATE_NAMES, AlertRule
from labledger.translations import _

_PAGE_SIZE = 10


def incident_table(
    visit: Visit, *, empty: str, states: Sequence[str] = (), laboratory_id: int | None = None
) -> None:
    headers = [_("Severity"), _("Incident"), _("Since"), _("What happened")]

    def export(path: Path) -> None:
        with visit.warehouse.read() as connection:
            every = list_incidents(connection, states=states, laboratory_id=laboratory_id)
            write_rows(path, headers, [_row(one) for one in every])

    with visit.warehouse.read() as connection:
        total = count_incidents(connection, states=states, laboratory_id=laboratory_id)
        start = page_start("incidents", _PAGE_SIZE, total)
        found = list_incidents(
            connection, states=states, laboratory_id=laboratory_id, limit=_PAGE_SIZE, offset=start
        )
    if not found:
        caption(empty)
        return
    grid(headers, [_row(one) for one in found])
    footer("incidents", start, _PAGE_SIZE, total, export)


def show_asked_incident(visit: Visit) -> bool:
    """Whether the address names one."""
    if number := asked_id("incident"):
        with explained():
            with visit.warehouse.read() as connection:
                found = find_incident(connection, number)
            show_incident(visit, found)
            alert_table(visit, incident_id=number, empty=_("No chart has signalled by itself."))
            return True
    return False


def _row(one: Incident) -> list[object]:
    address = address_of(one.alerts[0]) if one.alerts else Place.OVERVIEW.address(incident=one.id)
    # A chart's signal says the least, so another rule's alert is shown where there is one.
    telling = -1 if one.rule is AlertRule.CONTROL_RULE else 0
    return [
        with_detail(badge(incident_tone(one), _(SEVERITY_NAMES[one.severity])), _(STATE_NAMES[one.state])),
        with_detail(link(one.title, address), one.place),
        one.since,
        with_detail(
            sentence(one.summary),
            sentence(one.details[telling]) if one.details and len(one.analytes) == 1 else None,
        ),
    ]
