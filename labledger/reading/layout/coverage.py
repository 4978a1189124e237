"""The coverage factor beside an expanded uncertainty, which turns it into an error at P = 0.95."""

from collections.abc import Mapping, Sequence

from labledger.reading.columns import Column, Type
from labledger.reading.layout.column_matching import ColumnMatcher
from labledger.reading.layout.headings import Heading

COVERAGE_FACTOR = Column("coverage_factor", Type.NUMBER, russian="Коэффициент охвата")
# From a standard uncertainty to Student's point for one degree of freedom.
LEAST, MOST = 1, 13


def headed_k(
    headings: Sequence[Heading], claims: Mapping[str, Sequence[Heading]], matcher: ColumnMatcher
) -> dict[str, list[Heading]]:
    """Only a small k, beside one column of values with errors: K is potassium, or a control limit."""
    values = claims.get("value", ())
    if COVERAGE_FACTOR.name not in matcher.columns or COVERAGE_FACTOR.name in claims or len(values) != 1:
        return {}
    if "error" not in claims and not any("±" in text for text in values[0].cells):
        return {}
    found = [one for one in headings if one.title == "k" and not one.told]
    return {COVERAGE_FACTOR.name: found} if found else {}
