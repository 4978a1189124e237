"""Dates that can be read, but were probably meant otherwise."""

from datetime import date

import pytest

from labledger.reading import column, questions_in

DATED = [column("date", required=True), column("value")]


def table(*dates):
    return "date\tvalue\n" + "".join(f"{text}\t1\n" for text in dates)


@pytest.mark.parametrize("mark", "/.")
def test_days_that_would_be_years_are_asked_about(cells, refusal, mark):
    text = table(*(mark.join(("25", "03", day)) for day in ("14", "15", "17")))
    (question,) = questions_in(refusal(text, DATED))
    assert [answer.label for answer in question.answers] == ["25 March 2014", "14 March 2025"]
    assert question.proposed is None
    assert cells(text, "date", DATED, date_order="ymd") == [date(2025, 3, day) for day in (14, 15, 17)]
    assert cells(text, "date", DATED, date_order="dmy") == [date(year, 3, 25) for year in (2014, 2015, 2017)]


@pytest.mark.parametrize(
    "dates",
    [("14/03/25", "15/03/25"), ("30.12.24", "09.01.25"), ("14.03.23", "20.06.24", "17.03.25"), ("25/03/14",)],
)
def test_ordinary_short_dates_are_asked_nothing(cells, dates):
    assert [day.year % 100 for day in cells(table(*dates), "date", DATED)] == [
        int(text[-2:]) for text in dates
    ]


def test_date_cells_that_a_spreadsheet_turned_round_are_asked_about(cells, refusal, workbook):
    days = [date(2025, 10, 6), date(2025, 11, 6), date(2025, 12, 6), "13/06/2025", "16/06/2025"]
    content = workbook([["date", "value"], *([day, 1] for day in days)])
    (question,) = questions_in(refusal(content, DATED))
    assert [answer.label for answer in question.answers] == ["10 June 2025", "6 October 2025"]
    assert cells(content, "date", DATED, swap_dates="yes") == [
        date(2025, 6, day) for day in (10, 11, 12, 13, 16)
    ]
    assert cells(content, "date", DATED, swap_dates="no")[:3] == days[:3]


def test_date_cells_that_fit_the_dates_in_text_are_asked_nothing(cells, xlsx):
    days = [date(2025, 6, 3), date(2025, 6, 4), date(2025, 6, 5), "13.06.2025"]
    assert cells(xlsx([["date", "value"], *([day, 1] for day in days)]), "date", DATED)[:3] == days[:3]
