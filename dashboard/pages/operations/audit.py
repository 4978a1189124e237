"""The audit trail, its verification, and a backup to download."""

import json
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import streamlit as st

from dashboard.visit import Visit
from dashboard.widgets import Tone, choose_day, download, explained, listing_table, message, tag
from dashboard.widgets.status import mark
from db.ledger import Action
from db.listing import Filters
from db.register import listing
from db.upkeep import Verification, back_up, verify
from labledger.job_names import JOB_NAMES
from labledger.translations import _

_MOST_PROBLEMS = 50
_ACTIONS = {action.code: action for action in Action}
_STRIKING = (Action.RECOVER_ACCOUNT, Action.RECOVERY_FAILED, Action.SIGN_IN_FAILED, Action.RESTORE)


def show_audit(visit: Visit) -> None:
    first, last, acts = st.columns([1, 1, 3], vertical_alignment="bottom")
    with first:
        since = choose_day(_("From"), "from")
    with last:
        until = choose_day(_("To"), "to")
    with acts, st.container(horizontal=True, horizontal_alignment="right"):
        verifying = st.button(_("Verify the records"), icon=":material/verified:")
        if visit.may(Action.BACKUP):
            download(
                _("Download a backup"),
                lambda: _backup(visit),
                f"labledger-{visit.today}.backup",
                key="backup",
            )
    if verifying:
        with explained(), st.spinner(_("Checking every record against the audit chain…")):
            _report(verify(visit.warehouse))
    cells = {"action": _action, "subject": _subject, "details": _details}
    listing_table(visit, listing("audit"), Filters(since=since, until=until), name="audit", cells=cells)


def _action(entry: Mapping[str, Any]) -> object:
    action = _ACTIONS.get(entry["action"])
    if action is None:
        return entry["action"]
    return mark(Tone.WATCH, _(action.label)) if action in _STRIKING else _(action.label)


def _subject(entry: Mapping[str, Any]) -> object:
    if entry["action"] != Action.RUN_JOBS.code:
        return entry["subject"] or None
    return ", ".join(_(JOB_NAMES[job]) if job in JOB_NAMES else job for job in entry["subject"].split(", "))


def _details(entry: Mapping[str, Any]) -> object:
    """The reason, where one was given, opens to everything that was recorded."""
    try:
        details = dict(json.loads(entry["details"]))
    except (ValueError, TypeError):  # an entry that was tampered with must still be listed
        return entry["details"]
    if not details:
        return None
    lines = (f"{name}: {json.dumps(value, ensure_ascii=False)}" for name, value in details.items())
    return tag("details", tag("summary", details.get("reason") or _("Details")), "\n".join(lines))


def _report(found: Verification) -> None:
    head = f"{_('Audit entries')}: {found.entries}. {_('Head of the chain')}: {found.head}"
    if found.valid:
        message(Tone.GOOD, _("The records agree with the audit chain."), head)
    else:
        message(Tone.BAD, _("Verification failed."), *found.problems[:_MOST_PROBLEMS], head)


def _backup(visit: Visit) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "backup"
        back_up(visit.warehouse, path)
        return path.read_bytes()
