"""What a notice says."""

from collections.abc import Sequence
from datetime import datetime

from db.alerts import Channel, Incident, Notice
from jobs.settings import Settings
from labledger.serialisation import to_json
from labledger.translations import _, use_language

# More incidents than this at one time go in one notice, even where each is to be sent at once.
MOST_SENT_SINGLY = 5
MOST_LISTED = 200
_LONGEST_SUBJECT = 200
# Telegram refuses a text of over 4,096 UTF-16 units.
LONGEST_CHAT_TEXT = 4000


def compose(incidents: Sequence[Incident], address: str, settings: Settings, now: datetime) -> list[Notice]:
    """For one address, so one that is refused neither loses nor repeats another's. The webhook has none."""
    singly = not settings.notices.digest and len(incidents) <= MOST_SENT_SINGLY
    groups = [[one] for one in incidents] if singly else [list(incidents)]
    with use_language(settings.notices.language):
        return [_addressed(_subject(it), _text(it, settings), it, address, now) for it in groups if it]


def compose_trial(settings: Settings, now: datetime) -> list[Notice]:
    with use_language(settings.notices.language):
        subject, text = _("labledger: a trial notice"), _("Notices of incidents will arrive here.")
        addresses = dict.fromkeys(one.address for one in settings.recipients)
        return [_addressed(subject, text, [], address, now) for address in addresses]


def _addressed(subject: str, text: str, incidents: Sequence[Incident], address: str, now: datetime) -> Notice:
    key = Notice.new_key()
    if address:
        return Notice(Channel.EMAIL, address, subject, text, now, key)
    alerts = [alert for one in incidents for alert in one.alerts]
    document = {
        "id": key,
        "created_at": now,
        "subject": subject,
        "text": _for_chat(text),
        "count": len(alerts),
        "alerts": [alert.shown() for alert in alerts[:MOST_LISTED]],
        "incidents": [one.shown() for one in incidents[:MOST_LISTED]],
    }
    return Notice(Channel.WEBHOOK, "", subject, to_json(document), now, key)


def _subject(incidents: Sequence[Incident]) -> str:
    if len(incidents) > 1:
        return _("labledger: new incidents: {count}", count=len(incidents))
    # A mail reader would decode "=?…?=" in a name as a header's own encoding.
    return f"labledger: {_one_line(incidents[0].heading)}".replace("=?", "= ?")[:_LONGEST_SUBJECT]


def _text(incidents: Sequence[Incident], settings: Settings) -> str:
    paragraphs = [_paragraph(one, settings.notices.dashboard_url) for one in incidents[:MOST_LISTED]]
    if len(incidents) > MOST_LISTED:
        paragraphs.append(_("Further incidents, not listed: {count}.", count=len(incidents) - MOST_LISTED))
    return "\n\n".join(paragraphs)


def _paragraph(incident: Incident, dashboard: str | None) -> str:
    page = f"chart?alert={incident.alerts[0].id}" if incident.alerts else f"?incident={incident.id}"
    link = [f"{dashboard.rstrip('/')}/{page}"] if dashboard else []
    lines = (incident.heading, incident.summary, *incident.details, incident.standing)
    return "\n".join([*map(_one_line, lines), *link])


def _one_line(text: str) -> str:
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())


def _for_chat(text: str) -> str:
    """Cut after the last incident that fits whole."""
    units = _without_chat_markup(text).encode("utf-16-le")
    if len(units) <= 2 * LONGEST_CHAT_TEXT:
        return units.decode("utf-16-le")
    ending = "\n\n" + _("The text is cut short here. The dashboard shows every incident.")
    fitting = units[: 2 * (LONGEST_CHAT_TEXT - len(ending))].decode("utf-16-le", errors="ignore")
    return (fitting.rpartition("\n\n")[0] or fitting) + ending


def _without_chat_markup(text: str) -> str:
    """A chat service would take `<!channel>`, `@all` or `[a](b)` in a name for markup."""
    for opening in ("<", "@", "]"):
        text = text.replace(opening, opening + "\N{WORD JOINER}")
    return text
