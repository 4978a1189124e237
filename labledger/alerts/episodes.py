"""An episode as a job sees it now, and finding the stored alert that is the same episode."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import NamedTuple

from labledger.alerts.kinds import AlertRule


@dataclass(frozen=True)
class Horizon:
    """What ended before `recent` is no longer news, and what was last used before `dormant` is out of use."""

    today: date
    recent: date
    dormant: date
    overdue: timedelta
    attestation: timedelta


class About(NamedTuple):
    series_id: int | None = None
    laboratory_id: int | None = None
    method_id: int | None = None
    material_id: int | None = None
    analyte_id: int | None = None
    study_id: int | None = None


class Explanation(NamedTuple):
    """`onset`, where the results show one, is a better first day than the episode's `since`."""

    onset: date | None
    wording: str | None = None


@dataclass(frozen=True)
class Diagnosis:
    """A costly search for the cause. It is made again only when `basis` changes."""

    basis: str
    find: Callable[[], Explanation]


@dataclass(slots=True)
class Episode:
    """`until` is None for a condition with no last day. An episode that is not `newsworthy` is only history.

    `start_drifts`: `since` is a sliding window's, or the day of looking, so the first one stays.
    `signalled`: the day of the newest evidence. If later than a person's resolution, it reopens the alert.
    `evidence`: how many results signal. Any more reopen it too, whatever their day.
    """

    rule: AlertRule
    about: About
    since: date
    wording: str
    until: date | None = None
    subject: str = ""
    ongoing: bool = True
    newsworthy: bool = True
    start_drifts: bool = False
    signalled: date | None = None
    diagnosis: Diagnosis | None = None
    evidence: int | None = None


class StoredAlert(NamedTuple):
    id: int
    rule: str
    subject: str
    about: About
    since: date
    until: date | None
    ongoing: bool
    wording: str
    diagnosis: str | None
    diagnosis_basis: str | None
    state: str
    raised_at: datetime | None
    resolved_at: datetime | None
    to_announce: bool = False
    incident_id: int | None = None


Pair = tuple[Episode | None, StoredAlert | None]


def pair_up(episodes: Iterable[Episode], stored: Iterable[StoredAlert]) -> Iterator[Pair]:
    """Each episode with its alert; None marks an episode that is new, or an alert whose episode is gone."""
    groups: dict[object, tuple[list[Episode], list[StoredAlert]]] = defaultdict(lambda: ([], []))
    for episode in episodes:
        groups[_topic(episode)][0].append(episode)
    for known in stored:
        groups[_topic(known)][1].append(known)
    for found, kept in groups.values():
        yield from _pair_within(found, kept)


def _topic(item: Episode | StoredAlert) -> object:
    return item.rule, item.subject, item.about.series_id or item.about


def _pair_within(found: list[Episode], kept: list[StoredAlert]) -> Iterator[Pair]:
    """A late or withdrawn result moves an episode's days, so sharing a day is enough to be the same one."""

    def preference(pair: tuple[int, int]) -> tuple[bool, bool, bool, bool, int, int]:
        episode, known = found[pair[0]], kept[pair[1]]
        both_ongoing = episode.ongoing and known.ongoing
        moved = (episode.since != known.since, episode.until != known.until)
        return not both_ongoing, *moved, known.raised_at is None, known.id, pair[0]

    matches: dict[int, int] = {}
    taken: set[int] = set()
    for mine, theirs in sorted(_overlapping(found, kept), key=preference) if found and kept else ():
        if mine not in matches and theirs not in taken:
            matches[mine] = theirs
            taken.add(theirs)
    for index, episode in enumerate(found):
        yield episode, kept[matches[index]] if index in matches else None
    yield from ((None, known) for index, known in enumerate(kept) if index not in taken)


def _overlapping(found: Sequence[Episode], kept: Sequence[StoredAlert]) -> Iterator[tuple[int, int]]:
    """One sweep through the days, because a long series has thousands of episodes."""
    sides: tuple[Sequence[Episode | StoredAlert], ...] = (found, kept)
    spans = [
        (item.since, item.until or date.max, side, index)
        for side, items in enumerate(sides)
        for index, item in enumerate(items)
    ]
    begun: list[list[tuple[date, int]]] = [[], []]
    for since, until, side, index in sorted(spans):
        begun[1 - side] = [other for other in begun[1 - side] if other[0] >= since]
        yield from ((other, index) if side else (index, other) for _until, other in begun[1 - side])
        begun[side].append((until, index))
