"""Homogeneity and stability of a reference material, in the manner of ISO Guide 35."""

from labledger.materials.arrhenius import Arrhenius, fit_arrhenius
from labledger.materials.chance import ChanceTrends, trends_by_chance
from labledger.materials.exposures import Exposed, assess_exposures
from labledger.materials.homogeneity import Homogeneity, assess_homogeneity
from labledger.materials.stability import Stability, assess_stability, elapsed_months
from labledger.materials.transport import Isotherm, Shipping
from labledger.materials.trend import Trend, TrendPoint

__all__ = [
    "Arrhenius",
    "ChanceTrends",
    "Exposed",
    "Homogeneity",
    "Isotherm",
    "Shipping",
    "Stability",
    "Trend",
    "TrendPoint",
    "assess_exposures",
    "assess_homogeneity",
    "assess_stability",
    "elapsed_months",
    "fit_arrhenius",
    "trends_by_chance",
]
