"""The fingerprint of a study's data, by which a decision is tied to what the experts saw."""

import hashlib

from labledger.serialisation import to_json
from labledger.studies.definition import Definition
from labledger.studies.inputs import LinkedStudy, StudyInputs
from labledger.studies.progress import part_of, theta_of

_LINKED = ("status", "figure", "shelf_life", "unstable", "result_ids")
_LINKED_TO_BUDGET = ("df", "mean", "u_sts", "df_sts", "supported_life", "trend_accepted", "too_warm")


def fingerprint(inputs: StudyInputs) -> str:
    """It holds no name, so neither a renaming nor a laboratory's code changes it.

    Stored decisions and certificates depend on every byte of this definition. The version of the rules
    and the end of validity are no data, and stay out of it.
    """
    definition, standard = inputs.definition, inputs.standard
    first = {one.key: one.id for one in sorted(inputs.results, key=lambda one: -one.id)}
    facts = [
        [definition.scheme, definition.edition, definition.rounding, definition.variant, definition.factors],
        [inputs.unit, definition.allowed_error, definition.sigma_h, definition.shelf_life],
        definition.include_stability,
        sorted([one.id, part_of(one, definition)] for one in inputs.results),
        sorted(
            [first[one.key], one.attested, theta_of(inputs, one), one.primary, one.precision_exceeded]
            for one in inputs.standings
        ),
        sorted([first[one.key], float(one.value), one.error] for one in inputs.references),
        [linked and _facts_of(linked, definition) for linked in (inputs.homogeneity, inputs.stability)],
        standard and [standard.in_force, standard.theta, standard.sd, standard.error_limit],
    ]
    if definition.stability_settings:
        facts.append(definition.stability_settings)
    return hashlib.sha256(to_json(facts, exact=True).encode()).hexdigest()


def _facts_of(linked: LinkedStudy, definition: Definition) -> dict[str, object]:
    names = (*_LINKED, *(_LINKED_TO_BUDGET if definition.scheme.has_budget else ()))
    return {"study": ""} | {name: getattr(linked, name) for name in names}
