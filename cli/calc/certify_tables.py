"""A certification as tables for a person."""

from cli.calc.verdicts import print_result
from cli.output import facts, findings, print_table
from labledger.certification import EDITION_NAMES, SCHEME_NAMES, Certification
from labledger.tables import certification as tables
from labledger.tables.findings import criteria_table
from labledger.translations import _


def print_certification(result: Certification, unit: str | None) -> None:
    inputs = result.inputs
    edition = "" if result.budget else f" ({_(EDITION_NAMES[inputs.edition])})"
    print_result(result, _(SCHEME_NAMES[inputs.scheme]) + edition, unit)
    findings(result.findings)
    print_table(tables.entries_table(result))
    print_table(tables.replicates_table(result))
    print_table(tables.uncertainty_budget_table(result))
    facts(tables.certification_steps(result))
    print_table(criteria_table(result.criteria))
    for table_of in (
        tables.without_each_table,
        tables.methods_table,
        tables.two_laboratories_table,
        tables.cross_checks_table,
        tables.retained_checks_table,
        tables.model_table,
        tables.deviations_table,
        tables.leave_one_out_table,
    ):
        print_table(table_of(result))
