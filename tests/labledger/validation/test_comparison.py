import math

import pytest

from labledger.validation import PublishedTable
from labledger.validation.comparison import identical, in_range, misprinted, to_last_digit, to_twelve_digits
from labledger.validation.installation import fingerprint


@pytest.mark.parametrize(
    ("comparison", "agrees"),
    [
        (to_last_digit("", "0.0150", 0.01505), True),
        (to_last_digit("", "0.0150", 0.015051), False),
        (to_last_digit("", "0.0150", 0.014949), False),
        (to_last_digit("", "0.278e-6", 0.0), False),
        (to_last_digit("", "1", None), False),
        (to_last_digit("", "1", math.nan), False),
        (to_twelve_digits("", "5/3", 5 / 3), True),
        (to_twelve_digits("", "2.1E-01", 0.210000000001), False),
        (in_range("", "0", "0.3", 0.1 + 0.2), True),
        (in_range("", "0.08", "0.12", 0.079), False),
        (identical("", "0.10", "0.1"), False),
        (misprinted("", "0.0028", "0.0068", 0.00684, "why"), True),
        (misprinted("", "0.0028", "0.0068", 0.0028, "why"), False),
    ],
)
def test_when_two_figures_agree(comparison, agrees):
    assert comparison.agrees is agrees


def test_the_tables_keep_the_printed_digits():
    assert [len(table.rows()) for table in PublishedTable] == [6, 7, 2, 58, 60, 360, 6]
    assert PublishedTable.CARBON_D1.rows()[0]["value"] == "0.130"


def test_the_fingerprint_follows_the_code_and_not_its_line_ends(tmp_path):
    prints = []
    for code in (b"k = 1.96\n", b"k = 1.96\r\n", b"k = 2\n"):
        (tmp_path / "a.py").write_bytes(code)
        prints.append(fingerprint(tmp_path))
    assert prints[0] == prints[1] != prints[2]
