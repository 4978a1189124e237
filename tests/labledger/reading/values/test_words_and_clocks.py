"""Results beyond a limit that are written in words, and times written with a point."""

from datetime import date

import pytest

from labledger.errors import InputError
from labledger.reading.values.numbers import Quantity, parse_quantity

NAMES = "lab method material analyte"


@pytest.mark.parametrize("text", ["OVER", "Over range", "OR", "AQL", ">ULOQ", "выше диапазона"])
def test_a_word_for_over_the_range_is_censored_with_no_number(text):
    assert parse_quantity(text) == Quantity(None, ">")


@pytest.mark.parametrize(
    ("text", "sign"), [("ND<0.5", "<"), ("n.d. (< 0,5)", "<"), ("не обн. <0,5", "<"), ("OVER >0.5", ">")]
)
def test_a_word_before_its_limit(text, sign):
    assert parse_quantity(text) == Quantity("0.5", sign)


@pytest.mark.parametrize("text", ["ND>0.5", "OVER<0.5", "Cu<0.5", "or", "ND 0.5"])
def test_a_word_that_contradicts_its_limit_or_is_unknown_is_refused(text):
    with pytest.raises(InputError):
        parse_quantity(text)


def test_words_among_results_do_not_block_the_file(cells):
    text = "date,value\n2025-03-03,52.1\n2025-03-04,OVER\n2025-03-05,ND<0.5\n"
    assert cells(text, "value_censored value", supply=NAMES) == [(None, 52.1), (">", None), ("<", 0.5)]


def test_a_time_with_a_point(cells, refusal, xlsx):
    def clocks(*written):
        return "date;time;value\n" + "".join(f"03.03.2025;{clock};1\n" for clock in written)

    found = cells(clocks("08.30", "9.05", "0.30", "14.15.20"), "date_time", supply=NAMES)
    assert found == ["08:30:00", "09:05:00", "00:30:00", "14:15:20"]
    assert cells(clocks("0.25", "9:00"), "date_time", supply=NAMES) == ["06:00:00", "09:00:00"]
    assert "not a time" in str(refusal(clocks("8.75", "9:00"), supply=NAMES))
    typed = xlsx([["date", "time", "value"], ["2025-03-03", (8.3, "00.00"), 1]])
    assert cells(typed, "date_time", supply=NAMES) == ["08:30:00"]
    joined = cells("date;value\n03.03.2025 08.30;1\n11. 03.25;2\n", "date date_time", supply=NAMES)
    assert joined == [(date(2025, 3, 3), "08:30:00"), (date(2025, 3, 11), None)]
