"""How a laboratory judges the runs of a method, and the record of its choices."""

import streamlit as st

from dashboard.pages.bench.method import Method
from dashboard.visit import Visit
from dashboard.widgets import caption, day_input, done, explained, facts, form_key, heading, plain, table
from dashboard.widgets.inputs import pick, reason_input, translated
from db.bench import choices_of, choose
from db.ledger import Action
from labledger.bench import CHOICE_LABELS, CHOICE_NAMES, choices_on
from labledger.bench.wording import CHOICE_HELP, choices_rows
from labledger.translations import _


def show_choices(visit: Visit, method: Method) -> None:
    with visit.warehouse.read() as connection:
        recorded = choices_of(connection, method.laboratory_id, method.method_id)
    standing = choices_on(recorded, visit.today)
    if visit.may(Action.SET_LIMITS):
        with st.form(form_key(f"choices-{method.laboratory_id}-{method.method_id}")):
            chosen = {}
            for slot, (name, label) in zip(
                st.columns(len(CHOICE_LABELS)), CHOICE_LABELS.items(), strict=True
            ):
                with slot:
                    options, told = translated(CHOICE_NAMES[name]), plain(_(CHOICE_HELP[name]))
                    chosen[name] = pick(_(label), options, getattr(standing, name), help=told)
            first, why = st.columns([1, 3])
            with first:
                since = day_input(_("From the date"), visit.today) or visit.today
            with why:
                reason = reason_input()
            if st.form_submit_button(_("Record the choices"), type="primary"):
                with explained():
                    choose(
                        visit.warehouse, method.lab, method.name, valid_from=since, reason=reason, **chosen
                    )
                    done(_("The choices are on record. Earlier days keep their verdicts."))
    else:
        facts(choices_rows(standing))
    caption(_("The rules after RMG 76 and its 0.84 follow second-hand sources: no conformity is claimed."))
    if recorded:
        heading(_("History"))
        rows = [
            (one.valid_from, *(text for _label, text in choices_rows(one)), one.reason, one.actor)
            for one in reversed(recorded)
        ]
        table(
            [_("From the date"), *map(_, CHOICE_LABELS.values()), _("Reason"), _("Who")], rows, name="choices"
        )
