"""Of all that a certificate discloses, what bears on the use of the material. It names no laboratory."""

from collections.abc import Iterator

from labledger.certification.budgets import Source
from labledger.materials.arrhenius import listed
from labledger.studies.certificate import Certificate
from labledger.translations import N_, _

_LEFT_OUT = N_("Not every participant's result was used: the expert group approved leaving some out.")
_UNDERSTATED = N_("The results vary more than the stated error allows for, so it may be too small.")
# By the code of a finding.
_SENTENCES = {
    "excluded": _LEFT_OUT,
    "outlier_excluded": _LEFT_OUT,
    "inconsistent": N_("The participants' results differed by more than their own errors explain."),
    "outlying_mean": N_("A participant's result lay far from the others. It is included in the value."),
    "few_independent_laboratories": N_("The value rests on fewer than three independent laboratories."),
    "shelf_life_not_supported": N_("The period of validity is longer than the stability study supports."),
    "methods_disagree": N_("The methods of measurement gave different values."),
    "censored_left_out": N_("Some results were reported only as a limit, and were not used."),
    "day_effect": _UNDERSTATED,
    "cross_check_differs": _UNDERSTATED,
}
_NOT_ASSESSED = {
    Source.HOMOGENEITY: N_(
        "U does not include the variation between units of the material: it was not assessed."
    ),
    Source.STORAGE: N_("U does not include any change in storage: it was not assessed."),
    Source.TRANSPORT: N_("U does not include any change in transport: it was not assessed."),
}


def remarks_for_users(certificate: Certificate) -> list[str]:
    return list(dict.fromkeys(_remarks(certificate)))


def _remarks(certificate: Certificate) -> Iterator[str]:
    inputs, disclosure = certificate.evaluation.inputs, certificate.disclosure
    stability, result = inputs.stability, certificate.evaluation.certification
    for term in result.budget.terms if result and result.budget else ():
        if term.u is None:
            yield _(_NOT_ASSESSED[term.source])
    if stability and stability.too_warm:
        yield _("It must not be transported at {listed}.", listed=listed(stability.too_warm))
    if stability and (stability.unstable or stability.trend_accepted):
        yield (
            _("The value changes with time. The stated error does not allow for that.")
            if inputs.u_lts is None
            else _("The value changes with time. That is allowed for until the end of validity.")
        )
    for one in (*disclosure.remarks, *disclosure.accepted) if disclosure else ():
        if one.code == "corrected":
            yield one.message
        elif one.code in _SENTENCES:
            yield _(_SENTENCES[one.code])
