"""From the rows of a file to a nested analysis of variance."""

from collections.abc import Sequence

from labledger.precision.components import Negative
from labledger.precision.nested import NestedAnova, nested_anova, source_names
from labledger.reading import Row


def anova_of(rows: Sequence[Row], factors: Sequence[str], negative: Negative) -> NestedAnova:
    """`factors` are columns of the rows, outermost first."""
    source_names(factors)  # a factor named twice would vanish in the mapping below
    labels = {name: [row.text(name) for row in rows] for name in factors}
    return nested_anova([row.number("value") for row in rows], labels, negative=negative)
