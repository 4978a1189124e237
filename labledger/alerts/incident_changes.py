"""How the stored incidents must change to be in line with the cases that a job found."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple

from labledger.alerts.episodes import Horizon, StoredAlert
from labledger.alerts.incidents import Case, is_going_on, lasting_alerts
from labledger.alerts.kinds import AlertRule, AlertState, IncidentSeverity
from labledger.alerts.reconciliation import Values


class StoredIncident(NamedTuple):
    id: int
    rule: str
    laboratory_id: int | None
    method_id: int | None
    study_id: int | None
    severity: str
    since: date
    until: date | None
    analyte_ids: str
    wording: str
    signals: int
    ongoing: bool
    state: str
    raised_at: datetime | None
    resolved_at: datetime | None

    @property
    def is_fault(self) -> bool:
        return self.signals > 0


@dataclass
class IncidentChanges:
    """`links` gives an alert's new incident, or None; each of `new` comes with the ids of its alerts.

    No alert stays behind its incident: one that joins an acknowledged incident is `answered` with it, and
    a resolved incident keeps only resolved alerts.
    While `upgrading`, a fault is announced only with an alert that is still to be announced.
    """

    as_of: date
    now: datetime
    analytes: Mapping[int, str]
    horizon: Horizon | None = None
    decisive: Collection[int] = ()
    upgrading: bool = False
    new: list[tuple[Values, list[int]]] = field(default_factory=list)
    changed: list[Values] = field(default_factory=list)
    dropped: list[int] = field(default_factory=list)
    links: dict[int, int | None] = field(default_factory=dict)
    answered: list[int] = field(default_factory=list)

    @property
    def count(self) -> int:
        return len(self.new) + len(self.changed) + len(self.dropped) + len(self.links) + len(self.answered)

    def pair(
        self, cases: Sequence[Case], stored: Iterable[StoredIncident], alerts: Iterable[StoredAlert]
    ) -> None:
        """`cases` are all that `alerts` and the faults give where `stored` was read."""
        wanted: dict[int, int] = {}
        ended: set[int | None] = set()
        for case, known in _pair_up(cases, stored):
            if case and known:
                values = self._facts(case) | self._next_state(case, known)
                self._change(known, values)
                wanted |= dict.fromkeys(self._members(case, values.get("state", known.state)), known.id)
            elif case:
                values = self._facts(case) | self._first_state(case)
                self.new.append((values, self._members(case, values["state"])))
            elif known and known.raised_at is None:
                self.dropped.append(known.id)
            elif known:
                ending = self._resolved() if known.state != AlertState.RESOLVED else {}
                self._change(known, {"ongoing": False, "until": known.until or self.as_of, **ending})
                ended.add(known.id)
        for alert in alerts:
            # An incident that is gone keeps the resolved alerts that no other has taken.
            kept = alert.incident_id in ended and alert.state == AlertState.RESOLVED
            link = wanted.get(alert.id, alert.incident_id if kept else None)
            if link != alert.incident_id:
                self.links[alert.id] = link

    def _members(self, case: Case, state: str) -> list[int]:
        if state == AlertState.ACKNOWLEDGED:
            self.answered += [alert.id for alert in case.alerts if alert.state == AlertState.OPEN]
        return [it.id for it in case.alerts if state != AlertState.RESOLVED or it.state == state]

    def _change(self, known: StoredIncident, values: Values) -> None:
        if differing := {name: it for name, it in values.items() if it != getattr(known, name, None)}:
            self.changed.append({"incident_id": known.id, **differing})

    def _facts(self, case: Case) -> Values:
        return case.links | {
            "rule": case.rule.value,
            "severity": case.severity.value,
            "since": case.since,
            "until": case.until,
            "analyte_ids": " ".join(map(str, sorted(case.analyte_ids))),
            "wording": case.words(self.analytes),
            "signals": case.fault.signals if case.fault else 0,
            "ongoing": self._is_ongoing(case),
        }

    def _is_ongoing(self, case: Case) -> bool:
        return is_going_on(case.fault, self.horizon) or any(lasting_alerts(case, self.decisive))

    def _is_news(self, case: Case) -> bool:
        recent = bool(case.fault and self.horizon and case.fault.until >= self.horizon.recent)
        return recent or self._is_ongoing(case) or _has_unresolved(case)

    def _first_state(self, case: Case) -> Values:
        """What people did to its alerts before there were incidents still stands."""
        unraised = {
            "state": AlertState.RESOLVED,
            "raised_at": None,
            "resolved_at": None,
            "to_announce": False,
        }
        if not self._is_news(case):
            return unraised
        states = {alert.state for alert in case.alerts if alert.raised_at}
        # Nor is a fault news if it is over, and so are all its alerts.
        over = not self._is_ongoing(case) and not _has_unresolved(case)
        if over and case.alerts and not states:
            return unraised
        if (self.upgrading or over or not case.fault) and states and AlertState.OPEN not in states:
            answered = (
                {"state": AlertState.ACKNOWLEDGED} if AlertState.ACKNOWLEDGED in states else self._resolved()
            )
            return unraised | {"raised_at": self.now} | answered
        return self._raised(case)

    def _next_state(self, case: Case, known: StoredIncident) -> Values:
        ongoing, news = self._is_ongoing(case), self._is_news(case)
        if known.state != AlertState.RESOLVED:
            # One that was over before anybody heard of it stays up for as long as it is news.
            if not ongoing and not _has_unresolved(case) and (known.ongoing or case.alerts or not news):
                return self._resolved()
            graver = case.severity is IncidentSeverity.CRITICAL and known.severity != case.severity
            return self._raised(case) if graver else {}
        if not news:
            return {}
        unheard = known.resolved_at is None and (ongoing or _has_unresolved(case) or not case.alerts)
        reopened = unheard or any(lasting_alerts(case, self.decisive))
        signalled = case.fault is not None and case.fault.signals > known.signals
        return self._raised(case) if reopened or signalled or (ongoing and not known.ongoing) else {}

    def _raised(self, case: Case) -> Values:
        told = (case.fault is not None and not self.upgrading) or any(it.to_announce for it in case.alerts)
        return {"state": AlertState.OPEN, "raised_at": self.now, "resolved_at": None, "to_announce": told}

    def _resolved(self) -> Values:
        return {"state": AlertState.RESOLVED, "resolved_at": self.now}


def _has_unresolved(case: Case) -> bool:
    return any(alert.state != AlertState.RESOLVED for alert in case.alerts)


def _pair_up(
    cases: Sequence[Case], stored: Iterable[StoredIncident]
) -> Iterator[tuple[Case | None, StoredIncident | None]]:
    """A fault is the stored one that shares a day and an analyte. Other cases are known by their alerts."""
    left = {known.id: known for known in stored}
    faults = defaultdict(list)
    for known in left.values():
        if known.is_fault:
            faults[known.laboratory_id, known.method_id].append(known)
    choices = []
    for place, case in enumerate(cases):
        same = {alert.incident_id for alert in case.alerts if alert.rule != AlertRule.CONTROL_RULE}
        if fault := case.fault:
            same |= {
                known.id
                for known in faults[fault.laboratory_id, fault.method_id]
                if known.since <= fault.until
                and fault.since <= (known.until or date.max)
                and not fault.analyte_ids.isdisjoint(map(int, known.analyte_ids.split()))
            }
        choices += [(_unlike(case, left[one]), one, place) for one in same if one is not None and one in left]
    matches = {}
    for _difference, number, place in sorted(choices):
        if place not in matches and number in left:
            matches[place] = left.pop(number)
    yield from ((case, matches.get(place)) for place, case in enumerate(cases))
    yield from ((None, known) for known in left.values())


def _unlike(case: Case, known: StoredIncident) -> tuple[bool, int, int, bool]:
    analytes = case.analyte_ids.symmetric_difference(map(int, known.analyte_ids.split()))
    return (
        (case.fault is not None) != known.is_fault or (not case.fault and case.rule != known.rule),
        abs((case.since - known.since).days),
        len(analytes),
        case.until != known.until,
    )
