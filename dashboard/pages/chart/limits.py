"""The recorded limits of a series, and the form that records new ones."""

from datetime import date

import streamlit as st

from dashboard.visit import Visit
from dashboard.widgets import (
    Number,
    caption,
    day_input,
    done,
    explained,
    form_key,
    heading,
    on_scale,
    table_of,
    with_detail,
)
from db.ledger import Action
from db.monitoring import SOURCE_NAMES, Chart, LimitsVersion, set_limits
from labledger.errors import InputError
from labledger.monitoring import ADVISED_BASELINE_RUNS, ESTIMATOR_NAMES, RULE_SET_NAMES, Baseline, RuleSet
from labledger.reporting import format_characteristic
from labledger.translations import _, format_value


def show_limits(visit: Visit, chart: Chart) -> None:
    table_of(
        chart.limits[::-1],
        [_("From"), _("Limits from"), _("Rules"), _("Centre"), "σ_I", "σ_r", _("Who"), _("Reason")],
        lambda one: _row(one, chart.series.unit),
        name="limits",
        empty=_("No limits are recorded: the reference value, the attestation and Shewhart's rules apply."),
    )
    if visit.may(Action.SET_LIMITS):
        heading(_("Set chart limits"))
        _form(visit, chart)


def _row(one: LimitsVersion, unit: str | None) -> list[object]:
    period = one.baseline_from and f"{format_value(one.baseline_from)} – {format_value(one.baseline_to)}"
    return [
        one.valid_from,
        with_detail(one.baseline_name or _(SOURCE_NAMES[one.source]), period),
        _(RULE_SET_NAMES[RuleSet(one.rule_set)]),
        Number(on_scale(one.centre, one.intermediate_sd, unit), one.centre),
        *(Number(format_characteristic(sd, unit), sd) for sd in (one.intermediate_sd, one.repeatability_sd)),
        one.actor,
        one.reason,
    ]


def _form(visit: Visit, chart: Chart) -> None:
    sources = {code: _(name) for code, name in reversed(SOURCE_NAMES.items())} | {"": _("as they are")}
    source = st.radio(_("Limits from"), list(sources), format_func=sources.__getitem__, horizontal=True)
    rule_sets = {None: _("as they are")} | {code: _(name) for code, name in RULE_SET_NAMES.items()}
    with st.form(form_key(f"limits-{chart.series.series_id}"), enter_to_submit=False):
        baseline = _baseline_inputs() if source == "baseline" else None
        rules, start, why = st.columns([2, 1, 2])
        rule_set = rules.radio(
            _("Rules"), list(rule_sets), format_func=rule_sets.__getitem__, horizontal=True
        )
        with start:
            valid_from = day_input(_("In force from"))
        reason = why.text_input(_("Reason"))
        caption(
            _("With no date they hold from today; a series' first limits, from the start of their baseline.")
        )
        if not st.form_submit_button(_("Record the limits"), type="primary"):
            return
    with explained():
        if source == "baseline" and baseline is None:
            raise InputError(_("Give the first and the last day of the baseline."))
        version = set_limits(
            visit.warehouse,
            chart.series.series_id,
            reason=reason,
            today=visit.today,
            valid_from=valid_from,
            rule_set=rule_set,
            baseline=baseline,
            attested=source == "attestation",
        )
        _report(
            version.valid_from, rough=bool(baseline) and (version.baseline_runs or 0) < ADVISED_BASELINE_RUNS
        )


def _baseline_inputs() -> Baseline | None:
    estimators = {code: _(name) for code, name in ESTIMATOR_NAMES.items()}
    first, last, how, named = st.columns([4, 4, 5, 4])
    with first:
        first_day = day_input(_("First day of the baseline"))
    with last:
        last_day = day_input(_("Last day of the baseline"))
    estimator = how.selectbox(_("σ is estimated by"), list(estimators), format_func=estimators.__getitem__)
    name = named.text_input(_("Name of the baseline"))
    return Baseline(first_day, last_day, name.strip() or None, estimator) if first_day and last_day else None


def _report(valid_from: date, *, rough: bool) -> None:
    caution = [_("Limits from fewer than {n} runs are rough.", n=ADVISED_BASELINE_RUNS)] if rough else []
    done(_("The limits are recorded, in force from {day}.", day=valid_from), *caution)
