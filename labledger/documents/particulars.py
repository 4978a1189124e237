"""What every document about a study says of it in the same words."""

from labledger.certification import SOURCE_NAMES, VARIANT_NAMES, Edition
from labledger.documents.blocks import Answer, Formula, Signatures
from labledger.reporting import Statement, format_characteristic
from labledger.reporting.rounding import with_unit
from labledger.studies import SCHEME_NAMES, Definition, Programme, StudyEvaluation, StudyScheme
from labledger.studies.coverage import Coverage
from labledger.tables import Facts
from labledger.translations import N_, _, format_number

# The number of the 2024 standard is unconfirmed, so it is named by its title.
_EDITIONS = {
    Edition.GOST_R_2024: N_(
        "GOST R “Interlaboratory testing of reference materials with a small number of laboratories”, 2024"
    ),
    Edition.OST_2005: N_("OST 95 10596-2005"),
}
_STANDARDS = {
    StudyScheme.MEAN_OF_MEANS: N_("ISO Guide 35"),
    StudyScheme.CONSENSUS: N_("ISO Guide 35"),
    StudyScheme.STANDARD: N_("RMG 53-2002"),
    StudyScheme.PRECISION: N_("ISO 5725-2 and ISO 5725-3"),
    StudyScheme.HOMOGENEITY: N_("ISO Guide 35"),
    StudyScheme.STABILITY: N_("ISO Guide 35"),
}


def basis_of(*definitions: Definition) -> str:
    """Each document once."""
    names = [_(_STANDARDS.get(one.scheme) or _EDITIONS[one.edition]) for one in definitions]
    if any(one.scheme is StudyScheme.CONSENSUS for one in definitions):
        names.append(_("the consensus by Mandel and Paule"))
    return "; ".join(dict.fromkeys(names))


def scheme_of(evaluation: StudyEvaluation) -> str:
    scheme = _(SCHEME_NAMES[evaluation.inputs.definition.scheme])
    return (
        f"{scheme}: {_(VARIANT_NAMES[evaluation.standard.inputs.variant])}" if evaluation.standard else scheme
    )


def given(figure: float | None, unit: str | None) -> str | None:
    """A figure that was set or carried over, which no rule rounds."""
    return None if figure is None else with_unit(format_number(figure), unit)


def allowed_name(definition: Definition) -> str:
    return _("Allowed expanded uncertainty") if definition.scheme.has_budget else _("Allowed error")


def stated(label: str, statement: Statement, unit: str | None, coverage: Coverage) -> Answer:
    """MI 1317, 4: the value with the bounds of its error and their probability."""
    figure = with_unit(f"({statement.text()})", unit) if unit else statement.text()
    k, p = coverage.factor, coverage.probability
    remark = (
        _("with its expanded uncertainty U at k = {k}, P = {p}", k=k, p=p)
        if coverage.expanded
        else _("with the bounds of its absolute error at P = {p}", p=p)
    )
    return Answer(label, figure, remark)


def budget_facts(evaluation: StudyEvaluation) -> Facts:
    """Each term of U, if the scheme has a budget."""
    budget, unit = evaluation.certification and evaluation.certification.budget, evaluation.inputs.unit
    return [
        (
            _(SOURCE_NAMES[one.source]),
            _("not assessed") if one.u is None else format_characteristic(one.u, unit),
        )
        for one in (budget.terms if budget else ())
    ]


def expert_signatures(programme: Programme) -> Signatures:
    role = _("Member of the expert group")
    return Signatures([(one.position or role, one.name) for one in programme.experts] or [(role, "")])


def clause_name(number: str) -> str:
    """For a standard whose formulas are cited by their clause."""
    return _("clause {number}", number=number)


def sign(within: bool) -> str:
    return "≤" if within else ">"


def widening(
    clause: str, measured: float | None, error: float | None, sigma_h: float | None, u_lts: float | None
) -> Formula:
    """The last step of every certification: what the material itself adds to the error."""
    sds = {symbol: sd for symbol, sd in (("h", sigma_h), ("lts", u_lts)) if sd}
    numbers = {"measured": measured, "symbols": list(sds), "sds": list(sds.values()), "error": error}
    return Formula(clause, _("Error of the certified value"), "widened" if sds else "unwidened", numbers)
