"""Precision by ISO 5725-3, with the screening tests of ISO 5725-2."""

from labledger.distributions import sd_interval
from labledger.precision.batch import nested_anova_by
from labledger.precision.cells import Cell, cells_of
from labledger.precision.components import Components, Negative, solve_components
from labledger.precision.critical import (
    cochran_critical,
    double_grubbs_critical,
    grubbs_critical,
    mandel_h_critical,
    mandel_k_critical,
)
from labledger.precision.estimates import StandardDeviation
from labledger.precision.experiment import IntermediatePrecision, PrecisionExperiment, precision_experiment
from labledger.precision.levels import (
    RELATION_FORMULAS,
    LevelFit,
    PrecisionByLevel,
    Relation,
    precision_by_level,
)
from labledger.precision.nested import RESIDUAL, NestedAnova, Source, nested_anova
from labledger.precision.outliers import (
    FLAG_NAMES,
    Critical,
    Flag,
    OutlierTest,
    cochran,
    double_grubbs,
    grubbs,
)
from labledger.precision.ranges import d2, d3
from labledger.precision.screening import ScreenedCell, Screening, screen
from labledger.precision.sums import Sums, one_way_sums
from labledger.precision.within import Deviation, WithinPrecision, within_one_sample, within_samples

__all__ = [
    "FLAG_NAMES",
    "RELATION_FORMULAS",
    "RESIDUAL",
    "Cell",
    "Components",
    "Critical",
    "Deviation",
    "Flag",
    "IntermediatePrecision",
    "LevelFit",
    "Negative",
    "NestedAnova",
    "OutlierTest",
    "PrecisionByLevel",
    "PrecisionExperiment",
    "Relation",
    "ScreenedCell",
    "Screening",
    "Source",
    "StandardDeviation",
    "Sums",
    "WithinPrecision",
    "cells_of",
    "cochran",
    "cochran_critical",
    "d2",
    "d3",
    "double_grubbs",
    "double_grubbs_critical",
    "grubbs",
    "grubbs_critical",
    "mandel_h_critical",
    "mandel_k_critical",
    "nested_anova",
    "nested_anova_by",
    "one_way_sums",
    "precision_by_level",
    "precision_experiment",
    "screen",
    "sd_interval",
    "solve_components",
    "within_one_sample",
    "within_samples",
]
