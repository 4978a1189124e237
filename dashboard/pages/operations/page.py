"""Only the parts that the visitor's role may see are offered."""

import streamlit as st

from dashboard.pages.operations.accounts import show_accounts
from dashboard.pages.operations.audit import show_audit
from dashboard.pages.operations.job_runs import show_jobs
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import sections, title
from db.ledger import Action
from labledger.translations import N_, _

_PARTS = {
    "jobs": (N_("Jobs"), None, show_jobs),
    "audit": (N_("Audit trail"), Action.READ_AUDIT, show_audit),
    "accounts": (N_("Accounts"), Action.MANAGE_ACCOUNTS, show_accounts),
}


def show(visit: Visit) -> None:
    offered = {
        key: _(label) for key, (label, action, _show) in _PARTS.items() if not action or visit.may(action)
    }
    with st.container(horizontal=True, vertical_alignment="center"):
        title(_("Operations"))
        chosen = sections(Place.OPERATIONS, offered)
    _PARTS[chosen][2](visit)
