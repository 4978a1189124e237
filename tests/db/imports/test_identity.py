"""Nothing is counted twice, and nothing is dropped in silence."""

import random
from collections import Counter

import openpyxl
import pytest

from db.imports import ConflictError, ImportOptions, amend_result, enter_record, import_files, spill
from db.results import versions, withdraw_results
from labledger.errors import FileError, InputError
from tests.imported import AMEND, SERIES, column, listed, load, one_day, results


def test_the_same_grown_or_reordered_file_adds_only_what_is_new(warehouse):
    days = ["2025-01-02,5.47", "2025-01-02,5.47", "2025-01-03,5.10"]
    assert load(warehouse, results("date,value", *days)) == (3, 0, 0)
    assert load(warehouse, results("date,value", *days)) == (0, 3, 0)
    assert load(warehouse, results("date,value", "2025-01-04,5.3", *days[::-1], days[0])) == (2, 3, 0)
    assert column(warehouse) == [5.47, 5.47, 5.47, 5.1, 5.3]


def test_other_digits_another_unit_or_spelling_are_the_same_result(local):
    load(local, one_day("700.0"))
    for same in (one_day("700"), one_day("0.07", unit="%"), one_day("7e2", unit="г/т", lab="LАB1")):
        assert load(local, same) == (0, 1, 0)


def test_a_changed_value_stops_and_explains_both_ways_on(warehouse):
    load(warehouse, one_day("5.1", "5.2"))
    with pytest.raises(ConflictError) as refusal:
        load(warehouse, one_day("5.1", "5.3"))
    for part in ("results.csv, row 3, column value", "5.2 mg/kg", "5.3 mg/kg", "--amend", "--append"):
        assert part in str(refusal.value)
    assert load(warehouse, one_day("5.1", "5.3"), append=True) == (1, 1, 0)
    assert load(warehouse, one_day("5.1", "5.3"), append=True) == (0, 2, 0)
    assert column(warehouse) == [5.1, 5.2, 5.3]


def test_a_censored_value_corrected_to_a_number_is_no_longer_censored(warehouse):
    load(warehouse, one_day("<5"))
    assert [(row["value"], row["censored"]) for row in listed(warehouse)] == [(5, True)]
    assert load(warehouse, one_day("8"), **AMEND) == (0, 0, 1)
    assert [(row["value"], row["censored"]) for row in listed(warehouse)] == [(8, False)]


def test_a_limit_is_not_the_number(local):
    load(local, one_day("<5", "n.d."))
    assert load(local, one_day("н/о", "<5.0")) == (0, 2, 0)
    with pytest.raises(ConflictError):
        load(local, one_day("5", "n.d."))


def test_an_old_file_leaves_an_amendment_standing_unless_it_is_itself_an_amendment(warehouse):
    load(warehouse, one_day("5.1", "5.2"))
    load(warehouse, one_day("5.2", "5.2"), **AMEND)
    for options in (ImportOptions(), ImportOptions(append=True)):
        report = import_files(warehouse, [one_day("5.1", "5.2")], options=options)
        assert (report.added, report.unchanged) == (0, 2)
        assert "row 2: This result was amended since" in report.files[0].warnings[0]
    assert column(warehouse) == [5.2, 5.2]
    assert load(warehouse, one_day("5.1", "5.2"), **AMEND) == (0, 1, 1)
    assert sorted(column(warehouse)) == [5.1, 5.2]


def test_an_old_file_does_not_bring_back_a_result_that_moved_to_another_day(local):
    load(local, one_day("5.1"))
    amend_result(local, 1, {"date": "2026-03-04"}, reason="wrong date")
    assert load(local, one_day("5.1")) == (0, 1, 0)


@pytest.mark.parametrize("options", [{}, {"append": True}, AMEND])
def test_a_withdrawn_result_stays_withdrawn_but_its_equal_replicate_counts(local, options):
    load(local, one_day("5.1", "9.9"))
    withdraw_results(local, [2], reason="spilt")
    assert load(local, one_day("5.1", "9.9"), **options) == (0, 2, 0)
    assert load(local, one_day("5.1", "9.9", "9.9"), **options) == (1, 2, 0)


@pytest.mark.parametrize("corrected", [["5.3"], ["5.3", "5.4"], ["5.1", "5.3", "5.4"]])
def test_amending_refuses_to_guess_which_replicate_is_meant(local, corrected):
    load(local, one_day("5.1", "5.2"))
    with pytest.raises(FileError, match="does not say which"):
        load(local, one_day(*corrected), **AMEND)


def test_numbered_replicates_can_all_be_amended_at_once(local):
    load(local, results("replicate,value", "1,5.1", "2,5.2", date="2025-01-02"))
    assert load(local, results("replicate,value", "2,5.4", "1,5.3", date="2025-01-02"), **AMEND) == (0, 0, 2)
    assert dict(zip(column(local, "replicate"), column(local), strict=True)) == {"1": 5.3, "2": 5.4}


@pytest.mark.parametrize(
    ("key", "before", "after"),
    [
        ("operator", "OP-1", "OP-2"),
        ("note", "cloudy", "clear"),
        ("kind", "control", "routine"),
        ("operator", None, "OP-1"),
        ("replicate", None, "1"),
    ],
)
def test_a_corrected_or_added_detail_is_a_change_and_not_a_second_result(local, key, before, after):
    load(local, one_day("5.1", **{key: before}))
    with pytest.raises(ConflictError, match=f"column {key}"):
        load(local, one_day("5.1", **{key: after}))
    assert load(local, one_day("5.1", **{key: after}), **AMEND) == (0, 0, 1)
    assert column(local, key) == [after]


