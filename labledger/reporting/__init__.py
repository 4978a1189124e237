"""Stating a result and its error (MI 1317-86). Importing this package loads neither NumPy nor SciPy.

The reliability of a conformity check needs both, and is imported apart: `labledger.reporting.conformity`.
"""

from labledger.reporting.bounds import (
    BoundRange,
    RandomBound,
    ShapedBound,
    bound_from_sd,
    bound_range,
    random_bound,
)
from labledger.reporting.characteristics import (
    BoundedParts,
    Bounds,
    Characteristic,
    CharacteristicKind,
    Parts,
    Sd,
)
from labledger.reporting.conditions import Condition, Contribution, ErrorOfTest, Measure, error_of_test
from labledger.reporting.forms import Form, Observations, StatedResult, state_by_attestation, state_result
from labledger.reporting.rounding import (
    Rounding,
    Statement,
    format_characteristic,
    format_result,
    round_error,
    round_like,
    round_norm,
    round_result,
)
from labledger.reporting.shapes import SHAPE_NAMES, Shape
from labledger.reporting.wording import format_stated

__all__ = [
    "SHAPE_NAMES",
    "BoundRange",
    "BoundedParts",
    "Bounds",
    "Characteristic",
    "CharacteristicKind",
    "Condition",
    "Contribution",
    "ErrorOfTest",
    "Form",
    "Measure",
    "Observations",
    "Parts",
    "RandomBound",
    "Rounding",
    "Sd",
    "Shape",
    "ShapedBound",
    "StatedResult",
    "Statement",
    "bound_from_sd",
    "bound_range",
    "error_of_test",
    "format_characteristic",
    "format_result",
    "format_stated",
    "random_bound",
    "round_error",
    "round_like",
    "round_norm",
    "round_result",
    "state_by_attestation",
    "state_result",
]
