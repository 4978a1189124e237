"""Who has reported what, and how each laboratory stood while it measured."""

from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import caption, link, paragraph
from dashboard.widgets.worded import worded_table
from db.studies import StudyView, participants_standing
from labledger.monitoring import ATTESTATION_NAMES, GRADE_NAMES, VERDICT_NAMES
from labledger.scores import PERFORMANCE_NAMES
from labledger.tables import studies as tables
from labledger.tables.monitoring import standings_table
from labledger.translations import _


def show_participants(visit: Visit, view: StudyView) -> None:
    evaluation, name = view.evaluation, view.summary.study
    if not evaluation.progress:
        caption(_("No laboratory is planned, and none has reported."))
        return
    reported = sum(one.reported for one in evaluation.progress)
    paragraph(
        _("Reported: {n} of {total}.", n=reported, total=len(evaluation.progress)),
        " ",
        link(_("Every result of the study"), Place.DATA.address(tab="results", study=name)),
    )
    worded_table(
        tables.progress_table(evaluation),
        name="progress",
        help=_(
            "Blanks, control portions, censored results and earlier rounds are counted, but stay out of the"
            " statistics."
        ),
    )
    worded_table(
        tables.controls_table(evaluation),
        name="controls",
        help=_(
            "The mean of the control portions may differ from its reference value by no more than the limit."
        ),
    )
    worded_table(
        tables.scores_table(evaluation),
        name="scores",
        verdicts=PERFORMANCE_NAMES,
        help=_(
            "Each score is the bias over a standard deviation or an error. z, z′ and ζ are satisfactory "
            "within 2, and E_n within 1."
        ),
    )
    if view.summary.scheme.has_budget:
        return
    with visit.warehouse.read() as connection:
        standings = participants_standing(connection, name)
    worded_table(
        standings_table(standings).filled(),
        name="standing",
        verdicts={**GRADE_NAMES, **ATTESTATION_NAMES, **VERDICT_NAMES},
        help=_(
            "The attestation must cover every day measured. Precision is that of the internal control over "
            "the 12 months before."
        ),
    )
