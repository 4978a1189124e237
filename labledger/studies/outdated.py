"""What today's rules make of a certificate that was issued under earlier ones."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

from labledger.findings import Finding, Status
from labledger.findings.of_certificates import NOT_READY_TODAY, OTHER_FIGURE_TODAY, RULE_CHANGES
from labledger.findings.rulebook import PRESENT_RULES, Rulebook
from labledger.studies.basis import fingerprint
from labledger.studies.certificate import Certificate
from labledger.studies.evaluation import evaluate
from labledger.studies.inputs import LinkedStudy, is_postdated
from labledger.studies.results import StudyEvaluation

# A certificate froze only the figure of its stability study. This gives that study under other rules.
StabilityUnder = Callable[[int], LinkedStudy | None]


def changes_of_rules(certificate: Certificate, stability: StabilityUnder | None = None) -> Iterator[Finding]:
    """Nothing if the same data would give the same certificate today. Otherwise what, and why."""
    issued = certificate.evaluation
    if issued.inputs.rules >= PRESENT_RULES:
        return
    today = _under(certificate, PRESENT_RULES, stability)
    if today.statement and today.statement != issued.statement:
        yield OTHER_FIGURE_TODAY(value=float(today.statement.value), error=float(today.statement.error))
    elif today.status is not Status.READY:
        yield NOT_READY_TODAY()
    else:
        return
    steps = [_under(certificate, rules, stability) for rules in range(issued.inputs.rules + 1, PRESENT_RULES)]
    for before, after in pairwise([issued, *steps, today]):
        if _verdict(before) != _verdict(after):
            yield RULE_CHANGES[Rulebook(after.inputs.rules)]()


def _under(certificate: Certificate, rules: int, stability: StabilityUnder | None) -> StudyEvaluation:
    """The experts' decisions still stand: the data are those that they saw."""
    issued = certificate.evaluation
    results = tuple(
        replace(one, postdated=one.postdated or is_postdated(one.day, certificate.issued_at.date()))
        for one in issued.inputs.results
    )
    inputs = replace(issued.inputs, results=results, rules=rules, valid_to=certificate.valid_to)
    if inputs.stability and stability:
        linked = stability(rules)
        if linked and (linked.result_ids, linked.shelf_life) == (
            inputs.stability.result_ids,
            inputs.stability.shelf_life,
        ):
            inputs = replace(inputs, stability=linked)
    basis = fingerprint(inputs)
    decisions = (replace(one, basis=basis) if one.basis == issued.basis else one for one in inputs.decisions)
    return evaluate(replace(inputs, decisions=tuple(decisions)))


def _verdict(evaluation: StudyEvaluation) -> object:
    return evaluation.status, evaluation.statement, set(evaluation.to_review)
