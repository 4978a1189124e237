"""A study's definition: creating one, and changing it on the record."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from dashboard.visit import Visit
from dashboard.widgets import caption, choose, done, explained, facts, form_key, plain, symbols
from dashboard.widgets.inputs import (
    NumberField,
    name_input,
    number_text,
    pick,
    pick_or_none,
    reason_input,
    translated,
)
from dashboard.widgets.known import known_names
from db.listing import Filters
from db.register import listing
from db.studies import amend_study, create_study, stored_definitions
from labledger.certification import EDITION_NAMES, VARIANT_NAMES
from labledger.errors import InputError
from labledger.reporting import Rounding
from labledger.reporting.rounding import with_unit
from labledger.studies import SCHEME_NAMES, Definition, StudyScheme
from labledger.studies.definition import FACTORS, SETTING_NAMES, STABILITY_SETTINGS
from labledger.tables.precision import factor_name
from labledger.translations import N_, _

ROUNDING_NAMES = {Rounding.UP: N_("upward"), Rounding.NEAREST: N_("to the nearest")}

SETTING_CHOICES: dict[str, Mapping[Any, str]] = {
    "edition": EDITION_NAMES,
    "rounding": ROUNDING_NAMES,
    "variant": VARIANT_NAMES,
}
SCHEME_PURPOSES = {
    StudyScheme.CONFIRMED: N_(
        "One laboratory is clearly the most accurate. It gives the value, and two or more others confirm it"
        " (section 7)."
    ),
    StudyScheme.POOLED: N_(
        "The laboratories are about equally accurate. Their weighted mean is the value (section 8)."
    ),
    StudyScheme.SINGLE: N_(
        "One laboratory is far more accurate than any other, and certifies alone (section 6)."
    ),
    StudyScheme.MEAN_OF_MEANS: N_(
        "The value is the plain mean of three or more laboratories' means, with an uncertainty budget."
        " No attested error is needed."
    ),
    StudyScheme.CONSENSUS: N_(
        "Three or more laboratories state their uncertainties. The weighted mean allows for differences"
        " that those do not explain, and has an uncertainty budget."
    ),
    StudyScheme.STANDARD: N_("The value is measured on a measurement standard (RMG 53)."),
    StudyScheme.PRECISION: N_(
        "Several laboratories measure one material, to find a method's precision (ISO 5725)."
    ),
    StudyScheme.HOMOGENEITY: N_("Replicates on several units give σ_h for a certification."),
    StudyScheme.STABILITY: N_("Results over time show a trend, or give u_lts for a certification."),
}
_FIELDS_IN_A_ROW = 3


def show_new_study(visit: Visit) -> None:
    with st.container(width=400):
        scheme = StudyScheme(
            choose(_("Scheme"), {one.value: _(SCHEME_NAMES[one]) for one in SCHEME_PURPOSES}, "scheme")
            or StudyScheme.CONFIRMED
        )
    caption(
        symbols(_(SCHEME_PURPOSES[scheme])),
        " ",
        _("The scheme can be changed later, once the candidates are ranked."),
    )
    with st.form(form_key("study")):
        first, second, third = st.columns(_FIELDS_IN_A_ROW)
        name = first.text_input(f"{_('Name of the new study')} *").strip()
        with second:
            material = name_input(f"{_('Material')} *", known_names(visit, "material"))
        with third:
            analyte = name_input(f"{_('Analyte')} *", known_names(visit, "analyte"))
        fields = setting_fields(visit, settings_of(scheme), None)
        if st.form_submit_button(_("Create the study"), type="primary"):
            with explained():
                create_study(
                    visit.warehouse,
                    Definition(name, material or "", analyte or "", scheme, **read_fields(fields)),
                )
                done(_("The study “{name}” is created.", name=name), study=name, tab="plan", scheme=None)


def show_settings(definition: Definition) -> None:
    rows: list[tuple[str, object]] = [(_("Scheme"), _(SCHEME_NAMES[definition.scheme]))]
    for name in settings_of(definition.scheme):
        value = getattr(definition, name)
        if name in ("allowed_error", "sigma_h", "allowed_change") and value is not None:
            value = with_unit(number_text(value), definition.unit)
        if value is not None:
            rows.append(
                (
                    _(SETTING_NAMES[name]),
                    _(SETTING_CHOICES[name][value]) if name in SETTING_CHOICES else value,
                )
            )
    facts(rows)


def amend_settings(visit: Visit, definition: Definition) -> None:
    name = definition.study
    scheme = pick(
        _("Scheme"),
        {one: _(SCHEME_NAMES[one]) for one in SCHEME_PURPOSES},
        definition.scheme,
        key=form_key(f"scheme-{name}"),
    )
    with st.form(form_key(f"settings-{name}"), border=False):
        fields = setting_fields(visit, settings_of(scheme), definition)
        reason = reason_input()
        if st.form_submit_button(_("Store the settings"), type="primary"):
            with explained():
                bare = Definition(name, definition.material, definition.analyte, scheme)
                # What the new scheme has no field for would otherwise stay in force unseen.
                dropped = {key: getattr(bare, key) for key in settings_of(definition.scheme)}
                if not amend_study(
                    visit.warehouse, name, dropped | read_fields(fields) | {"scheme": scheme}, reason=reason
                ):
                    raise InputError(_("That changes nothing in the study."))
                done(_("The settings are stored."))


def settings_of(scheme: StudyScheme) -> list[str]:
    applies = {
        "certifying_lab certifying_method": scheme.has_certifying_laboratory,
        "standard variant": scheme is StudyScheme.STANDARD,
        "allowed_error sigma_h rounding": scheme.certifies,
        "homogeneity_study stability_study": scheme.certifies,
        "include_stability": scheme.certifies and not scheme.has_budget,
        "shelf_life": scheme.certifies or scheme is StudyScheme.STABILITY,
        " ".join(STABILITY_SETTINGS): scheme is StudyScheme.STABILITY,
        "edition": scheme.follows_edition,
        "factors": scheme is StudyScheme.PRECISION,
    }
    idle = {name for names, holds in applies.items() if not holds for name in names.split()}
    return [name for name in SETTING_NAMES if name not in idle]


def setting_fields(visit: Visit, names: Sequence[str], stored: Definition | None) -> dict[str, Any]:
    fields = {}
    for place, name in enumerate(names):
        if place % _FIELDS_IN_A_ROW == 0:
            slots = st.columns(_FIELDS_IN_A_ROW, vertical_alignment="bottom")
        with slots[place % _FIELDS_IN_A_ROW]:
            fields[name] = _field(visit, name, getattr(stored, name, None))
    return fields


def _field(visit: Visit, name: str, value: Any) -> Any:
    label = _(SETTING_NAMES[name])
    match name:
        case "certifying_lab" | "certifying_method":
            return name_input(label, known_names(visit, name.removeprefix("certifying_")), value)
        case "allowed_error" | "sigma_h" | "shelf_life":
            return NumberField(label, value)
        case _ if name in STABILITY_SETTINGS:
            return NumberField(label, value)
        case "edition" | "rounding":
            return pick(label, translated(SETTING_CHOICES[name]), value)
        case "variant":
            return pick_or_none(label, translated(VARIANT_NAMES), value, empty=_("automatic"))
        case "homogeneity_study" | "stability_study" | "standard":
            return pick_or_none(label, {one: one for one in [*_linkable(visit, name), value] if one}, value)
        case "factors":
            return (
                ", ".join(
                    st.multiselect(
                        label, FACTORS, value and value.split(", "), factor_name, placeholder=_("automatic")
                    )
                )
                or None
            )
        case "include_stability" | "confidential":
            return st.checkbox(plain(label), bool(value), wrap=True)
    return st.text_input(label, value or "").strip() or None


def _linkable(visit: Visit, name: str) -> list[str]:
    with visit.warehouse.read() as connection:
        if name == "standard":
            return [
                one for rows in listing("standards").rows(connection, Filters()) for one in rows["standard"]
            ]
        return [
            one.study for one in stored_definitions(connection) if one.scheme == name.removesuffix("_study")
        ]


def read_fields(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: field.optional() if isinstance(field, NumberField) else field for name, field in fields.items()
    }
