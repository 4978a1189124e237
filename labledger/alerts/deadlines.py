"""Alerts that time alone brings: attestations that lapse, and controls that are overdue."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from labledger.alerts import wording
from labledger.alerts.episodes import About, Episode, Horizon, StoredAlert
from labledger.alerts.kinds import AlertRule
from labledger.alerts.wording import phrase, stored_wording
from labledger.decimals import to_decimal
from labledger.errors import InputError
from labledger.measuring_ranges import Range, shared_range
from labledger.units import conversion_factor

ATTESTATION_RULES = (AlertRule.ATTESTATION_EXPIRING, AlertRule.ATTESTATION_LAPSED)

_DAY = timedelta(days=1)


class Attestation(NamedTuple):
    valid_from: date
    valid_to: date | None
    range_min: float | None = None
    range_max: float | None = None
    unit: str | None = None


def overdue_episodes(
    last_controls: Mapping[About, date], stored: Iterable[StoredAlert], horizon: Horizon
) -> list[Episode]:
    """A method given up long ago raises nothing, but keeps an alert that still stands."""
    standing = {known.about for known in stored if known.ongoing}
    return [
        Episode(
            AlertRule.CONTROLS_OVERDUE,
            about,
            day + horizon.overdue + _DAY,
            stored_wording(phrase(wording.LAST_CONTROL, day=day)),
        )
        for about, day in last_controls.items()
        if day < horizon.today - horizon.overdue and (day >= horizon.dormant or about in standing)
    ]


def attestation_episodes(
    attestations: Mapping[About, Sequence[Attestation]], last_controls: Mapping[About, date], horizon: Horizon
) -> list[Episode]:
    return [
        _end_episode(about, end, resumed, last_controls.get(about), horizon)
        for about, held in attestations.items()
        for end, resumed in _unrenewed(held, horizon)
    ]


def _unrenewed(held: Sequence[Attestation], horizon: Horizon) -> Iterator[tuple[date, date | None]]:
    """Each last day that no attestation of that range follows at once, and the day when one next began."""
    resumptions: dict[date, date] = {}
    for old in held:
        if old.valid_to and old.valid_to <= horizon.today + horizon.attestation:
            later = [
                new for new in held if (new.valid_to or date.max) > old.valid_to and _share_a_range(old, new)
            ]
            start = min((new.valid_from for new in later), default=date.max)
            if start - old.valid_to > _DAY:
                resumptions[old.valid_to] = max(start, resumptions.get(old.valid_to, start))
    return ((end, start if start <= horizon.today else None) for end, start in resumptions.items())


def _share_a_range(old: Attestation, new: Attestation) -> bool:
    try:
        factor = conversion_factor(new.unit, old.unit) if new.unit and old.unit else Decimal(1)
    except InputError:  # another quantity
        return False
    return shared_range(_range(old, Decimal(1)), _range(new, factor)) is not None


def _range(held: Attestation, factor: Decimal) -> Range:
    ends = held.range_min, held.range_max
    low, high = (None if end is None else to_decimal(end) * factor for end in ends)
    return low, high


def _end_episode(
    about: About, end: date, resumed: date | None, used: date | None, horizon: Horizon
) -> Episode:
    if end >= horizon.today:
        told = phrase(wording.EXPIRING, day=end)
        since = end - horizon.attestation
        return Episode(AlertRule.ATTESTATION_EXPIRING, about, since, stored_wording(told), subject=str(end))
    return Episode(
        AlertRule.ATTESTATION_LAPSED,
        about,
        end + _DAY,
        stored_wording(phrase(wording.LAPSED, day=end)),
        until=resumed - _DAY if resumed else None,
        subject=str(end),
        ongoing=not resumed,
        newsworthy=not resumed and max(end, used or end) >= horizon.dormant,
    )
