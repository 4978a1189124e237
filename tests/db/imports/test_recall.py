"""Answers are kept and found again by a file's headers, but only for a file that they fit."""

from datetime import date

import pytest

from db.imports import ImportOptions, Upload, import_files, load_profile, profile_names
from db.listing import Filters
from db.register import listing
from db.results import withdraw_import
from db.upkeep import verify
from labledger.errors import FileError
from labledger.reading import ReadOptions

NAMES = {"lab": "A", "method": "AAS", "material": "RM-1", "analyte": "Cu", "unit": "%"}


def journal(month, title="", header="date;value"):
    return f"{title}\n{header}\n0{month}.0{month}.2025;5,{month}\n".encode()


def take(warehouse, name, content, *, dry_run=False, **read):
    options = ImportOptions(dry_run=dry_run)
    uploads = [Upload(content, name)]
    return import_files(warehouse, uploads, read=ReadOptions(**read), options=options, use_profiles=True)


def stored(warehouse, *columns):
    with warehouse.read() as connection:
        return listing("results").page(connection, Filters()).rows.select(columns).rows()


def refused(warehouse, name, content, **read):
    before = stored(warehouse, "id")
    with pytest.raises(FileError) as caught:
        take(warehouse, name, content, **read)
    assert stored(warehouse, "id") == before
    return str(caught.value)


def test_next_months_file_is_asked_nothing_and_the_report_says_why(warehouse):
    first = take(warehouse, "Журнал январь 2025.csv", journal(1, "Контроль за январь 2025"), set=NAMES)
    assert "Kept for the next file with these headers" in "".join(first.files[0].notes)
    second = take(warehouse, "Журнал февраль 2025 (1).csv", journal(2, "Контроль за февраль 2025"))
    assert "profile “A, AAS, RM-1, Cu”, found by the file's headers: --set lab=A" in second.messages()[0]
    assert stored(warehouse, "lab", "unit", "value") == [("A", "%", 5.1), ("A", "%", 5.2)]
    with warehouse.read() as connection:
        assert profile_names(connection) == ["A, AAS, RM-1, Cu"]
    assert not verify(warehouse).problems


@pytest.mark.parametrize(
    ("name", "title", "header"),
    [
        ("lab2.csv", "Lot 12", "date;value"),
        ("lab1.csv", "Lot 13", "date;value"),
        ("lab1.csv", "Lot 12", "date;value, mg/kg"),
    ],
)
def test_another_name_title_or_unit_is_asked_again(local, name, title, header):
    take(local, "lab1.csv", journal(1, "Lot 12"), set=NAMES)
    message = refused(local, name, journal(2, title, header))
    assert "Which laboratory" in message
    assert ("--profile 'A, AAS, RM-1, Cu'" in message) == (header == "date;value")


def test_two_laboratories_with_the_same_headers_each_keep_their_answers(local):
    take(local, "north 2025-01.csv", journal(1), set=NAMES)
    refused(local, "north 2025-02.csv", journal(2), set={"lab": "B"})
    take(local, "south 2025-01.csv", journal(1), set=NAMES | {"lab": "B", "unit": "g/kg"})
    take(local, "south 2025-02.csv", journal(2))
    take(local, "north 2025-03.csv", journal(3))
    assert stored(local, "lab", "unit", "value")[1::2] == [("A", "%", 5.3), ("B", "g/kg", 5.2)]


def test_files_that_cannot_be_told_apart_are_asked_about(local):
    take(local, "2025-01.csv", journal(1), set=NAMES)
    take(local, "export.csv", journal(1, header="Date;Result"), set=NAMES | {"lab": "B"})
    refused(local, "2025-02.csv", journal(2))
    take(local, "export.csv", journal(2, header="Date;Result"), set=NAMES | {"lab": "C"})
    assert refused(local, "export.csv", journal(3, header="Date;Result")).count("--profile") == 2


def test_what_belongs_to_one_file_is_not_kept(local):
    own = {"date": "2025-01-15", "operator": "OP-1"}
    take(local, "log.csv", b"replicate;value\n1;5,1\n", set=NAMES | own, header_row=1)
    with local.read() as connection:
        assert load_profile(connection, "A, AAS, RM-1, Cu") == ReadOptions(set=NAMES)
    assert "When were" in refused(local, "log.csv", b"replicate;value\n1;5,2\n")
    take(local, "log.csv", b"replicate;value\n1;5,2\n", set={"date": "2025-02-15"})
    assert stored(local, "lab", "date", "operator")[1] == ("A", date(2025, 2, 15), None)


def test_a_name_that_filled_empty_cells_is_not_kept(local):
    take(local, "log.csv", b"lab;date;value\n;01.01.2025;5,1\n", set=NAMES)
    assert "empty" in refused(local, "log.csv", b"lab;date;value\n;01.02.2025;5,2\n")


def test_what_headers_mean_serves_any_file_that_has_them(local):
    header = "Who;method;material;analyte;date;value\n"
    take(local, "a.csv", f"{header}A;AAS;RM-1;Cu;01.01.2025;5,1".encode(), map={"Who": "lab"})
    take(local, "b.csv", f"{header}B;AAS;RM-1;Cu;01.01.2025;5,2".encode())
    assert stored(local, "lab") == [("A",), ("B",)]


def test_nothing_is_learnt_from_a_dry_run_or_a_withdrawn_import(local):
    take(local, "log.csv", journal(1), set=NAMES, dry_run=True)
    refused(local, "log.csv", journal(1))
    report = take(local, "log.csv", journal(1), set=NAMES)
    withdraw_import(local, report.files[0].import_id, reason="another laboratory's")
    assert "--profile" not in refused(local, "log.csv", journal(1))


def test_an_option_for_several_files_must_fit_one_of_them(local):
    files = [Upload(journal(1, header="date;Медь"), "a.csv"), Upload(journal(2), "b.csv")]
    with pytest.raises(FileError, match="nothing in the file matches “Цинк”"):
        import_files(local, files, read=ReadOptions(set=NAMES, map={"Медь": "value", "Цинк": "-"}))
    assert import_files(local, files, read=ReadOptions(set=NAMES, map={"Медь": "value"})).added == 2


def test_equal_problems_are_told_once_with_their_rows(local):
    rows = "".join(f"{'01.01.2025' if row == 5 else 'soon'};5,{row}\n" for row in range(2, 8))
    lines = refused(local, "log.csv", f"date;value\n{rows}".encode(), set=NAMES).splitlines()
    assert lines[:-1] == ["log.csv, row 2, column date: “soon” is not a date. (Times: 5; rows 2–4, 6–7)"]


def test_a_file_that_adds_results_a_second_time_is_warned_of(warehouse):
    first = take(warehouse, "a.csv", journal(1), set=NAMES).files[0]
    second = take(warehouse, "a.csv", journal(1), set=NAMES | {"material": "RM-2"}).files[0]
    assert not first.warnings
    assert f"came in as import {first.import_id}," in second.warnings[0]


def test_an_analyte_that_the_warehouse_knows_is_not_asked_about(warehouse):
    names = {"lab": "A", "method": "M", "material": "RM"}
    wide = "date;Cu;Сухой остаток\n04.03.2025;5,1;340\n".encode()
    assert "an analyte?" in refused(warehouse, "b.csv", wide, set=names)
    take(warehouse, "a.csv", journal(1), set=names | {"analyte": "Сухой остаток"})
    assert take(warehouse, "b.csv", wide, set=names).added == 2
