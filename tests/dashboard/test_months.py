"""Last month's report in one click, and the record of its review."""

from dashboard.places import Place
from db.imports import amend_result
from tests.jobs.controls import quiet
from tests.jobs.test_control_report import FIRST, last_month_s_controls, text_of


def test_a_month_is_reported_reviewed_and_then_seen_to_have_changed(screen, local, downloads):
    last_month_s_controls(local, quiet(3))
    screen(local, Place.LABORATORY)
    assert "3 of 3" in text_of(downloads[f"control-{FIRST:%Y-%m}-Lab A.pdf"]())

    page = screen(local, Place.LABORATORY, view="months")
    assert downloads[f"control-{FIRST:%Y-%m}-Lab A.xlsx"]().startswith(b"PK")
    page.press("Record that I have reviewed this month")
    assert "Its results have not changed since." in page.text

    amend_result(local, 2, {"value": "9.96"}, reason="<i>Misread")
    assert "Changes to its results since then: 1." in screen(local, Place.LABORATORY).text
    listed = screen(local, Place.LABORATORY, view="months")
    assert "9.95 mg/kg 9.96 mg/kg" in listed.text and "&lt;i&gt;Misread" in listed.html
