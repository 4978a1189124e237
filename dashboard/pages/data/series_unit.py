"""Changing the unit of a result's series."""

import streamlit as st

from dashboard.visit import Visit
from dashboard.widgets import done, explained, form_key, paragraph
from dashboard.widgets.inputs import pick, reason_input
from dashboard.widgets.markup import plain
from db.results import Version, change_unit, unit_of
from labledger.translations import _


def show_unit_change(visit: Visit, last: Version) -> None:
    with visit.warehouse.read() as connection:
        old = unit_of(connection, last.id)
    if old is None:
        return
    with (
        st.expander(_("Change the unit of its series"), icon=":material/straighten:"),
        st.form(form_key(f"unit-{last.id}"), border=False),
    ):
        paragraph(_("The series is kept in {unit}.", unit=old))
        left, right = st.columns(2)
        new = left.text_input(_("New unit"))
        with right:
            ways = {False: _("Nothing: convert the numbers"), True: _("The unit: keep the digits")}
            relabel = pick(_("What was wrong"), ways)
        every = st.checkbox(
            plain(_("Also the other analytes of this material and method that are kept in {unit}", unit=old))
        )
        reason = reason_input()
        if st.form_submit_button(_("Change the unit")):
            with explained():
                changed = change_unit(
                    visit.warehouse,
                    old,
                    new,
                    reason=reason,
                    relabel=relabel,
                    lab=last.lab,
                    method=last.method,
                    material=last.material,
                    analyte=None if every else last.analyte,
                )
                done(changed.message)
