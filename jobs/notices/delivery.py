"""Filling the outbox from new incidents, and emptying it."""

import time
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from db.alerts import Channel, Incident, Notice, enqueue, mark_failed, mark_sent, unannounced, unsent
from db.ledger import Warehouse
from db.names import NAME_TABLES, find_name
from jobs.job import JobContext, JobReport
from jobs.notices.composing import compose, compose_trial
from jobs.notices.transports import DeliveryError, deliver
from jobs.setting_values import Recipient
from jobs.settings import Settings
from labledger.alerts.kinds import IncidentSeverity
from labledger.translations import _
from labledger.waits import awaiting

# Long enough for a monthly digest to hold the incidents that came and went since the last.
_STILL_NEWS = timedelta(days=31)
# Notices that time out again and again must not keep the new ones, and the other jobs, waiting.
_SECONDS_FOR_RETRIES = 60


@dataclass(frozen=True)
class Trial:
    destination: str
    error: str | None


def run(context: JobContext) -> JobReport:
    """The job fails for as long as a notice waits. A run on request does not sit out the pauses."""
    warehouse, settings = context.warehouse, context.settings
    unknown = _fill_outbox(context)
    with warehouse.read() as connection:
        due = unsent(connection, due_at=_now(settings) if context.scheduled else None)
    sent = sum(_send(warehouse, settings, _for(channel, due, settings)) for channel in Channel)
    with warehouse.read() as connection:
        left = unsent(connection)
    waiting = Counter(
        (notice.destination, notice.last_error)
        for channel in Channel
        for notice in _for(channel, left, settings)
    )
    failures = [
        _("Notices waiting for {destination}: {count}. {cause}", destination=place, count=count, cause=cause)
        for (place, cause), count in waiting.items()
    ]
    return JobReport(sent, (*failures, *unknown))


def send_trial(settings: Settings) -> list[Trial]:
    """Try the settings out, without the outbox."""
    trials = []
    for notice in compose_trial(settings, _now(settings)):
        try:
            _hand_over(notice, settings)
        except DeliveryError as error:
            trials.append(Trial(notice.destination, str(error)))
        else:
            trials.append(Trial(notice.destination, None))
    return trials


def _fill_outbox(context: JobContext) -> list[str]:
    """Returns a complaint for each laboratory that a recipient is limited to and the warehouse lacks."""
    settings, now = context.settings, _now(context.settings)
    with context.warehouse.read() as connection:
        incidents = unannounced(connection, context.as_of - _STILL_NEWS)
        names = {name for recipient in settings.recipients for name in recipient.labs}
        labs = {name: find_name(connection, NAME_TABLES["lab"], name) for name in sorted(names)}
    if incidents and _time_has_come(incidents, settings, now):
        notices = []
        for address in dict.fromkeys(one.address for one in settings.recipients):
            limits = [one for one in settings.recipients if one.address == address]
            wanted = [it for it in incidents if any(_is_for(one, it, labs) for one in limits)]
            notices += compose(wanted, address, settings, now)
        with context.warehouse.write_derived() as connection:
            enqueue(connection, notices)
    return [
        _("A recipient is limited to the laboratory “{name}”, which is not in the warehouse.", name=name)
        for name, found in labs.items()
        if found is None
    ]


def _is_for(recipient: Recipient, incident: Incident, labs: Mapping[str, int | None]) -> bool:
    rank = list(map(str, IncidentSeverity)).index
    theirs = incident.laboratory_id is not None and incident.laboratory_id in map(labs.get, recipient.labs)
    return (theirs or not recipient.labs) and rank(incident.severity) >= rank(recipient.severity)


def _time_has_come(incidents: Sequence[Incident], settings: Settings, now: datetime) -> bool:
    """A digest is due once its hour has passed since its oldest incident, so a missed one is made up."""
    digest, oldest = settings.notices.digest, min(one.raised_at or now for one in incidents)
    return not digest or digest.next_after(oldest, settings.time_zone) <= now


def _for(channel: Channel, notices: Sequence[Notice], settings: Settings) -> list[Notice]:
    """A notice for an address that has been taken out of the settings is held, not sent."""
    addresses = {one.address for one in settings.recipients}
    return [notice for notice in notices if notice.channel is channel and notice.recipient in addresses]


def _send(warehouse: Warehouse, settings: Settings, notices: Sequence[Notice]) -> int:
    sent, retry_until = 0, time.monotonic() + _SECONDS_FOR_RETRIES
    for position, notice in enumerate(notices):
        if notice.attempts and time.monotonic() > retry_until:
            continue
        try:
            _hand_over(notice, settings)
        except DeliveryError as error:
            failed = notices[position:] if error.unreachable else [notice]
            with warehouse.write_derived() as connection:
                mark_failed(connection, failed, str(error), _now(settings))
            if error.unreachable:
                break
        else:
            with warehouse.write_derived() as connection:
                mark_sent(connection, notice, _now(settings))
            sent += 1
    return sent


def _hand_over(notice: Notice, settings: Settings) -> None:
    with awaiting(_("Waiting for the server to take the notice for {place}.", place=notice.destination)):
        deliver(notice, settings)


def _now(settings: Settings) -> datetime:
    return datetime.now(settings.time_zone)
