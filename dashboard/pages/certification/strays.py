"""Results that were stored with no study while one was collecting them, and moving them into it."""

from collections.abc import Mapping, Sequence

import streamlit as st

from dashboard.visit import Visit
from dashboard.widgets import caption, done, explained, form_key, plain
from dashboard.widgets.inputs import pick, reason_input
from db.ledger import Action
from db.studies import find_strays, move_to_study
from labledger.translations import _


def offer_strays(visit: Visit, collecting: Sequence[str], targets: Mapping[str, str]) -> None:
    """`targets` label the names that the results can be moved to."""
    if not (collecting and visit.may(Action.AMEND)):
        return
    with visit.warehouse.read() as connection:
        found = find_strays(connection, collecting)
    if not found:
        return
    label = _("Results of this material that are in no study: {n}.", n=sum(one.count for one in found))
    with st.expander(plain(label), icon=":material/warning:"), st.form(form_key("strays"), border=False):
        caption(_("They count as internal control. Moving them gives each a new version, on the record."))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            files = {one.import_id: f"{one.import_id}: {one.file} ({one.count})" for one in found}
            import_id, target, reason = (
                pick(_("Import"), files),
                pick(_("Results for"), targets),
                reason_input(),
            )
            pressed = st.form_submit_button(_("Move the results"))
        if pressed:
            with explained():
                done(
                    _(
                        "Results moved: {n}.",
                        n=move_to_study(visit.warehouse, import_id, target, reason=reason),
                    )
                )
