"""What one server shows to all of its visitors."""

from dataclasses import dataclass
from datetime import timedelta

from db.ledger import Warehouse
from jobs.settings import Settings


@dataclass(frozen=True)
class Site:
    """`language` is for a visitor who has chosen none. `cookie` names the cookie that holds a sign-in."""

    warehouse: Warehouse
    settings: Settings
    language: str = "en"
    cookie: str = "labledger"

    @property
    def idle(self) -> timedelta:
        return timedelta(minutes=self.settings.dashboard.idle_minutes)


# Streamlit runs its script with no arguments, so the server leaves the site here.
_published: list[Site] = []


def publish(site: Site) -> None:
    _published[:] = [site]


def published() -> Site:
    return _published[0]
