"""Each laboratory's methods: their standing, and their precision and bias over time."""

from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter
from pathlib import Path

import streamlit as st

from dashboard.freshness import evaluated_day
from dashboard.pages import formulas
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import Html, caption, heading, joined, link, status, symbols, tag, with_detail
from dashboard.widgets.markup import hint
from dashboard.widgets.tables import footer, page_start
from dashboard.widgets.trends import (
    PARTLY,
    Mark,
    Scale,
    by_owner,
    choose_windows,
    legend,
    meaning,
    strip,
    strip_header,
    strip_table,
)
from db.attention import MethodInUse, methods_in_use
from db.listing import Filters
from db.monitoring import list_series, standings
from db.register import listing
from db.trends import stored_trends
from labledger.monitoring import GRADE_NAMES, Grade, Standing
from labledger.monitoring.trends import joined_marks, latest_windows
from labledger.tables import to_places
from labledger.translations import N_, _, format_value

_ROWS = 10
_OWNER = ("laboratory_id", "method_id")
_PRECISION, _BIAS = Scale(0, 2.5, line=1), Scale(-3, 3, line=0)
_HELP = N_(
    "With one series, its figure and 95 % interval. With several, their median and range; "
    "the mark then allows for their number, since among many sound series some fail by chance."
)


def show_trends(visit: Visit) -> None:
    """Those with the most alerts first. Only the rows on the screen are read."""

    def export(path: Path) -> None:
        with visit.warehouse.read() as connection:
            listing("standing").export(connection, Filters(), path)

    with st.container(horizontal=True, vertical_alignment="center"):
        heading(_("Trends by laboratory and method"))
        span = choose_windows(Place.OVERVIEW)
    with visit.warehouse.read() as connection:
        in_use = methods_in_use(connection)
    if not in_use:
        caption(_("No method is attested or controlled yet."))
        return
    in_use.sort(key=lambda one: (-one.alerts, not one.controlled, one.lab, one.method))
    top, day = page_start("standing", _ROWS, len(in_use)), evaluated_day(visit)
    shown, windows = in_use[top : top + _ROWS], latest_windows(span, day)
    owners = [(one.laboratory_id, one.method_id) for one in shown]
    analytes: dict[tuple[int, int], list[Standing]] = defaultdict(list)
    with visit.warehouse.read() as connection:
        labs, methods = map(list, zip(*owners, strict=True))
        for one in standings(connection, day, laboratory_id=labs, method_id=methods):
            analytes[one.laboratory_id, one.method_id].append(one)
        ids = [
            series_id
            for lab, method in owners
            for series_id in list_series(connection, laboratory_id=lab, method_id=method)["series_id"]
        ]
        trends = stored_trends(connection, ids, windows)
    precision, bias = (
        by_owner(joined_marks(one, _OWNER), *_OWNER) for one in (trends.precision, trends.bias)
    )
    strip_table(
        [
            _("Method"),
            joined([_("Standing"), hint(_(formulas.STANDING))], ""),
            strip_header(_("Precision, s_I/σ_I"), _(_HELP), windows),
            strip_header(_("Bias, in σ_I"), _(_HELP), windows),
        ],
        (
            [
                _name(one),
                _standing(analytes[owner]),
                strip(precision.get(owner, {}), windows, _PRECISION, _told),
                strip(bias.get(owner, {}), windows, _BIAS, _told),
            ]
            for one, owner in zip(shown, owners, strict=True)
        ),
    )
    legend(f"{PARTLY} {_('some series not judged')}")
    footer("standing", top, _ROWS, len(in_use), export)


def _name(one: MethodInUse) -> Html:
    method = link(one.method, Place.METHOD.address(lab=one.lab, method=one.method))
    return with_detail(
        method if one.controlled else one.method, link(one.lab, Place.LABORATORY.address(lab=one.lab))
    )


def _standing(analytes: Sequence[Standing]) -> Html | None:
    """That of the worst analyte, and why."""
    if not analytes:
        return None
    worst = max(analytes, key=attrgetter("rank"))
    series = {"method": worst.method, "analyte": worst.analyte} if worst.last_control else {}
    cause = worst.grade is not Grade.GOOD and joined([f"{worst.analyte}:", symbols(worst.reasons[0])])
    return tag(
        "a",
        with_detail(status(worst.grade, GRADE_NAMES), cause),
        href=Place.LABORATORY.address(lab=worst.lab, **series),
        title=" ".join([f"{worst.analyte}.", *worst.reasons]),
        css="ll-quiet-link",
    )


def _told(mark: Mark) -> str:
    value, low, high = (format_value(to_places(mark[name], 2)) for name in ("value", "low", "high"))
    told = f"{value} ({low} … {high}), {meaning(mark)}"
    if mark["series"] == 1:
        return told
    counts = _("Series judged: {judged} of {series}; failing on their own: {failed}.", **mark)
    return f"{told}. {counts}"
