"""The list of calculators."""

from cli.command import Group
from labledger.translations import N_

CALCULATORS = {
    "certify": ("cli.calc.certify:certify", N_("Certify a value from one or several laboratories.")),
    "standard": ("cli.calc.standard:standard", N_("Certify against a measurement standard (RMG 53).")),
    "plan": ("cli.calc.plan:plan", N_("Predict the error of each scheme, and advise one.")),
    "budget": ("cli.calc.budget:budget", N_("Find the systematic error of an indirect measurement.")),
    "uncertainty": (
        "cli.calc.uncertainty:uncertainty",
        N_("Estimate measurement uncertainty from control data."),
    ),
    "detection": ("cli.calc.uncertainty:detection", N_("Find the limits of detection and quantification.")),
    "within": ("cli.calc.within:within", N_("Estimate intermediate precision inside one laboratory.")),
    "nested": ("cli.calc.nested:nested", N_("Split the variance of a nested experiment by factor.")),
    "screen": ("cli.calc.screen:screen", N_("Screen with the tests of Cochran, Grubbs and Mandel.")),
    "levels": ("cli.calc.levels:levels", N_("Fit precision as a function of level.")),
    "homogeneity": ("cli.calc.homogeneity:homogeneity", N_("Estimate the variation between units.")),
    "stability": (
        "cli.calc.stability:stability",
        N_("Test a material for a trend over time, in storage and in transport."),
    ),
    "monitoring": ("cli.calc.monitoring:monitoring", N_("Check later results against a certified value.")),
    "scores": ("cli.calc.scores:scores", N_("Score laboratories against an assigned value.")),
    "risk": ("cli.calc.risk:risk", N_("Find the reliability of a conformity check.")),
    "bounds": ("cli.calc.bounds:bounds", N_("Turn a standard deviation into error bounds.")),
    "test-error": ("cli.calc.conditions:conditions", N_("Add the effect of test conditions to an error.")),
    "state": ("cli.calc.state:state", N_("State a result in one of the forms of MI 1317.")),
    "round": ("cli.calc.rounding:round_result", N_("Round a value and its error.")),
}

calc = Group("calc", lazy=CALCULATORS)
