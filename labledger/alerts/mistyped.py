"""Alerts on results that look mistyped. They are left out of precision and bias, so a person must look."""

from dataclasses import dataclass
from datetime import date

from labledger.alerts import wording
from labledger.alerts.episodes import About, Episode, Horizon
from labledger.alerts.kinds import AlertRule
from labledger.alerts.wording import phrase, sd_phrase, stored_wording


@dataclass(frozen=True, kw_only=True)
class MistypedResult:
    """The SDs are those of its series' whole time: without the mistyped results, and with them."""

    about: About
    id: int
    day: date
    value: float
    unit: str | None
    s_i: float | None
    s_i_with_mistyped: float | None


def mistyped_episode(found: MistypedResult, horizon: Horizon) -> Episode:
    value: wording.Phrase = {"value": found.value, "error": None, "unit": found.unit}
    told = [phrase(wording.MISTYPED, id=str(found.id), day=found.day, value=value)]
    if found.s_i is not None and found.s_i_with_mistyped is not None:
        without, included = (sd_phrase(sd, found.unit) for sd in (found.s_i, found.s_i_with_mistyped))
        told.append(phrase(wording.WITHOUT_MISTYPED, without=without, included=included))
    matters = found.day >= horizon.dormant
    return Episode(
        AlertRule.SUSPECT_RESULT,
        found.about,
        found.day,
        stored_wording(*told),
        until=found.day,
        subject=str(found.id),
        ongoing=matters,
        newsworthy=matters,
    )
