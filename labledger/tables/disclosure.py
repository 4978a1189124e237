"""What a certificate discloses, in words."""

from collections.abc import Iterable

from labledger.studies import StudyInputs
from labledger.studies.disclosure import WITHHELD, Disclosure, LinkedDisclosure, Observations
from labledger.tables.table import Facts
from labledger.translations import _, format_value


def observation_facts(disclosure: Disclosure) -> Facts:
    own, confirming = disclosure.observations, disclosure.confirming
    rows = [(_("Number of observations"), _count(own)), (_("Period of the observations"), _period(own))]
    if confirming:
        rows.append((_("Confirming results"), f"{_count(confirming)}; {_period(confirming)}"))
    return rows


def disclosed_sentences(disclosure: Disclosure) -> list[str]:
    linked = [
        _("In the study {study}, which this one rests on: {remark}", study=one.study, remark=sentence)
        for one in disclosure.linked
        for sentence in _sentences(one)
    ]
    return [*_sentences(disclosure), *linked]


def _sentences(disclosure: Disclosure | LinkedDisclosure) -> list[str]:
    accepted = [
        _("Accepted by the expert group: {finding}", finding=one.message) for one in disclosure.accepted
    ]
    told = [*(one.message for one in disclosure.remarks), *accepted]
    return [sentence.replace(WITHHELD, _("[name withheld]")) for sentence in told]


def storage_span(inputs: StudyInputs) -> str | None:
    """The time that u_lts allows for."""
    months = inputs.storage_months
    if months is None:
        return None
    return _(
        "months from the first measurement to {day}: {months}", day=inputs.valid_to, months=round(months, 1)
    )


def storage_note(studies: Iterable[StudyInputs]) -> str | None:
    """Why a result may differ from its certificate's, and its u_lts from the stability study's own."""
    days = sorted({one.valid_to for one in studies if one.u_lts is not None and one.valid_to})
    if not days:
        return None
    return _(
        "The results allow for storage from the first measurement to {day}. "
        "A certificate that ends on another day has another u_lts.",
        day=", ".join(map(format_value, days)),
    )


def _count(observations: Observations) -> str:
    figures = _("laboratories' finished figures: {count}", count=observations.figures)
    counted = (
        (observations.replicates, format_value(observations.replicates)),
        (observations.figures, figures),
    )
    return "; ".join(text for count, text in counted if count)


def _period(observations: Observations) -> str:
    first, last = observations.first_day, observations.last_day
    if first is None:
        return _("dates not reported")
    period = (
        format_value(first)
        if first == last
        else _("from {first} to {last} inclusive", first=first, last=last)
    )
    if observations.undated:
        return f"{period}; {_('without a date: {count}', count=observations.undated)}"
    return period
