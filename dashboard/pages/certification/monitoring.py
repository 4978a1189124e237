"""A certificate after issue: what is due, what the points show, and extending its validity."""

from datetime import date
from functools import partial

import streamlit as st

from dashboard.pages.certification.documents import ask_signing, show_issued
from dashboard.pages.certification.lists import certificate_link
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import (
    Tone,
    caption,
    choose,
    day_input,
    download,
    explained,
    heading,
    link,
    message,
    plot,
)
from dashboard.widgets.inputs import filled, reason_input
from dashboard.widgets.worded import worded_facts, worded_table
from db.certificates import extend, lifetime_of
from db.ledger import Action
from db.upkeep import warehouse_notices
from labledger.documents.certificate_files import Form, certificate_file
from labledger.plots.after_issue import monitoring_plot
from labledger.studies.after_issue import Monitoring, PointVerdict
from labledger.studies.after_issue.points import VERDICT_NAMES
from labledger.studies.extending import Lifetime
from labledger.tables import after_issue as tables
from labledger.translations import _

# By the codes that have a tone.
_BADGES = {"ok": VERDICT_NAMES[PointVerdict.AGREES], "failed": VERDICT_NAMES[PointVerdict.DIFFERS]}


def show_lifetime(visit: Visit, name: str) -> None:
    """`name` is a campaign's or a study's."""
    lifetime = None
    with explained(), visit.warehouse.read() as connection:
        lifetime = lifetime_of(connection, name, today=visit.today)
    if lifetime is None:
        return
    monitorings = {one.analyte: one.monitoring for one in lifetime.values}
    message(tone_of_all(*monitorings.values()), *tables.standing_sentences(lifetime))
    caption(
        certificate_link(lifetime.number),
        " · ",
        _("Monitoring results are imported as any control results on the material, with no study."),
        " ",
        link(_("Import results"), Place.DATA.address()),
    )
    analyte = next(iter(lifetime.failing or monitorings))
    if len(monitorings) > 1:
        worded_table(tables.values_table(lifetime).filled(), name="monitored", verdicts=_BADGES)
        with st.columns(4)[0]:
            analyte = choose(_("Analyte"), list(monitorings), "analyte", default=analyte) or analyte
    show_monitoring(monitorings[analyte])
    _show_extension(visit, lifetime)


def tone_of_all(*monitorings: Monitoring) -> Tone:
    if any(one.disagrees or one.drifts for one in monitorings):
        return Tone.BAD
    if any(one.flags or one.waiting for one in monitorings):
        return Tone.WATCH
    return Tone.GOOD if all(one.latest for one in monitorings) else Tone.UNKNOWN


def show_monitoring(monitoring: Monitoring, extend_to: date | None = None) -> None:
    if drawn := monitoring_plot(monitoring):
        plot(drawn)
    worded_table(
        tables.points_table(monitoring),
        name="points",
        help=_(
            "A point is what one laboratory measured with one method within a week. It agrees if its "
            "difference from the certified value is within the root of the sum of both errors' squares."
        ),
        verdicts=_BADGES,
    )
    left, right = st.columns(2, gap="large")
    with left:
        worded_table(tables.schedule_table(monitoring), name="schedule")
    with right:
        heading(
            _("Trend over the points"),
            help=_(
                "One slope through the points and the earlier results. Each laboratory has its own level."
            ),
        )
        worded_facts(tables.trend_figures(monitoring, extend_to))


def _show_extension(visit: Visit, lifetime: Lifetime) -> None:
    heading(_("Extension of validity"))
    last = lifetime.extendable_until
    present = _("Certificate {number}, valid until {day}.", number=lifetime.number, day=lifetime.valid_to)
    message(Tone.GOOD if last else Tone.UNKNOWN, lifetime.verdict, present, *lifetime.obstacles())
    if not (last and visit.may(Action.ISSUE_CERTIFICATE)):
        return
    # Not a form: the draft must show what is typed now.
    with st.container(border=True):
        first, second = st.columns([1, 2])
        with first:
            valid_to = day_input(_("Valid to"), last)
        with second:
            reason = reason_input()
        signing = ask_signing(visit)

        act = partial(extend, visit.warehouse, lifetime.number, reason=reason, today=visit.today, **signing)

        def draft() -> bytes:
            with visit.warehouse.read() as connection:
                notices = warehouse_notices(connection)
            return certificate_file(act(valid_to=valid_to or last, draft=True), Form.PDF, notices)

        with st.container(horizontal=True):
            if reason.strip() and valid_to and lifetime.valid_to < valid_to <= last:
                name = f"{lifetime.number} - draft.pdf"
                download(_("Draft, PDF"), draft, name, key="draft")
            pressed = st.button(_("Extend the validity"), type="primary", icon=":material/verified:")
        if pressed:
            with explained():
                typeset = partial(certificate_file, form=Form.PDF)
                show_issued(act(valid_to=filled(valid_to, _("Valid to")), deliver=typeset))
