"""Days, times and the order of day and month."""

from datetime import date, time

import pytest
from hypothesis import given, strategies as st

from labledger.errors import InputError
from labledger.reading import Pasted, column, read_file
from labledger.reading.values.dates import parse_day, parse_time

DATED = [column("date", required=True), column("value")]


def table(*dates):
    return "date\tvalue\n" + "".join(f"{text}\t1\n" for text in dates)


@pytest.mark.parametrize(
    "text",
    [
        *("2011-02-15", "2011/2/15", "20110215", "15.02.2011", "15.2.11", "15.02.2011 г.", "15/02/2011"),
        *("2/15/2011", "15-Feb-11", "February 15th, 2011", "Tue, 15 Feb 2011", "15 февраля 2011 г.", "40589"),
        *("«15» фев. 2011", "2011-02-15T23:59:59-08:00", "15.02.2011 9:05", "20110215T0905"),
    ],
)
def test_the_usual_forms_of_one_day(cells, text):
    assert cells(table(text), "date", DATED) == [date(2011, 2, 15)]


@pytest.mark.parametrize(
    "text",
    ["2023-02-29", "31.04.2024", "2024", "3", "0224-01-01", "March 2024", "2024-03-01 25:00", "13/13/2024"],
)
def test_what_is_no_day_is_refused(refusal, text):
    (problem,) = refusal(table(text), DATED).problems
    assert (problem.row, problem.column) == (2, "date")


def test_a_zone_never_moves_the_laboratorys_day(cells):
    assert cells(table("2024-03-01T00:30+01:00", "2024-03-01T09:00+01:00"), "date date_time", DATED) == [
        (date(2024, 3, 1), "00:30:00+01:00"),
        (date(2024, 3, 1), "09:00:00+01:00"),
    ]


def test_times_as_text_as_cells_and_as_serial_numbers(cells, workbook):
    rows = [["Date", "Time", "Value"]]
    rows += [["2014-11-10", clock, 1] for clock in ("09:00", time(9), "09:00 PM", "12:05 am", 41953.93508)]
    rows += [[41953.93508, None, 1]]
    found = cells(workbook(rows), "date date_time", supply="lab method material analyte")
    clocks = ["09:00:00", "09:00:00", "21:00:00", "00:05:00", "22:26:31", "22:26:31"]
    assert found == [(date(2014, 11, 10), clock) for clock in clocks]


def test_day_and_month_that_cannot_be_told_apart_need_the_option(cells, refusal):
    text = table("03/03/2014", "11/03/2014")
    (problem,) = refusal(text, DATED).problems
    assert problem.row == 3
    assert "--date-order" in problem.cause
    assert cells(text, "date", DATED, date_order="dmy")[1] == date(2014, 3, 11)
    assert cells(text, "date", DATED, date_order="mdy")[1] == date(2014, 11, 3)


def test_one_day_past_the_twelfth_settles_the_whole_file(cells):
    assert cells(table("11/03/2014", "11/13/2014"), "date", DATED)[0] == date(2014, 11, 3)


def test_dates_in_both_orders_are_refused(refusal):
    assert "different orders" in str(refusal(table("13/03/2014", "03/13/2014"), DATED))


days = st.dates(date(1970, 1, 1), date(2068, 12, 31))
forms = [
    "%Y-%m-%d",
    "%d.%m.%Y",
    "%d.%m.%y",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%m/%d/%y",
    "%y-%m-%d",
    "%d %B %Y",
    "%b %d, %Y",
]


@given(st.lists(days, min_size=1, max_size=5), st.sampled_from(forms))
def test_any_days_are_read_rightly_or_the_option_is_named(chosen, form):
    try:
        assert (
            read_file(Pasted(table(*(day.strftime(form) for day in chosen))), DATED).frame()["date"].to_list()
            == chosen
        )
    except InputError as error:
        assert "--date-order" in str(error)
        assert form[2] == "/" or form.startswith("%y")


@given(days)
def test_serial_numbers_count_from_a_known_day(day):
    assert parse_day(str(36526 + (day - date(2000, 1, 1)).days))[0] == day


@given(st.times(), st.sampled_from(["%H:%M:%S.%f", "%I:%M:%S.%f %p"]))
def test_any_time_comes_back(clock, form):
    assert parse_time(clock.strftime(form)) == clock.isoformat()


@given(st.text("0123456789./-: TMarмаяг²٣", max_size=14))
def test_any_text_gives_a_day_or_a_refusal(text):
    try:
        day, _time = parse_day(text)
    except InputError:
        return
    assert day is None or day.year >= 1900
