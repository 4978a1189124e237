"""Certifying a reference material: the schemes, their planning, and indirect measurement."""

from labledger.certification.advice import Advice, advise_scheme
from labledger.certification.budgets import SOURCE_NAMES, BudgetTerm, Source, UncertaintyBudget
from labledger.certification.confirmation import Confirmation, ConfirmationWithout
from labledger.certification.corrections import AppliedCorrection
from labledger.certification.cross_checks import CrossChecks, LeftOut, PlainMean, RandomEffects
from labledger.certification.dark_uncertainty import Assumptions, Bayes, TauInterval
from labledger.certification.evaluation import certify, recompute
from labledger.certification.exclusions import check_exclusion, permitted_exclusions
from labledger.certification.indirect import Budget, Quantity, Term, budget
from labledger.certification.inputs import (
    EDITION_NAMES,
    SCHEME_NAMES,
    Correction,
    Edition,
    Entry,
    Exclusion,
    Inputs,
    Scheme,
)
from labledger.certification.methods import MethodComparison, MethodMean, MethodPair
from labledger.certification.planning import Candidate, Plan, Prediction, SchemePrediction, plan
from labledger.certification.pooling import Pooling
from labledger.certification.results import (
    OUTCOME_NAMES,
    ROLE_NAMES,
    Alternative,
    Certification,
    EntryResult,
    Outcome,
    Role,
)
from labledger.certification.series import Series
from labledger.certification.standard.evaluation import certify_by_standard, recompute_by_standard
from labledger.certification.standard.inputs import VARIANT_NAMES, Observation, StandardInputs, Variant
from labledger.certification.standard.planning import (
    ObservationPlan,
    SamplePlan,
    plan_observations,
    plan_samples,
)
from labledger.certification.standard.results import StandardCertification
from labledger.certification.two_laboratories import TwoLaboratories
from labledger.certification.weighting import Agreement, check_after_issue
from labledger.findings.criteria import Criterion

__all__ = [
    "EDITION_NAMES",
    "OUTCOME_NAMES",
    "ROLE_NAMES",
    "SCHEME_NAMES",
    "SOURCE_NAMES",
    "VARIANT_NAMES",
    "Advice",
    "Agreement",
    "Alternative",
    "AppliedCorrection",
    "Assumptions",
    "Bayes",
    "Budget",
    "BudgetTerm",
    "Candidate",
    "Certification",
    "Confirmation",
    "ConfirmationWithout",
    "Correction",
    "Criterion",
    "CrossChecks",
    "Edition",
    "Entry",
    "EntryResult",
    "Exclusion",
    "Inputs",
    "LeftOut",
    "MethodComparison",
    "MethodMean",
    "MethodPair",
    "Observation",
    "ObservationPlan",
    "Outcome",
    "PlainMean",
    "Plan",
    "Pooling",
    "Prediction",
    "Quantity",
    "RandomEffects",
    "Role",
    "SamplePlan",
    "Scheme",
    "SchemePrediction",
    "Series",
    "Source",
    "StandardCertification",
    "StandardInputs",
    "TauInterval",
    "Term",
    "TwoLaboratories",
    "UncertaintyBudget",
    "Variant",
    "advise_scheme",
    "budget",
    "certify",
    "certify_by_standard",
    "check_after_issue",
    "check_exclusion",
    "permitted_exclusions",
    "plan",
    "plan_observations",
    "plan_samples",
    "recompute",
    "recompute_by_standard",
]
