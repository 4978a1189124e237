"""What a year of control data gives: the uncertainty, a review of limits, own characteristics, and LOD."""

from labledger.uncertainty.budget import (
    SOURCE_NAMES,
    BiasEstimate,
    Budget,
    Deviation,
    Source,
    Spread,
    deviation,
    estimate_bias,
    uncertainty_budget,
)
from labledger.uncertainty.detection import DetectionLimits, detection_limits, limits_from_blanks
from labledger.uncertainty.evidence import Records
from labledger.uncertainty.indices import OwnIndices, own_indices
from labledger.uncertainty.notes import COMPLETENESS_NAMES, Completeness
from labledger.uncertainty.proposals import IndicesProposal, propose_indices
from labledger.uncertainty.ranges import RangeBudget, range_budgets
from labledger.uncertainty.review import ChartLimits, LimitsReview, Sample, compare_periods, review_limits
from labledger.uncertainty.signed import BudgetSheet, SignedBudget
from labledger.uncertainty.terms import assigned_uncertainty, duplicates_sd, mean_range_sd, result_sd

__all__ = [
    "COMPLETENESS_NAMES",
    "SOURCE_NAMES",
    "BiasEstimate",
    "Budget",
    "BudgetSheet",
    "ChartLimits",
    "Completeness",
    "DetectionLimits",
    "Deviation",
    "IndicesProposal",
    "LimitsReview",
    "OwnIndices",
    "RangeBudget",
    "Records",
    "Sample",
    "SignedBudget",
    "Source",
    "Spread",
    "assigned_uncertainty",
    "compare_periods",
    "detection_limits",
    "deviation",
    "duplicates_sd",
    "estimate_bias",
    "limits_from_blanks",
    "mean_range_sd",
    "own_indices",
    "propose_indices",
    "range_budgets",
    "result_sd",
    "review_limits",
    "uncertainty_budget",
]
