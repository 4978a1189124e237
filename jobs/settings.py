"""Every setting and its default.

Each is annotated with the function that reads it.
"""

from dataclasses import dataclass, field
from datetime import date, tzinfo
from pathlib import Path
from typing import Annotated

from db.ledger import Calendar
from jobs import setting_values as kinds
from jobs.cron import Cron
from jobs.setting_values import Recipient, Secret, needs
from labledger.translations import LANGUAGES

_PORT = kinds.whole(1, 65535)
_DAYS = kinds.whole(1, 3650)
_SECURITY = kinds.choice("starttls", "tls")
_TIMEOUT = kinds.whole(1, 600)

_Schedule = Annotated[Cron, kinds.schedule]
_EACH_MINUTE = Cron.parse("* * * * *")
_HOURLY = Cron.parse("5 * * * *")
_EACH_MORNING = Cron.parse("15 6 * * *")
_NIGHTLY = Cron.parse("30 1 * * *")


@dataclass(frozen=True)
class Schedules:
    inbox: _Schedule = _EACH_MINUTE
    precision: _Schedule = _HOURLY
    charts: _Schedule = _HOURLY
    performance: _Schedule = _HOURLY
    certification: _Schedule = _HOURLY
    uncertainty: _Schedule = _HOURLY
    alerts: _Schedule = _HOURLY
    notices: _Schedule = _EACH_MINUTE
    reports: _Schedule = _EACH_MORNING
    backup: _Schedule = _NIGHTLY

    def of(self, job: str) -> Cron:
        cron: Cron = getattr(self, job)
        return cron


@dataclass(frozen=True)
class InboxSettings:
    folder: Annotated[Path | None, kinds.path] = None
    settle_seconds: Annotated[int, kinds.whole(0, 86400)] = 30
    profile: Annotated[str | None, kinds.text, needs("folder")] = None


@dataclass(frozen=True)
class BackupSettings:
    folder: Annotated[Path | None, kinds.path] = None
    keep: Annotated[int, kinds.whole(1, 10000)] = 14


@dataclass(frozen=True)
class ReportSettings:
    folder: Annotated[Path | None, kinds.path] = None
    to: Annotated[tuple[str | Recipient, ...], kinds.recipients] = ()
    day: Annotated[int, kinds.whole(1, 28)] = 3


@dataclass(frozen=True)
class AlertSettings:
    recent_days: Annotated[int, _DAYS] = 14
    dormant_days: Annotated[int, _DAYS] = 180
    overdue_days: Annotated[int, _DAYS] = Calendar.overdue_days
    attestation_days: Annotated[int, _DAYS] = 30
    certificate_days: Annotated[int, _DAYS] = 60


@dataclass(frozen=True)
class NoticeSettings:
    language: Annotated[str, kinds.choice(*LANGUAGES)] = "en"
    digest: Annotated[Cron | None, kinds.schedule] = None
    dashboard_url: Annotated[str | None, kinds.web_address] = None


@dataclass(frozen=True)
class EmailSettings:
    host: Annotated[str | None, kinds.text, needs("sender", "to")] = None
    port: Annotated[int | None, _PORT] = None
    security: Annotated[str, _SECURITY] = "starttls"
    ca_file: Annotated[Path | None, kinds.path] = None
    user: Annotated[str | None, kinds.text, needs("password")] = None
    password: Annotated[Secret | None, kinds.secret, needs("user")] = None
    sender: Annotated[str | None, kinds.address] = None
    to: Annotated[tuple[str | Recipient, ...], kinds.recipients, needs("host")] = ()
    timeout_seconds: Annotated[int, _TIMEOUT] = 20


@dataclass(frozen=True)
class WebhookSettings:
    # Chat services put the token in the address.
    url: Annotated[Secret | None, kinds.secret_web_address] = None
    secret: Annotated[Secret | None, kinds.secret, needs("url")] = None
    ca_file: Annotated[Path | None, kinds.path] = None
    timeout_seconds: Annotated[int, _TIMEOUT] = 20
    labs: Annotated[tuple[str, ...], kinds.names, needs("url")] = ()
    severity: Annotated[str, kinds.severity, needs("url")] = "minor"


@dataclass(frozen=True)
class DashboardSettings:
    host: Annotated[str, kinds.text] = "127.0.0.1"
    port: Annotated[int, _PORT] = 8501
    idle_minutes: Annotated[int, kinds.whole(1, 525600)] = 30


@dataclass(frozen=True)
class Settings:
    time_zone: Annotated[tzinfo, kinds.zone] = field(default_factory=kinds.local_zone)
    dask_scheduler: Annotated[str | None, kinds.text] = None
    schedules: Schedules = Schedules()
    inbox: InboxSettings = InboxSettings()
    backup: BackupSettings = BackupSettings()
    alerts: AlertSettings = AlertSettings()
    notices: NoticeSettings = NoticeSettings()
    email: EmailSettings = EmailSettings()
    webhook: WebhookSettings = WebhookSettings()
    dashboard: DashboardSettings = DashboardSettings()
    reports: ReportSettings = ReportSettings()

    @property
    def calendar(self) -> Calendar:
        return Calendar(self.time_zone, self.alerts.overdue_days)

    @property
    def recipients(self) -> list[Recipient]:
        by_mail = [Recipient(one) if isinstance(one, str) else one for one in self.email.to]
        hook = [Recipient("", self.webhook.labs, self.webhook.severity)] if self.webhook.url else []
        return [*by_mail, *hook]

    def today(self) -> date:
        return self.calendar.today()
