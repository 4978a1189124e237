"""A study as tables for a person, and as JSON."""

import shlex
from collections.abc import Sequence
from dataclasses import replace

from cli.calc.certify_tables import print_certification
from cli.calc.homogeneity import print_homogeneity
from cli.calc.stability import print_stability
from cli.calc.standard import print_standard
from cli.calc.verdicts import document_of
from cli.output import facts, print_table, say, table
from db.studies import StudyView, summary_row
from labledger.certification import OUTCOME_NAMES
from labledger.findings import STATUS_NAMES, Severity
from labledger.monitoring import Standing
from labledger.studies import (
    PROGRAMME_NAMES,
    SCHEME_NAMES,
    Programme,
    StudyEvaluation,
    possible_decisions,
)
from labledger.tables.disclosure import storage_span
from labledger.tables.findings import findings_table
from labledger.tables.monitoring import standings_table
from labledger.tables.precision import anova_table, experiment_table
from labledger.tables.studies import controls_table, decisions_table, progress_table
from labledger.translations import _, format_value


def study_document(view: StudyView, standings: Sequence[Standing] | None = None) -> dict[str, object]:
    """With `standings`, everything that `study show` gives; without, the keys of `show studies`."""
    document, evaluation = summary_row(view.summary), view.evaluation
    if standings is None:
        return document
    inputs = evaluation.inputs
    calculated = (
        evaluation.certification or evaluation.standard or evaluation.precision or evaluation.homogeneity
    ) or evaluation.stability
    return document | {
        "definition": inputs.definition,
        "programme": view.programme,
        "calculation": calculated and document_of(calculated),
        "homogeneity": inputs.homogeneity,
        "stability": inputs.stability,
        "u_lts": inputs.instability,
        "valid_to": inputs.valid_to,
        **(evaluation.coverage.shown() if evaluation.statement else {}),
        "progress": evaluation.progress,
        "controls": evaluation.controls,
        "standing": [standing_document(one) for one in standings],
        "scores": evaluation.scores,
        "decisions": inputs.decisions,
        "accepted": evaluation.accepted,
        "possible_decisions": possible_decisions(evaluation),
        "history": view.history,
    }


def standing_document(standing: Standing) -> dict[str, object]:
    figures = {name: figure for name, figure in vars(standing).items() if not name.endswith("_id")}
    return figures | {"grade": standing.grade, "reasons": standing.reasons}


def print_status(view: StudyView) -> None:
    summary, evaluation = view.summary, view.evaluation
    rows: list[tuple[str, object]] = [
        (_("Study"), summary.study),
        (_("Campaign"), summary.campaign),
        (_("Material"), summary.material),
        (_("Analyte"), summary.analyte),
        (_("Scheme"), _(SCHEME_NAMES[summary.scheme])),
        (_("Status"), _(STATUS_NAMES[summary.status])),
        (_("Outcome"), summary.outcome and _(OUTCOME_NAMES[summary.outcome])),
        (_("Result"), summary.result),
        (_("Certificate"), summary.certificate),
    ]
    if summary.certificate and evaluation.statement != summary.statement:
        now = evaluation.statement and evaluation.statement.text(evaluation.inputs.unit)
        rows.append((_("Result from the present data"), format_value(now)))
    inputs = evaluation.inputs
    if inputs.homogeneity:
        rows.append(("σ_h", f"{format_value(inputs.sigma_h)} ({inputs.homogeneity.study})"))
    if inputs.stability:
        figure = f"{format_value(inputs.instability)} ({inputs.stability.study})"
        rows.append(("u_lts", "; ".join(filter(None, (figure, storage_span(inputs))))))
    facts([row for row in rows if row[1]])
    print_table(findings_table(summary.findings, evaluation.accepted))
    accepted = [
        one.code
        for one in evaluation.findings
        if one.severity is Severity.REVIEW and one.code in evaluation.accepted
    ]
    if accepted:
        say(_("Accepted by the experts: {codes}.", codes=", ".join(dict.fromkeys(accepted))))
    if evaluation.certification and evaluation.certification.as_consensus and not summary.certificate:
        command = f"labledger study amend {shlex.quote(summary.study)} --scheme consensus --reason …"
        say(_("To change the scheme: {command}", command=command))
    if evaluation.to_review:
        say(_("To be decided: {codes}.", codes=", ".join(evaluation.to_review)))
        say(_("Decisions permitted now: {kinds}.", kinds=", ".join(possible_decisions(evaluation))))


def print_study(view: StudyView, standings: Sequence[Standing]) -> None:
    print_status(view)
    print_table(progress_table(view.evaluation))
    print_table(controls_table(view.evaluation))
    if not view.summary.scheme.has_budget:
        print_table(standings_table(standings))
    print_table(decisions_table(view.evaluation))
    _print_calculation(view.evaluation)


def print_programme(programme: Programme) -> None:
    facts((_(label), getattr(programme, field)) for field, label in PROGRAMME_NAMES.items())
    if programme.experts:
        table([_("Expert"), _("Position")], [(one.name, one.position) for one in programme.experts])


def _print_calculation(evaluation: StudyEvaluation) -> None:
    """The findings were printed above, and the status is the study's, not the bare calculation's."""
    unit, status = evaluation.inputs.unit, evaluation.status
    if evaluation.certification and evaluation.statement:
        print_certification(replace(evaluation.certification, findings=(), status=status), unit)
    elif evaluation.standard and evaluation.statement:
        print_standard(replace(evaluation.standard, findings=(), status=status), unit)
    elif evaluation.homogeneity:
        print_homogeneity(replace(evaluation.homogeneity, findings=()))
    elif evaluation.stability:
        print_stability(replace(evaluation.stability, findings=()), dated=True)
    elif evaluation.precision:
        print_table(experiment_table(evaluation.precision))
        print_table(anova_table(evaluation.precision.anova))
