"""What the fuzzer found, cut down to its cause; and that its checks pass on its seeds."""

import pytest

from labledger.errors import InputError
from labledger.reading import column, read_file
from labledger.reading.values.dates import parse_time
from tests.fuzzing.targets import TARGETS


@pytest.mark.parametrize("name", TARGETS)
def test_the_seeds_pass_their_checks(name):
    for seed in TARGETS[name].seeds:
        TARGETS[name].check(seed.encode())


def values(content):
    return read_file(content.encode(), [column("value", required=True)]).frame()["value"].to_list()


@pytest.mark.parametrize(
    "cell",
    [
        '<td rowspan="1*">1.23',
        '<td colspan="100%">1.23',
        '<td x:num="1.23y4">1.23',
        '<td x:num="nan">1.23',
        "<td><![ption>1.23",
        "<td><![9>1.23",
    ],
)
def test_a_page_that_a_browser_shows_is_not_taken_for_damaged(cell):
    assert values(f"<table><tr><td>value<tr>{cell}</table>") == [1.23]


def test_an_end_of_file_mark_inside_joined_files_is_dropped_on_either_path():
    assert values("value\n5.47\x1a\n5.50\n") == [5.47, 5.5]


def test_the_only_foreign_letter_at_the_end_of_a_long_word():
    TARGETS["delimited"].check(b"value,note\n1," + b"x" * 80 + b"\xd1a")


def test_an_offset_from_moscow_that_is_no_zone_is_refused():
    assert parse_time("08:16 msk+9") == "08:16:00+12:00"
    with pytest.raises(InputError, match="not a time of day"):
        parse_time("016msk+19:59")
