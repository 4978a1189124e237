"""The digits that a finding prints."""

import math

import pytest

from labledger.findings import Rule, Severity
from labledger.translations import use_language

EXCEEDS = Rule("code", Severity.REVIEW, "7.4", "{figure} > {limit}")
NOISE = math.pi * 1e-9


@pytest.mark.parametrize(
    ("figure", "limit", "text"),
    [
        (6.04233 + NOISE, 3.67231 + NOISE, "6.042 > 3.672"),
        (3.67234 + NOISE, 3.67231 + NOISE, "3.67234 > 3.67231"),
        (84.7819, 0.1 + 0.2, "84.7819 > 0.3"),
        (0.0160004 + NOISE, 0.016, "0.0160004 > 0.016"),
        (0.123449 + NOISE, 0.12344, "0.12345 > 0.12344"),
        (123456.7 + math.pi, 12, "123460 > 12"),
        (math.pi, math.pi, "3.142 > 3.142"),
    ],
)
def test_figures_are_short_but_stay_apart_in_order_and_as_typed(figure, limit, text):
    finding = EXCEEDS(figure=figure, limit=limit)
    assert finding.message == text
    with use_language("ru"):
        assert finding.message == text.replace(".", ",")
