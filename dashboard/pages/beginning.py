"""What an empty warehouse shows: how to begin."""

import streamlit as st

from dashboard.places import Place
from dashboard.widgets import Html, Tone, caption, link, message, tag, title
from db.monitoring import SeriesName
from labledger.monitoring import Standing
from labledger.translations import N_, _

_STEPS = (
    (
        N_("Import results"),
        N_("A spreadsheet or an instrument's export, as it is. Charts and precision follow by themselves."),
        {"tab": "import"},
    ),
    (
        N_("Add attestations"),
        N_("The attested precision of each method, and the reference values, give the results their limits."),
        {"tab": "records", "kind": "attestations"},
    ),
)


def show_beginning() -> None:
    title(_("How to begin"))
    steps = [(_(name), _(text), Place.DATA.address(**filters)) for name, text, filters in _STEPS]
    planning = _("Choose laboratories and a scheme, and follow the study to its certificate.")
    steps.append((_("Plan a study"), planning, Place.CERTIFICATION.address()))
    items = [tag("li", link(name, address), tag("p", text)) for name, text, address in steps]
    st.html(tag("ol", *items, css="ll-steps"))
    caption(_("To look around first, run “labledger demo”: it builds a separate warehouse of examples."))


def show_no_series() -> None:
    start = link(_("Import results"), Place.DATA.address(tab="import"))
    message(Tone.NOTE, _("There are no control results yet."), start)


def attestation_link(owner: SeriesName | Standing) -> Html:
    names = {"lab": owner.lab, "method": owner.method, "analyte": owner.analyte}
    return link(_("Add attestations"), Place.DATA.address(tab="records", kind="attestations", **names))


def reference_link(owner: SeriesName | Standing) -> Html:
    names = {"material": owner.material if isinstance(owner, SeriesName) else None, "analyte": owner.analyte}
    return link(_("Add a reference value"), Place.DATA.address(tab="records", kind="references", **names))
