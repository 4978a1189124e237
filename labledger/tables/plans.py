"""The advice and the expected errors of a planned certification."""

from labledger.certification import SCHEME_NAMES, Plan, Scheme
from labledger.certification.inputs import Identified
from labledger.tables.table import Facts, Table
from labledger.translations import _


def advice(plan: Plan) -> Facts:
    scheme = plan.suits.scheme if plan.suits else plan.advice
    rows: list[tuple[str, object]] = [(_("Advised scheme"), _(SCHEME_NAMES[scheme]))]
    if plan.suits:
        rows.append((_("Why"), plan.suits.reason))
    if scheme.has_certifying_laboratory:
        rows.append(
            (_("Certifying laboratory"), Identified(plan.certifying_lab, plan.certifying_method).name)
        )
    if scheme is Scheme.CONFIRMED:
        rows.append((_("Largest difference that would still confirm (7.4)"), plan.confirmation_limit))
    return [*rows, (_("Second smallest error over the smallest"), plan.ratio)]


def schemes_table(plan: Plan) -> Table:
    headers = [_("Scheme"), _("Expected error"), _("Within the allowed error"), _("Replicates needed")]
    rows = [
        (_(SCHEME_NAMES[one.scheme]), one.error, one.meets, one.least_replicates)
        for one in (*plan.schemes, *plan.schemes_with_budget)
    ]
    return Table(None, headers, rows, digits=3).filled()


def predictions_table(plan: Plan) -> Table:
    rows = [
        (one.name, one.replicates, one.random_error, one.error, one.least_replicates)
        for one in plan.candidates
    ]
    return Table(None, [_("Entry"), "n", "ε", "Δ", _("Replicates needed")], rows, digits=3).filled()
