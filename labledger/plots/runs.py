"""The runs of a control chart on an axis of days: their limits, signals and changes."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, pairwise

import polars as pl

from labledger.monitoring import FACTOR_NAMES, RULE_CHARTS, RULE_NAMES, Factor
from labledger.plots.axes import DAY, Channel, days, moment, span_of
from labledger.plots.canvas import Canvas, Point, Row
from labledger.plots.styles import Colour, Shape, Style, bad, doubtful, usual
from labledger.translations import _

Level = Callable[[Row], float | None]

_MOST_NAMED_CHANGES = 8
_LINES_OF_NAMES = 3


class Runs:
    """The points of a chart, in order. Runs of one day are spread over it, at `x`."""

    def __init__(self, points: pl.DataFrame) -> None:
        share = (pl.int_range(pl.len()) / pl.len()).over("day")
        rows = points.with_columns(share=share).to_dicts()
        self.rows: Sequence[Row] = [{**row, "x": moment(row["day"]) + row["share"] * DAY} for row in rows]
        self.axis: Channel = days(row["x"] for row in self.rows)
        first, last = span_of(row["x"] for row in self.rows)
        middles = [(one["x"] + other["x"]) / 2 for one, other in pairwise(self.rows)]
        self._stretches = list(pairwise([first, *middles, last]))

    def steps(self, level: Level, upper: Level | None = None) -> Iterator[Row]:
        """A limit, or with `upper` a zone, around each run. Equal neighbours are joined."""
        levels = {"y": level, "y2": upper} if upper else {"y": level}
        placed = zip(self.rows, self._stretches, strict=True)
        for heights, members in groupby(
            placed, lambda pair: {name: at(pair[0]) for name, at in levels.items()}
        ):
            stretches = [stretch for _row, stretch in members]
            if None not in heights.values():
                yield {"x": stretches[0][0], "x2": stretches[-1][1], **heights}

    def draw(
        self,
        canvas: Canvas,
        level: Level,
        *,
        chart: str,
        shown: Callable[[Row], object],
        warned: Callable[[Row], bool] = lambda _row: False,
        selectable: bool = False,
    ) -> None:
        """The runs as a line of points, marked where a rule of this `chart` is broken."""
        ordinary, warning, signal = usual(), doubtful(_("beyond the warning limit")), bad(_("signal"))
        points = []
        for row in self.rows:
            if (height := level(row)) is not None:
                broken = broken_rules(row, chart)
                style = signal if broken else warning if warned(row) else ordinary
                keys = {"result_id": row["result_id"], "point": row["point"]}
                points.append(Point(row["x"], height, style, run_tip(row, broken, shown(row)), keys))
        canvas.line(({"x": one.x, "y": one.y} for one in points), ordinary, width=0.7)
        canvas.points(points, size=point_size(len(points)), selectable=selectable)

    def draw_changes(self, canvas: Canvas, top: float) -> None:
        """A line where an operator, instrument, calibration or lot is new. A few are named, under `top`."""
        lots = {row["material"]: row["point"] for row in reversed(self.rows) if "material" in row}
        changes = []
        for place, row in enumerate(self.rows):
            names = [f"{_(FACTOR_NAMES[Factor(one)])} {row[one]}" for one in row["changes"]]
            if place and row["point"] in lots.values():
                names.insert(0, row["material"])
            if names:
                changes.append({"x": row["x"], "y": top, "text": "; ".join(names)})
        style = Style(Colour.PURPLE, Shape.DOTTED, _("something changed"))
        canvas.rules(({"x": one["x"]} for one in changes), style)
        if len(changes) <= _MOST_NAMED_CHANGES:
            middle = (self.rows[0]["x"] + self.rows[-1]["x"]) / 2
            for place, one in enumerate(changes):
                side = {"align": "left", "dx": 4} if one["x"] < middle else {"align": "right", "dx": -4}
                canvas.words([one], baseline="top", dy=1 + 12 * (place % _LINES_OF_NAMES), **side)


def broken_rules(row: Row, chart: str) -> list[str]:
    return [_(RULE_NAMES[rule]) for rule in row["rules"] if RULE_CHARTS[rule] == chart]


def point_size(count: int) -> int:
    return 40 if count <= 80 else 20 if count <= 300 else 10


def run_tip(row: Row, broken: Sequence[str], figure: object) -> dict[str, object]:
    facts = {
        _("Date"): row["day"],
        _("Value"): figure,
        "n": row["n"],
        _("Censored"): row.get("censored") or None,
        _("Material"): row.get("material"),
        _("Operator"): row["operator"],
        _("Instrument"): row["instrument"],
        _("Calibration"): row["calibration"],
        _("Rules broken"): "; ".join(broken) or None,
    }
    return {title: fact for title, fact in facts.items() if fact is not None}
