"""Altair charts in the current language, the same for pages and documents. None means nothing to draw."""

from labledger.plots.canvas import SELECTION, Plot
from labledger.plots.certification import (
    entries_plot,
    equivalence_plot,
    observations_plot,
    uncertainty_budget_plot,
    weights_plot,
)
from labledger.plots.conformity import operating_curve_plot
from labledger.plots.control import (
    cusum_plot,
    ewma_plot,
    joined_plot,
    moving_range_plot,
    range_plot,
    shewhart_plot,
)
from labledger.plots.materials import homogeneity_plot, stability_plot
from labledger.plots.performance import bias_plot, comparison_plot, scores_plot
from labledger.plots.precision import level_plot, precision_plot, variance_plot
from labledger.plots.printing import plot_svg
from labledger.plots.screening import deviations_plot, mandel_h_plot, mandel_k_plot, within_plot

__all__ = [
    "SELECTION",
    "Plot",
    "bias_plot",
    "comparison_plot",
    "cusum_plot",
    "deviations_plot",
    "entries_plot",
    "equivalence_plot",
    "ewma_plot",
    "homogeneity_plot",
    "joined_plot",
    "level_plot",
    "mandel_h_plot",
    "mandel_k_plot",
    "moving_range_plot",
    "observations_plot",
    "operating_curve_plot",
    "plot_svg",
    "precision_plot",
    "range_plot",
    "scores_plot",
    "shewhart_plot",
    "stability_plot",
    "uncertainty_budget_plot",
    "variance_plot",
    "weights_plot",
    "within_plot",
]
