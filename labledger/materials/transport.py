"""At which temperatures a material may be shipped, and the uncertainty that transport adds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from labledger.materials.trend import Trend, TrendPoint


class Shipping(StrEnum):
    ALLOWED = "allowed"
    FORBIDDEN = "forbidden"
    NOT_JUDGED = "not_judged"


@dataclass(frozen=True)
class Isotherm:
    """The line of one temperature, in °C, with the reference units as its time 0.

    `isochronous`: it goes through single units, and not through the mean of each time.
    """

    temperature: float | None
    trend: Trend | None
    points: tuple[TrendPoint, ...]
    isochronous: bool = False
    shipping: Shipping = Shipping.NOT_JUDGED
    u_sts: float | None = None

    @property
    def changes(self) -> bool:
        return bool(self.trend and self.trend.significant)


def judge_shipping(
    lines: Sequence[Isotherm], *, storage: float | None, transit: float | None, accepted: Isotherm | None
) -> tuple[Isotherm, ...]:
    """A significant slope forbids its temperature, and any that lies further from storage on that side.

    The trend of the line `accepted` forbids nothing: it enters u_sts instead.
    """
    changing = [one for one in lines if one.changes and one is not accepted]

    def judged(line: Isotherm) -> Isotherm:
        if any(one is line or _between(one.temperature, storage, line.temperature) for one in changing):
            return replace(line, shipping=Shipping.FORBIDDEN)
        if line.trend is None:
            return line
        u_sts = line.trend.uncertainty_over(transit) if transit else None
        return replace(line, shipping=Shipping.ALLOWED, u_sts=u_sts)

    return tuple(map(judged, lines))


def _between(changing: float | None, storage: float | None, other: float | None) -> bool:
    if changing is None or other is None:
        return False
    if storage is None:
        return changing < other
    return storage <= changing < other or other < changing < storage
