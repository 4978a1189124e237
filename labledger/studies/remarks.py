"""Of all that a certificate discloses, what bears on the use of the material. It names no laboratory."""

from collections.abc import Iterator

from labledger.studies.certificate import Certificate
from labledger.translations import N_, _

_DISAGREE = N_("The participants' results differed by more than their own errors explain.")
_LEFT_OUT = N_("Not every participant's result was used: the expert group approved leaving some out.")
_UNDERSTATED = N_("The results vary more than the stated error allows for, so it may be too small.")
# By the code of a finding.
_SENTENCES = {
    "excluded": _LEFT_OUT,
    "outlier_excluded": _LEFT_OUT,
    "inconsistent": _DISAGREE,
    "methods_disagree": N_("The methods of measurement gave different values."),
    "censored_left_out": N_("Some results were reported only as a limit, and were not used."),
    "day_effect": _UNDERSTATED,
    "cross_check_differs": _UNDERSTATED,
}


def remarks_for_users(certificate: Certificate) -> list[str]:
    return list(dict.fromkeys(_remarks(certificate)))


def _remarks(certificate: Certificate) -> Iterator[str]:
    inputs, disclosure = certificate.evaluation.inputs, certificate.disclosure
    if inputs.stability and inputs.stability.unstable:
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
