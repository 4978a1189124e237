"""Renaming a name, merging two that are one, and releasing a former spelling."""

import streamlit as st

from dashboard.visit import Visit
from dashboard.widgets import caption, choose, done, explained, form_key, heading
from dashboard.widgets.inputs import filled, pick_or_none, reason_input
from dashboard.widgets.known import known_names
from dashboard.widgets.terms import control
from db.merging import merge
from db.names import NAME_LABELS, NAME_TABLES, NAMED_TABLES, former_names, release, rename
from db.results import Duplicates
from labledger.translations import _


def show_names(visit: Visit) -> None:
    with st.columns(4)[0]:
        kinds = {kind: _(NAME_LABELS[table.name]) for kind, table in NAMED_TABLES.items()}
        kind = choose(_("Kind of name"), kinds, "kind") or "lab"
    names = {name: name for name in known_names(visit, kind)}
    left, right = st.columns(2)
    with left, st.form(form_key(f"rename-{kind}")):
        _rename(visit, kind, names)
    if kind not in NAME_TABLES:
        return
    with right, st.form(form_key(f"merge-{kind}")):
        _merge(visit, kind, names)
    with visit.warehouse.read() as connection:
        former = former_names(connection, NAME_TABLES[kind]).values()
    if former:
        with left, st.form(form_key(f"release-{kind}")):
            _release(visit, kind, {one.name: f"{one.name} → {one.present}" for one in former})


def _rename(visit: Visit, kind: str, names: dict[str, str]) -> None:
    heading(_("Rename"))
    if kind in NAME_TABLES:
        caption(_("Files that use the old spelling still import."))
    old, new = pick_or_none(_("Present name"), names), st.text_input(_("New name"))
    reason = reason_input()
    if st.form_submit_button(_("Rename it")):
        with explained():
            rename(visit.warehouse, kind, filled(old, _("Present name")), new, reason=reason)
            done(_("“{old}” is now “{new}”.", old=old, new=new))


def _release(visit: Visit, kind: str, spellings: dict[str, str]) -> None:
    heading(_("Release a former spelling"))
    caption(_("Files that use it will bring a new name. Stored results stay where they are."))
    spelling, reason = pick_or_none(_("Former spelling"), spellings), reason_input()
    if st.form_submit_button(_("Release it")):
        with explained():
            release(visit.warehouse, kind, filled(spelling, _("Former spelling")), reason=reason)
            done(_("“{name}” is free to be a name of its own.", name=spelling))


def _merge(visit: Visit, kind: str, names: dict[str, str]) -> None:
    heading(_("Merge names"))
    caption(
        _(
            "Everything under the first name moves to the second, for good. Results can be moved back only "
            "by releasing that name, withdrawing its imports and importing them again."
        )
    )
    labels = _("Name that goes"), _("Name that stays")
    source, target = (pick_or_none(label, names) for label in labels)
    ways: dict[Duplicates, str] = {
        "withdraw": control("--duplicates withdraw"),
        "keep": control("--duplicates keep"),
    }
    duplicates = pick_or_none(_("A result that both names hold"), ways, empty=_("stop and tell me"))
    reason = reason_input()
    if st.form_submit_button(_("Merge them")):
        with explained():
            pair = filled(source, labels[0]), filled(target, labels[1])
            merged = merge(visit.warehouse, kind, *pair, reason=reason, duplicates=duplicates)
            done(
                _("“{old}” is now “{new}”.", old=source, new=target),
                f"{_('Results that both names held')}: {merged.duplicates}.",
            )
