"""What a notice says."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from db.alerts import Alert, Channel, Notice
from jobs.settings import Settings
from labledger.serialisation import to_json
from labledger.translations import _, use_language

# More alerts than this at one time go in one notice, even where each is to be sent at once.
MOST_SENT_SINGLY = 5
MOST_LISTED = 200
_LONGEST_SUBJECT = 200
# Telegram refuses a text of over 4,096 UTF-16 units.
LONGEST_CHAT_TEXT = 4000


def compose(alerts: Sequence[Alert], settings: Settings, now: datetime) -> list[Notice]:
    singly = not settings.notices.digest and len(alerts) <= MOST_SENT_SINGLY
    groups = [[alert] for alert in alerts] if singly else [list(alerts)]
    with use_language(settings.notices.language):
        return [
            notice
            for group in groups
            for notice in _addressed(_subject(group), _text(group, settings), group, settings, now)
        ]


def compose_trial(settings: Settings, now: datetime) -> list[Notice]:
    with use_language(settings.notices.language):
        text = _("Notices of alerts will arrive here.")
        return list(_addressed(_("labledger: a trial notice"), text, [], settings, now))


def _addressed(
    subject: str, text: str, alerts: Sequence[Alert], settings: Settings, now: datetime
) -> Iterator[Notice]:
    """A notice for each recipient, so one refused address neither loses nor repeats another's."""
    for recipient in settings.email.to:
        yield Notice(Channel.EMAIL, recipient, subject, text, now, Notice.new_key())
    if settings.webhook.url:
        key = Notice.new_key()
        document = {
            "id": key,
            "created_at": now,
            "subject": subject,
            "text": _for_chat(text),
            "count": len(alerts),
            "alerts": [alert.shown() for alert in alerts[:MOST_LISTED]],
        }
        yield Notice(Channel.WEBHOOK, "", subject, to_json(document), now, key)


def _subject(alerts: Sequence[Alert]) -> str:
    if len(alerts) > 1:
        return _("labledger: new alerts: {count}", count=len(alerts))
    # A mail reader would decode "=?…?=" in a name as a header's own encoding.
    return f"labledger: {_one_line(alerts[0].heading)}".replace("=?", "= ?")[:_LONGEST_SUBJECT]


def _text(alerts: Sequence[Alert], settings: Settings) -> str:
    paragraphs = [_paragraph(alert, settings.notices.dashboard_url) for alert in alerts[:MOST_LISTED]]
    if len(alerts) > MOST_LISTED:
        paragraphs.append(_("Further alerts, not listed: {count}.", count=len(alerts) - MOST_LISTED))
    return "\n\n".join(paragraphs)


def _paragraph(alert: Alert, dashboard: str | None) -> str:
    link = [f"{dashboard.rstrip('/')}/chart?alert={alert.id}"] if dashboard else []
    return "\n".join([*map(_one_line, (alert.heading, alert.message, alert.standing)), *link])


def _one_line(text: str) -> str:
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())


def _for_chat(text: str) -> str:
    """Cut after the last alert that fits whole."""
    units = _without_chat_markup(text).encode("utf-16-le")
    if len(units) <= 2 * LONGEST_CHAT_TEXT:
        return units.decode("utf-16-le")
    ending = "\n\n" + _("The text is cut short here. The dashboard shows every alert.")
    fitting = units[: 2 * (LONGEST_CHAT_TEXT - len(ending))].decode("utf-16-le", errors="ignore")
    return (fitting.rpartition("\n\n")[0] or fitting) + ending


def _without_chat_markup(text: str) -> str:
    """A chat service would take `<!channel>`, `@all` or `[a](b)` in a name for markup."""
    for opening in ("<", "@", "]"):
        text = text.replace(opening, opening + "\N{WORD JOINER}")
    return text
