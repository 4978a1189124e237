"""The map of standing: laboratories down, methods across, those with the most alerts first."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from operator import attrgetter
from pathlib import Path

import streamlit as st

from dashboard.freshness import evaluated_day
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import Html, caption, link, mark, symbols, tag, tone_of, with_detail
from dashboard.widgets.tables import footer, page_start
from db.attention import MethodInUse, methods_in_use
from db.listing import Filters
from db.monitoring import standings
from db.register import listing
from labledger.monitoring import GRADE_NAMES, Grade, Standing
from labledger.translations import _

Name = tuple[str, int]

_LABS, _METHODS = 10, 6


def show_map(visit: Visit) -> None:
    """Standing is worked out only for the cells on the screen."""

    def export(path: Path) -> None:
        with visit.warehouse.read() as connection:
            listing("standing").export(connection, Filters(), path)

    with visit.warehouse.read() as connection:
        in_use = methods_in_use(connection)
    if not in_use:
        caption(_("No method is attested or controlled yet."))
        return
    labs = _most_alerts_first(in_use, attrgetter("lab", "laboratory_id"))
    top = page_start("standing", _LABS, len(labs))
    rows = dict(labs[top : top + _LABS])
    methods = _most_alerts_first(
        (one for one in in_use if one.lab in rows), attrgetter("method", "method_id")
    )
    left = page_start("methods", _METHODS, len(methods))
    columns = dict(sorted(methods[left : left + _METHODS]))
    st.html(_map(_standings(visit, list(rows.values()), list(columns.values())), list(rows), list(columns)))
    footer("standing", top, _LABS, len(labs), export, counted=_("Laboratories"))
    if len(methods) > _METHODS:
        footer("methods", left, _METHODS, len(methods), counted=_("Methods"))


def _most_alerts_first(in_use: Iterable[MethodInUse], named: Callable[[MethodInUse], Name]) -> list[Name]:
    """Then those under control, and then by name."""
    alerts: Counter[Name] = Counter()
    controlled = set()
    for one in in_use:
        alerts[named(one)] += one.alerts
        if one.controlled:
            controlled.add(named(one))
    return sorted(alerts, key=lambda name: (-alerts[name], name not in controlled, name))


def _standings(visit: Visit, labs: list[int], methods: list[int]) -> list[Standing]:
    day = evaluated_day(visit)
    with visit.warehouse.read() as connection:
        return standings(connection, day, laboratory_id=labs, method_id=methods)


def _map(shown: Sequence[Standing], labs: Sequence[str], methods: Sequence[str]) -> Html:
    cells: dict[tuple[str, str], list[Standing]] = {}
    for one in shown:
        cells.setdefault((one.lab, one.method), []).append(one)
    head = tag("tr", tag("td", ""), *(tag("th", method, scope="col") for method in methods))
    body = [
        tag(
            "tr",
            tag("th", link(lab, Place.LABORATORY.address(lab=lab)), scope="row"),
            *(tag("td", _cell(cells[lab, method]) if (lab, method) in cells else "") for method in methods),
        )
        for lab in labs
    ]
    return tag("div", tag("table", tag("thead", head), tag("tbody", *body)), css="ll-map")


def _cell(analytes: Sequence[Standing]) -> Html:
    worst = max(analytes, key=attrgetter("rank"))
    series = {"method": worst.method, "analyte": worst.analyte} if worst.last_control else {}
    cause = worst.reasons[0].removesuffix(".") if worst.grade is not Grade.GOOD else ""
    return tag(
        "a",
        with_detail(mark(tone_of(worst.grade), _(GRADE_NAMES[worst.grade])), symbols(cause)),
        href=Place.LABORATORY.address(lab=worst.lab, **series),
        title=" ".join([f"{worst.analyte}.", *worst.reasons]),
        css=tone_of(worst.grade).css,
    )