def test_a_file_with_fewer_columns_adds_nothing_and_erases_nothing(local):
    load(local, one_day("5.1", operator="OP-1", run="7", note="cloudy"))
    assert load(local, one_day("5.1")) == (0, 1, 0)
    assert load(local, one_day("5.2"), **AMEND) == (0, 0, 1)
    assert [(row["operator"], row["run"], row["note"]) for row in listed(local)] == [("OP-1", "7", "cloudy")]


def test_another_run_operator_or_time_on_the_same_day_is_new(local):
    load(local, one_day("5.1", run="1", operator="OP-1", date="2025-01-02 09:00"))
    assert load(local, one_day("5.1", run="2", operator="OP-1", date="2025-01-02 09:00")) == (1, 0, 0)
    assert load(local, one_day("5.2", run="1", operator="OP-2", date="2025-01-02 09:00")) == (1, 0, 0)
    assert load(local, one_day("5.1", run="1", operator="OP-1", date="2025-01-02 15:00")) == (1, 0, 0)


def test_files_of_one_command_may_overlap_but_not_contradict(local):
    first = results("date,value", "2025-01-02,5.1", "2025-01-03,5.2")
    for options in ({}, AMEND):
        with pytest.raises(FileError, match="Another file of this import"):
            load(local, first, results("date,value", "2025-01-03,5.9"), **options)
    assert load(local, first, results("date,value", "2025-01-03,5.2", "2025-01-04,5.3")) == (3, 1, 0)


def test_a_typed_result_may_be_one_more_equal_replicate(local):
    cells = SERIES | {"date": "02.01.2025", "value": "5,47", "note": 'a "cloudy", cold sample', "run": ""}
    assert enter_record(local, "results", cells).added == 1
    assert enter_record(local, "results", cells).unchanged == 1
    assert enter_record(local, "results", cells, options=ImportOptions(append=True)).added == 1
    assert [(row["value"], row["note"]) for row in listed(local)] == [(5.47, cells["note"])] * 2


def test_amending_needs_a_reason_and_excludes_appending():
    for options in ({"amend": True, "reason": " "}, {**AMEND, "append": True}):
        with pytest.raises(InputError):
            ImportOptions(**options)


def test_overlapping_exports_give_their_union_also_through_temporary_files(warehouse, monkeypatch):
    monkeypatch.setattr(spill, "ROWS_IN_MEMORY", 10)
    monkeypatch.setattr(spill, "ROWS_IN_A_PILE", 50)
    monkeypatch.setattr(versions, "ROWS_AT_ONCE", 60)
    draw = random.Random(1)
    rows = [
        (day, f"Lab {draw.randint(1, 7)}", draw.choice([5.1, 5.2])) for day in range(1, 29) for _ in range(9)
    ]
    for first, last in ((10, 20), (1, 12), (18, 28), (1, 28)):
        part = [f"2025-02-{day:02},{lab},{value}" for day, lab, value in rows if first <= day <= last]
        draw.shuffle(part)
        assert sum(load(warehouse, results("date,lab,value", *part))) == len(part)
    assert Counter((row["date"].day, row["lab"], row["value"]) for row in listed(warehouse)) == Counter(rows)


def test_an_amendment_that_only_adds_says_so(local):
    load(local, one_day("5.1"))
    report = import_files(local, [one_day("5.1", date="2025-02-01")], options=ImportOptions(**AMEND))
    assert "added, not amended: 1" in report.messages()[-1]


@pytest.mark.parametrize(
    ("first", "again", "other"),
    [
        ("2025-01-02 09:00:27,1", "2025-01-02 09:00,1", "2025-01-02 09:00:28,1"),
        ("2025-01-02T09:00+03:00,1", "2025-01-02 09:00,1", "2025-01-02 09:01,1"),
        ("2025-01-02,007", "2025-01-02,7", "2025-01-02,70"),
    ],
)
def test_a_file_saved_again_by_a_spreadsheet_adds_nothing(local, first, again, other):
    counts = [load(local, results("date,sample", row, value="5.1")) for row in (first, again, other)]
    assert counts == [(1, 0, 0), (0, 1, 0), (1, 0, 0)]


def test_a_result_amended_into_another_series_does_not_come_back_with_its_file(warehouse):
    load(warehouse, one_day("5.1"))
    moved = amend_result(warehouse, 1, {"material": "RM-2"}, reason="wrong lot")
    amend_result(warehouse, moved, {"value": "5.2"}, reason="misread")
    assert load(warehouse, one_day("5.1", "5.4")) == (1, 1, 0)
    assert load(warehouse, one_day("5.1", "5.4"), **AMEND) == (0, 2, 0)
    assert load(warehouse, one_day("5.2", material="RM-2")) == (0, 1, 0)
    assert [(row["material"], row["value"]) for row in listed(warehouse)] == [("RM-1", 5.4), ("RM-2", 5.2)]


def test_a_sheet_that_repeats_another_is_not_counted_twice(local, tmp_path):
    book = openpyxl.Workbook()
    for name in ("January", "All"):
        sheet = book.create_sheet(name)
        sheet.append([*SERIES, "date", "value"])
        sheet.append([*SERIES.values(), "2025-01-02", 5.1])
    book.save(tmp_path / "year.xlsx")
    with pytest.raises(FileError, match=r"sheet All, row 2.*“January”.*--sheet"):
        load(local, tmp_path / "year.xlsx")
    assert load(local, tmp_path / "year.xlsx", append=True) == (2, 0, 0)
