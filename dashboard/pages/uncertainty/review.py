"""The year's proposals, each adopted in one act, and the limits of detection."""

import streamlit as st

from dashboard.pages.uncertainty.seen import as_seen
from dashboard.visit import Visit
from dashboard.widgets import Tone, caption, done, explained, form_key, heading, message, sentence
from dashboard.widgets.inputs import reason_input
from dashboard.widgets.worded import worded_facts, worded_table
from db.ledger import Action
from db.uncertainty import (
    Subject,
    adopt_indices,
    adopt_limits,
    detection_of,
    indices_proposals,
    limits_reviews,
)
from labledger.tables import uncertainty as tables
from labledger.translations import _
from labledger.uncertainty import IndicesProposal, LimitsReview
from labledger.uncertainty.review import OUTCOME_NAMES, Outcome


def show_limits_review(visit: Visit, subject: Subject) -> None:
    caption(
        _(
            "The last 12 months against the limits in force, by F and t at 95 % (Nordtest TR 569). With "
            "nothing changed, about one review in ten still proposes something."
        )
    )
    with visit.warehouse.read() as connection:
        reviews = limits_reviews(connection, list(subject.materials), visit.today)
    if not reviews:
        caption(_("These 12 months have no control results."))
    for review in reviews:
        heading(subject.materials[review.series_id])
        tone = Tone.WATCH if review.proposed else Tone.GOOD if review.tests else Tone.UNKNOWN
        message(tone, _(OUTCOME_NAMES[review.outcome]), *tables.review_notes(review))
        worded_table(tables.review_table(review), name=f"review-{review.series_id}")
        if review.proposed and visit.may(Action.SET_LIMITS):
            _offer_limits(visit, review)


def show_indices(visit: Visit, subject: Subject) -> None:
    caption(
        sentence(
            _(
                "From the last 12 months of a reference material (RMG 76). Once adopted they replace the "
                "attested figures from today, for charts, runs and verdicts; σ_R, R and the range stay."
            )
        )
    )
    with visit.warehouse.read() as connection:
        proposals = indices_proposals(connection, subject, visit.today)
    if not proposals:
        caption(_("The period has no control results on a material with a reference value."))
    for place, proposal in enumerate(proposals):
        heading(proposal.material)
        ready = _("The laboratory may adopt these characteristics.")
        message(Tone.WATCH if proposal.obstacle else Tone.NOTE, sentence(proposal.obstacle or ready))
        left, right = st.columns(2, gap="large")
        with left:
            worded_table(tables.indices_table(proposal, subject.unit), name=f"own-{place}")
        with right:
            worded_facts(tables.indices_facts(proposal))
        if not proposal.obstacle and visit.may(Action.KEEP_RECORDS):
            _offer_indices(visit, subject, proposal)


def show_detection(visit: Visit, subject: Subject) -> None:
    caption(
        _("From the blanks of the last 12 months, as the Eurachem guide to method validation takes them.")
    )
    subtracted = st.number_input(_("Blanks subtracted from a result"), 0, 100, width=320)
    with visit.warehouse.read() as connection:
        found = detection_of(connection, subject, visit.today, subtracted=subtracted)
    if not found:
        caption(_("These 12 months have no blanks."))
    for one in found:
        heading(one.material)
        if one.limits:
            worded_facts(tables.detection_facts(one.limits, one.unit))
        else:
            message(Tone.WATCH, one.refusal)


def _offer_limits(visit: Visit, review: LimitsReview) -> None:
    name = f"limits-{review.series_id}"
    seen = as_seen(name, review)
    with st.form(form_key(name), enter_to_submit=False):
        moved = review.outcome is not Outcome.SPREAD
        move_centre = moved and st.checkbox(_("Move the centre too: the shift is explained."))
        reason = reason_input()
        if st.form_submit_button(_("Adopt the limits"), type="primary"):
            with explained():
                adopt_limits(visit.warehouse, seen, reason=reason, move_centre=move_centre)
                done(_("The limits are recorded, in force from {day}.", day=seen.last_day))


def _offer_indices(visit: Visit, subject: Subject, proposal: IndicesProposal) -> None:
    name = f"own-{subject.number}-{proposal.attestation_id}"
    seen = as_seen(name, proposal)
    with st.form(form_key(name), enter_to_submit=False):
        protocol = st.text_input(_("Protocol that approves them"))
        if st.form_submit_button(_("Adopt the characteristics"), type="primary"):
            with explained():
                adopt_indices(visit.warehouse, subject, seen, protocol=protocol)
                done(_("The characteristics are in force from {day}.", day=seen.last_day))
