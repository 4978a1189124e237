"""A study's progress, control portions, scores and decisions."""

from labledger.certification import Exclusion
from labledger.scores import PERFORMANCE_NAMES
from labledger.studies import DECISION_NAMES, PART_NAMES, Decision, DecisionKind, StudyEvaluation
from labledger.tables.scores import SCORE_SYMBOLS
from labledger.tables.table import Table, shown_mean, titled, to_places
from labledger.translations import _, format_value


def progress_table(evaluation: StudyEvaluation) -> Table:
    columns = {
        "lab": _("Laboratory"),
        "method": _("Method"),
        "part": _("Part taken"),
        "reported": _("Reported"),
        "replicates": _("Replicates"),
        "figures": _("Finished figures"),
        "censored": _("Censored"),
        "blanks": _("Blanks"),
        "blank_mean": _("Mean of blanks"),
        "controls": _("Control portions"),
        "set_aside": _("Earlier rounds"),
        "last_day": _("Last result"),
        "departures": _("Departures from the method"),
    }
    rows = [
        vars(one) | {"part": _(PART_NAMES[one.part]), "departures": "; ".join(one.departures)}
        for one in evaluation.progress
    ]
    kept = [key for key in columns if key == "reported" or any(row[key] for row in rows)]
    return Table(_("Progress"), [columns[key] for key in kept], [[row[key] for key in kept] for row in rows])


def controls_table(evaluation: StudyEvaluation) -> Table:
    headers = [_("Entry"), _("Material"), "n", _("Mean"), _("Reference value"), _("Limit"), _("Met")]
    rows = [
        (
            one.name,
            one.material,
            one.n,
            shown_mean(one.mean, one.agreement.limit if one.agreement else None),
            None if one.reference is None else shown_mean(one.reference, None),
            one.agreement and one.agreement.limit,
            one.agreement and one.agreement.passed,
        )
        for one in evaluation.controls
    ]
    return Table(_("Control portions"), headers, rows)


def scores_table(evaluation: StudyEvaluation) -> Table:
    rows = [
        (
            one.name,
            shown_mean(one.scores.bias, one.error),
            *(to_places((score := getattr(one.scores, name)) and score.value, 2) for name in SCORE_SYMBOLS),
            one.scores.verdict and _(PERFORMANCE_NAMES[one.scores.verdict]),
        )
        for one in evaluation.scores
    ]
    headers = [_("Entry"), titled(_("Bias"), evaluation.inputs.unit), *SCORE_SYMBOLS.values(), _("Verdict")]
    return Table(_("Scores against the result"), headers, rows).filled()


def decisions_table(evaluation: StudyEvaluation) -> Table:
    headers = ["ID", _("Date"), _("Recorded by"), _("Decision"), _("Concerning"), _("Reason")]
    rows = [
        (
            one.id,
            one.at,
            one.actor,
            _(DECISION_NAMES[one.kind]),
            _concerning(one, evaluation),
            one.reason,
        )
        for one in evaluation.inputs.decisions
    ]
    return Table(_("Decisions"), headers, rows)


def _concerning(decision: Decision, evaluation: StudyEvaluation) -> object:
    match decision.kind:
        case DecisionKind.ACCEPT:
            return _accepted(decision, evaluation)
        case DecisionKind.CORRECT:
            return f"{decision.method}: {format_value(decision.amount)}"
        case DecisionKind.COVERAGE:
            return f"k = {format_value(decision.amount)}"
    return Exclusion(decision.lab, decision.method).name if decision.lab else decision.revokes


def _accepted(decision: Decision, evaluation: StudyEvaluation) -> str:
    """The findings in words while they are those that the experts saw, and afterwards by their codes."""
    later = (one for one in evaluation.inputs.decisions if one.id > decision.id)
    unchanged = decision.basis == evaluation.basis and all(one.kind is DecisionKind.ACCEPT for one in later)
    seen = [one.message for one in evaluation.findings if unchanged and one.code in decision.findings]
    return " ".join(seen) or ", ".join(decision.findings)
