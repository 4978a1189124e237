"""How the stored alerts must change to be in line with the episodes that a job found."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import TYPE_CHECKING, Any

from labledger.alerts.episodes import Episode, StoredAlert, pair_up
from labledger.alerts.kinds import AlertState

if TYPE_CHECKING:
    import polars as pl

Values = dict[str, Any]


@dataclass
class Reconciliation:
    """Changes are worked out on a snapshot and stored later. `now` is in the configured time zone.

    After an upgrade, new rules may find fault with old results. An alert on a series is then opened
    without a notice, unless it has signalled since `news_from`.
    """

    as_of: date
    now: datetime
    rediagnose: bool = False
    news_from: date | None = None
    history: "list[pl.DataFrame]" = field(default_factory=list)
    new: list[Values] = field(default_factory=list)
    changed: list[Values] = field(default_factory=list)
    dropped: list[Values] = field(default_factory=list)

    @property
    def count(self) -> int:
        return len(self.new) + len(self.changed) + len(self.dropped) + sum(map(len, self.history))

    def add_history(self, episodes: "pl.DataFrame") -> None:
        """Episodes that are long over, and share no day with a stored alert, as columns of `alert`."""
        self.history.append(episodes)

    def pair(self, episodes: Iterable[Episode], stored: Iterable[StoredAlert]) -> None:
        """`episodes` are all that exist where `stored` was read: an alert without one has ended."""
        for episode, known in pair_up(episodes, stored):
            if episode and known:
                self._change(known, self._facts(episode, known) | self._next_state(episode, known))
            elif episode:
                self._add(episode)
            elif known:
                self._end(known)

    def _add(self, episode: Episode) -> None:
        history = {"state": AlertState.RESOLVED, "raised_at": None, "resolved_at": None, "to_announce": False}
        values = {
            "rule": episode.rule,
            "subject": episode.subject,
            "diagnosis": None,
            "diagnosis_basis": None,
        }
        values |= self._facts(episode, None) | episode.about._asdict()
        self.new.append(values | (self._raised(episode) if episode.newsworthy else history))

    def _end(self, known: StoredAlert) -> None:
        if known.raised_at is None:
            self.dropped.append({"alert_id": known.id})
            return
        ending = self._resolved() if known.state != AlertState.RESOLVED else {}
        self._change(
            known, {"ongoing": False, "until": known.until or max(self.as_of, known.since), **ending}
        )

    def _change(self, known: StoredAlert, values: Values) -> None:
        if differing := {name: it for name, it in values.items() if it != getattr(known, name, None)}:
            self.changed.append({"alert_id": known.id, **differing})

    def _facts(self, episode: Episode, known: StoredAlert | None) -> Values:
        facts: Values = {"until": episode.until, "ongoing": episode.ongoing, "wording": episode.wording}
        if known and known.about != episode.about:
            facts |= episode.about._asdict()
        kept = known.since if known and known.ongoing and episode.start_drifts else None
        diagnosis = episode.diagnosis
        if episode.evidence is not None:
            facts["diagnosis_basis"] = str(episode.evidence)
        if diagnosis is None:
            return facts | {"since": min(kept or episode.since, episode.since)}
        if known and known.diagnosis_basis == diagnosis.basis and not self.rediagnose:
            return facts
        onset, wording = diagnosis.find()
        since = min((day for day in (kept, onset) if day), default=episode.since)
        return facts | {"since": since, "diagnosis": wording, "diagnosis_basis": diagnosis.basis}

    def _next_state(self, episode: Episode, known: StoredAlert) -> Values:
        if known.state != AlertState.RESOLVED:
            # One that was over before anybody heard of it stays up for as long as it is news.
            over = not episode.ongoing and (known.ongoing or not episode.newsworthy)
            return self._resolved() if over else {}
        if not episode.newsworthy:
            return {}
        closed = known.resolved_at.astimezone(self.now.tzinfo).date() if known.resolved_at else None
        new_evidence = bool(closed and episode.signalled and episode.signalled > closed)
        if episode.evidence is not None and known.diagnosis_basis:
            new_evidence |= episode.evidence > int(known.diagnosis_basis)
        resumed = episode.ongoing and not known.ongoing
        return self._raised(episode) if known.raised_at is None or resumed or new_evidence else {}

    def _raised(self, episode: Episode) -> Values:
        old = self.news_from and episode.about.series_id and (episode.signalled or date.min) < self.news_from
        return {"state": AlertState.OPEN, "raised_at": self.now, "resolved_at": None, "to_announce": not old}

    def _resolved(self) -> Values:
        return {"state": AlertState.RESOLVED, "resolved_at": self.now}
