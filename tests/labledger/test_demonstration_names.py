"""In Russian the demonstration has Russian names, and the same figures."""

import csv
import io
import re
from datetime import date

from labledger.demonstration import demonstration_files
from labledger.translations import use_language

NAMES = ("lab", "method", "material", "study", "unit", "operator", "instrument", "sample", "document", "norm")


def rows():
    files = demonstration_files(date(2026, 1, 1)).values()
    return [row for content in files for row in csv.DictReader(io.StringIO(content.decode()))]


def test_no_english_word_is_left_and_no_two_names_become_one():
    english = rows()
    with use_language("ru"):
        russian = rows()
    assert [row.get("value") for row in russian] == [row.get("value") for row in english]
    for column in NAMES:
        before, after = ({row.get(column) or "" for row in each} for each in (english, russian))
        assert len(after) == len(before)
        assert [name for name in after if re.search("[a-z]{2}", name)] == []
