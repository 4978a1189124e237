"""Which decisions the standards leave to the expert group, as a study now stands."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from labledger.arguments import require_among
from labledger.certification import Exclusion, Outcome, check_exclusion, permitted_exclusions
from labledger.decimals import to_decimal
from labledger.errors import InputError
from labledger.findings import STATUS_NAMES, Severity, Status, of_producers
from labledger.studies.decision_effects import NOT_CONFIRMED, effects_of
from labledger.studies.inputs import DecisionKind, Proposal
from labledger.studies.results import StudyEvaluation
from labledger.studies.sorting import standing_decisions
from labledger.translations import _

FEWEST_LABORATORIES = 2
LEAST_FIXED_K, MOST_FIXED_K = 1, 20


def check_decision(evaluation: StudyEvaluation, proposal: Proposal) -> Proposal:
    """The proposal as it is to be recorded, with its gaps filled. Raises `InputError` if it is forbidden."""
    reason = proposal.reason.strip()
    if not reason:
        raise InputError(_("A decision needs its reason."))
    closed = evaluation.failed_by_decision or (
        evaluation.status is Status.FAILED and proposal.kind is not DecisionKind.FAIL
    )
    if closed and proposal.kind is not DecisionKind.REVOKE:
        raise InputError(_("The study has failed. Start it again as a new study."))
    if proposal.kind in (DecisionKind.EXCLUDE, DecisionKind.CORRECT) and _awaits_results(evaluation):
        raise InputError(_("The study is still collecting results. Decide once they are all in."))
    bare = Proposal(kind=proposal.kind, reason=reason, findings=evaluation.to_review)
    return _CHECKS[proposal.kind](evaluation, proposal, bare)


def _awaits_results(evaluation: StudyEvaluation) -> bool:
    """A data set that cannot be weighted is in, and excluding it is one of the ways on."""
    lacking = {one.code for one in evaluation.findings if one.severity is Severity.COLLECTING}
    return evaluation.status is Status.COLLECTING and lacking != {of_producers.NO_WEIGHT.code}


def possible_decisions(evaluation: StudyEvaluation) -> tuple[DecisionKind, ...]:
    """The kinds of which at least one decision would be permitted now."""
    standing = standing_decisions(evaluation.inputs.decisions)
    result = evaluation.certification
    excludable = (
        permitted_exclusions(result) if result else [Exclusion(one.lab) for one in evaluation.progress]
    )
    methods = sorted({one.method for one in evaluation.progress})
    trials = [
        *(
            Proposal(kind=DecisionKind.EXCLUDE, reason="?", lab=one.lab, method=one.method)
            for one in excludable
        ),
        *(Proposal(kind=DecisionKind.CORRECT, reason="?", method=method, amount=1) for method in methods),
        *(
            Proposal(kind=kind, reason="?")
            for kind in (DecisionKind.ACCEPT, DecisionKind.ROUND, DecisionKind.FAIL)
        ),
        Proposal(kind=DecisionKind.COVERAGE, reason="?", amount=LEAST_FIXED_K),
        *(Proposal(kind=DecisionKind.REVOKE, reason="?", revokes=one.id) for one in standing),
    ]
    return tuple(dict.fromkeys(one.kind for one in trials if _is_permitted(evaluation, one)))


def _is_permitted(evaluation: StudyEvaluation, proposal: Proposal) -> bool:
    try:
        check_decision(evaluation, proposal)
    except InputError:
        return False
    return True


def _exclude(evaluation: StudyEvaluation, proposal: Proposal, bare: Proposal) -> Proposal:
    if proposal.lab is None:
        raise InputError(_("Name the laboratory to exclude."))
    if result := evaluation.certification:
        check_exclusion(result, Exclusion(proposal.lab, proposal.method))
        # Under `confirmed` a laboratory goes whole (7.4).
        return replace(bare, lab=proposal.lab, method=None if result.confirmation else proposal.method)
    if evaluation.precision is None:
        raise InputError(_("No laboratory can be excluded here. Withdraw a faulty result instead."))
    if proposal.lab not in evaluation.precision.laboratories:
        raise InputError(_("The study has no entry of {entry}.", entry=proposal.lab))
    if len(evaluation.precision.laboratories) <= FEWEST_LABORATORIES:
        raise InputError(_("Reproducibility needs at least two laboratories."))
    return replace(bare, lab=proposal.lab)


def _correct(evaluation: StudyEvaluation, proposal: Proposal, bare: Proposal) -> Proposal:
    result = evaluation.certification
    if evaluation.inputs.definition.scheme.has_budget:
        raise InputError(_("This scheme takes no correction. Amend the results, or exclude the data set."))
    if result is None or result.methods is None or not result.methods.failed:
        raise InputError(_("A correction is permitted only where pooled methods disagree (8.1)."))
    offered, method, amount = result.methods.offered, proposal.method, proposal.amount
    if offered and amount is None and method in (None, offered.method):
        method, amount = offered.method, offered.amount
    if method is None or amount is None or not to_decimal(amount):
        raise InputError(_("No correction is on offer. Name the method and an amount other than zero."))
    if method not in {one.method for one in result.entries}:
        raise InputError(_("No entry of the study uses the method {method}.", method=method))
    if method in {one.method for one in result.inputs.corrections}:
        raise InputError(_("{method} is corrected already. Revoke that decision first.", method=method))
    return replace(bare, method=method, amount=amount)


def _fix_coverage(evaluation: StudyEvaluation, proposal: Proposal, bare: Proposal) -> Proposal:
    if not evaluation.inputs.definition.scheme.has_budget:
        raise InputError(_("Only a scheme with an uncertainty budget has a coverage factor to fix."))
    if proposal.amount is None or not LEAST_FIXED_K <= proposal.amount <= MOST_FIXED_K:
        raise InputError(
            _("A coverage factor is from {least} to {most}.", least=LEAST_FIXED_K, most=MOST_FIXED_K)
        )
    return replace(bare, amount=proposal.amount)


def _accept(evaluation: StudyEvaluation, proposal: Proposal, bare: Proposal) -> Proposal:
    if evaluation.status is not Status.REVIEW:
        status = _(STATUS_NAMES[evaluation.status])
        raise InputError(
            _("Only a study in review can be accepted. Its status is “{status}”.", status=status)
        )
    codes = proposal.findings or evaluation.to_review
    for code in codes:
        require_among(code, evaluation.to_review)
    if NOT_CONFIRMED in codes:
        raise InputError(
            _(
                "A value that is not confirmed cannot be accepted (7.4). "
                "Exclude a laboratory where that is permitted, run another round, or fail the study."
            )
        )
    return replace(bare, findings=tuple(dict.fromkeys(codes)))


def _round(evaluation: StudyEvaluation, proposal: Proposal, bare: Proposal) -> Proposal:
    if proposal.lab is None and proposal.method is not None:
        raise InputError(_("Name the laboratory of that method too."))
    named = Exclusion(proposal.lab, proposal.method) if proposal.lab else None
    if not any(one.reported and (named is None or named.covers(one)) for one in evaluation.progress):
        raise InputError(_("There are no results to measure again."))
    further = effects_of(evaluation.inputs, evaluation.basis).further_round
    if further and evaluation.outcome is Outcome.NOT_CONFIRMED:
        raise InputError(_("A further round has been run already, and the standard permits no second (7.4)."))
    return replace(bare, lab=proposal.lab, method=proposal.method)


def _revoke(evaluation: StudyEvaluation, proposal: Proposal, bare: Proposal) -> Proposal:
    standing = {one.id: one for one in standing_decisions(evaluation.inputs.decisions)}
    if proposal.revokes is None:
        raise InputError(_("Name the decision to revoke."))
    decision = standing.get(proposal.revokes)
    if decision is None:
        raise InputError(_("The study has no decision {id} that stands.", id=proposal.revokes))
    newest = max((one.first_id for one in evaluation.inputs.results), default=0)
    if decision.kind is DecisionKind.ROUND and newest > decision.last_result_id:
        raise InputError(_("Results of that round have arrived, so it cannot be revoked."))
    return replace(bare, revokes=decision.id)


_CHECKS: Mapping[DecisionKind, Callable[[StudyEvaluation, Proposal, Proposal], Proposal]] = {
    DecisionKind.EXCLUDE: _exclude,
    DecisionKind.CORRECT: _correct,
    DecisionKind.ACCEPT: _accept,
    DecisionKind.ROUND: _round,
    DecisionKind.FAIL: lambda _evaluation, _proposal, bare: bare,
    DecisionKind.REVOKE: _revoke,
    DecisionKind.COVERAGE: _fix_coverage,
}
