"""Mending a wrong unit or name from the browser."""

from dashboard.places import Place
from db.names import rename
from tests.dashboard.forms import submit, turn_to
from tests.imported import column, listed, load, one_day, table


def test_a_wrong_unit_is_relabelled_for_every_analyte_at_once(local, screen):
    load(local, one_day("5.1", unit="%"), one_day("7", unit="%", analyte="Zn"))
    page = screen(local, Place.DATA, tab="results", result=1)
    others = "Also the other analytes of this material and method that are kept in %"
    submit(
        page,
        "Change the unit",
        {"New unit": "mg/kg", "What was wrong": True, others: True, "Reason": "a slip"},
    )
    assert [(row["value"], row["unit"]) for row in listed(local)] == [(5.1, "mg/kg"), (7, "mg/kg")]
    assert "change of unit" in page.text


def test_a_former_spelling_is_released_and_a_study_renamed(local, screen):
    load(local, one_day("5.1"), table("study,material,analyte,scheme", "S-1,RM-1,Cu,single"))
    rename(local, "lab", "Lab 1", "Central", reason="reorganised")
    page = screen(local, Place.DATA, tab="names")
    submit(page, "Release it", {"Former spelling": "Lab 1", "Reason": "another laboratory"})
    load(local, one_day("5.1"))
    assert column(local, "lab") == ["Central", "Lab 1"]
    turn_to(page, tab="names", kind="study")
    submit(page, "Rename it", {"Present name": "S-1", "New name": "CU-1", "Reason": "a slip"})
    assert column(local, "study", "studies") == ["CU-1"]
