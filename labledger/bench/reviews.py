"""A manager's review of a period, and what has happened to its results since."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

from labledger.translations import _


@dataclass(frozen=True, kw_only=True)
class LaterChange:
    """A version of a result stored after a review. `before` and `after` are as written; `act` is worded."""

    result_id: int
    day: date
    method: str
    material: str
    analyte: str
    before: str | None
    after: str | None
    act: str
    actor: str
    at: datetime
    reason: str | None


@dataclass(frozen=True, kw_only=True)
class Review:
    """`changed` counts the later versions of the period's results; `changes` are the first of them."""

    first_day: date
    last_day: date
    actor: str
    at: datetime
    note: str | None
    changed: int = 0
    changes: Sequence[LaterChange] = ()

    def covers(self, first_day: date, last_day: date) -> bool:
        return self.first_day <= first_day and last_day <= self.last_day


def describe_review(review: Review) -> str:
    told = _(
        "The period {first} – {last} was reviewed by {actor} on {day}.",
        first=review.first_day,
        last=review.last_day,
        actor=review.actor,
        day=review.at.date(),
    )
    since = _("Changes to its results since then: {n}.", n=review.changed)
    return f"{told} {since if review.changed else _('Its results have not changed since.')}"
