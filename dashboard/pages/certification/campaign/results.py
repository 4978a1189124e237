"""A campaign's result forms, the import of what comes back, and results that were stored with no study."""

from functools import partial

import streamlit as st

from dashboard.pages.certification.strays import offer_strays
from dashboard.pages.data.upload import show_upload
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import (
    caption,
    choose,
    download,
    heading,
    link,
    written,
)
from db.ledger import Action
from db.studies import CampaignView, campaign_forms
from labledger.findings import Status
from labledger.studies import PURPOSE_NAMES, Purpose
from labledger.translations import _
from labledger.writing import write_campaign_form


def show_results(visit: Visit, view: CampaignView) -> None:
    purposes = purposes_of(view)
    purpose = next(iter(purposes))
    if len(purposes) > 1:
        with st.container(width=320):
            purpose = choose(_("Results for"), purposes, "purpose") or purpose
    heading(_("Result forms"))
    with visit.warehouse.read() as connection:
        forms = campaign_forms(connection, f"{view.name}/{purpose}")
    caption(
        _("Each laboratory has one form for all its analytes. Once filled, it imports as it is.")
        if forms
        else _("The study has no planned participants yet.")
    )
    with st.container(horizontal=True):
        for place, form in enumerate(forms):
            make = partial(written, partial(write_campaign_form, form=form), "form.xlsx")
            name = " - ".join(filter(None, (view.name, purposes[purpose], form.lab)))
            download(form.lab or _("Form"), make, f"{name}.xlsx", key=f"form-{place}")
    heading(_("Import results"))
    caption(link(_("Every result of the campaign"), Place.DATA.address(tab="results", study=view.name)))
    if visit.may(Action.IMPORT):
        # Under the bare name, results that look meant for another purpose are questioned.
        study = view.name if purpose == Purpose.CHARACTERISATION else f"{view.name}/{purpose}"
        show_upload(visit, {"study": study, "material": view.material})


def purposes_of(view: CampaignView) -> dict[str, str]:
    present = {one.summary.scheme.purpose for one in view.studies}
    return {one.value: _(PURPOSE_NAMES[one]) for one in Purpose if one in present}


def show_strays(visit: Visit, view: CampaignView) -> None:
    collecting = [one.summary.study for one in view.studies if one.summary.status is Status.COLLECTING]
    offer_strays(visit, collecting, {f"{view.name}/{key}": label for key, label in purposes_of(view).items()})
