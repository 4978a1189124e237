"""Certifying a pasted table, as `calc certify` does."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import count
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.pages.calculators.table_input import example, show_notes, table_input
from dashboard.pages.certification import evidence
from dashboard.pages.certification.lists import STATUS_MEANINGS
from dashboard.pages.certification.settings import SETTING_CHOICES
from dashboard.widgets import caption, explained, message, sentence, tone_of
from dashboard.widgets.inputs import NumberField, pick, translated
from dashboard.widgets.terms import control
from dashboard.widgets.worded import show_findings
from labledger.calculators.censoring import with_censored
from labledger.calculators.entries import ENTRY_COLUMNS, ENTRY_SUBJECT, common_unit, entries_for
from labledger.calculators.selection import refuse_mixture
from labledger.certification import (
    OUTCOME_NAMES,
    SCHEME_NAMES,
    Certification,
    Entry,
    Scheme,
    certify,
)
from labledger.errors import InputError
from labledger.findings import Severity
from labledger.reading import column
from labledger.studies.definition import SETTING_NAMES
from labledger.translations import _
from labledger.validation import PublishedTable


def show_certify() -> None:
    answer = st.container()
    caption(
        _(
            "A row is a laboratory's finished figure with its error, or one replicate with θ. The mean of "
            "means needs neither. The example is table B.1 of OST 95 10596-2005: uranium in U₃O₈."
        )
    )
    left, right = st.columns([4, 5], gap="medium")
    given = table_input("certify", _example(), [*ENTRY_COLUMNS, column("value"), column("unit")], left)
    with right:
        scheme = pick(_("Scheme"), translated(SCHEME_NAMES), Scheme.POOLED, key="certify-scheme")
    certifying = right.container() if scheme.has_certifying_laboratory else None
    choices, numbers = _settings(scheme, right)
    found = None
    with answer, explained():
        rows, censored, notes = given.selected_and_censored(
            [] if scheme is Scheme.SINGLE else ["lab"], ENTRY_COLUMNS
        )
        refuse_mixture(rows, ENTRY_SUBJECT)
        limits: dict[str, Any] = {name: field.optional() for name, field in numbers.items()}
        entries = entries_for(scheme, rows, limits.pop("theta", None))
        if certifying:
            with certifying:
                choices |= _certifying(entries)
        result, unit = (
            with_censored(certify(entries, scheme, **choices, **limits), rows, censored),
            common_unit(rows),
        )
        _show_answer(result, unit)
        found = result
    if found:
        show_notes(notes)
        evidence.show_figures(found, unit)
        evidence.show_entries(found, unit)
        show_findings(_("Findings"), found.findings)
        if found.cross_checks:
            evidence.show_checks(found, unit)


def _example() -> str:
    rows = PublishedTable.URANIUM_B1.rows()
    return example(
        [{**row, "value": Decimal(row["value"]), "error": Decimal(row["error"]), "unit": "%"} for row in rows]
    )


def _settings(scheme: Scheme, side: DeltaGenerator) -> tuple[dict[str, Any], dict[str, NumberField]]:
    """Only those that the scheme takes, two in a row."""
    choices: dict[str, Any] = {}
    numbers = {}
    slots = (slot for _row in count() for slot in side.columns(2, vertical_alignment="bottom"))
    for name in ("rounding",) if scheme.has_budget else ("edition", "rounding"):
        with next(slots):
            choices[name] = pick(
                _(SETTING_NAMES[name]), translated(SETTING_CHOICES[name]), key=f"certify-{name}"
            )
    for name, label in _labels(scheme).items():
        with next(slots):
            numbers[name] = NumberField(label, key=f"certify-{name}")
    return choices, numbers


def _labels(scheme: Scheme) -> dict[str, str]:
    allowed, theta = {"allowed_error": _("Allowed error")}, {"theta": control("--theta")}
    sigma_h, u_lts = _("Inhomogeneity SD"), _("Uncertainty from storage")
    if not scheme.has_budget:
        return {**allowed, "sigma_h": sigma_h, **theta, "u_lts": u_lts}
    return {
        **allowed,
        "sigma_h": sigma_h,
        "df_h": _("Degrees of freedom of {term}", term="σ_h"),
        "u_lts": u_lts,
        "df_lts": _("Degrees of freedom of {term}", term="u_lts"),
        "u_sts": _("Uncertainty from transport"),
        "df_sts": _("Degrees of freedom of {term}", term="u_sts"),
        "coverage_factor": _("Fixed coverage factor"),
        **(theta if scheme is Scheme.CONSENSUS else {}),
    }


def _certifying(entries: Sequence[Entry]) -> dict[str, str]:
    lab, method = pick(_("Certifying laboratory"), {one.key: one.name for one in entries})
    return {"certifying_lab": lab, "certifying_method": method}


def _show_answer(result: Certification, unit: str | None) -> None:
    reasons = [one.message for one in result.findings if one.severity is not Severity.WARNING]
    if result.statement is None or result.outcome is None:
        raise InputError("\n".join(reasons))
    lead = f"{result.statement.text(unit)} — {_(OUTCOME_NAMES[result.outcome])}"
    reasons += [one.message for one in result.findings if one.code.endswith("_not_assessed")]
    message(tone_of(result.status), lead, *map(sentence, reasons), _(STATUS_MEANINGS[result.status]))
