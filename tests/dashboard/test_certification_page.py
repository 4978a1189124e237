import io
import json
import re
from html import escape

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from dashboard.places import Place
from db.certificates import issue, list_certificates
from db.imports import amend_result, import_files
from db.studies import create_study, decide, study_view
from jobs.runner import run_jobs
from jobs.settings import Settings
from labledger.studies import DecisionKind, Definition, Proposal
from tests.dashboard.conftest import PASSWORD
from tests.dashboard.forms import buttons, change, field, submit, turn_to
from tests.dashboard.studies import ONE_STRAY, URANIUM, add_study, report, table

PAGE = Place.CERTIFICATION
TABS = ("result", "checks", "participants", "decisions", "plan", "documents")


def view(warehouse, name):
    with warehouse.read() as connection:
        return study_view(connection, name)


def certificates(warehouse):
    with warehouse.read() as connection:
        return [(one.number, one.state) for one in list_certificates(connection)]


def pdf_text(content):
    return " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)


@pytest.fixture
def stray(local):
    add_study(local, "S", "confirmed", ONE_STRAY, certifying_lab="Lab A")
    return local


def test_the_list_puts_what_needs_the_experts_first_and_is_filtered_by_the_address(stray, screen):
    add_study(stray, "Annex B", "pooled", URANIUM)
    assert "out of date" in screen(stray, PAGE).text
    run_jobs(stray, Settings(), ["certification"])
    text = screen(stray, PAGE).text
    assert text.index("Not confirmed") < text.index("84.782 ± 0.015 %")
    assert "Not confirmed" not in screen(stray, PAGE, status="ready").text


def test_a_study_shows_the_figures_of_table_b2_in_russian(local, screen):
    add_study(local, "Annex B", "pooled", URANIUM)
    text = screen(local, PAGE, study="Annex B", lang="ru").text
    assert text.index("84,782 ± 0,015 %") < text.index("Обоснование")
    assert "0,855" in text  # the first entry's share of the weight
    assert "11,07" in text  # χ²(0.95; 5)


def test_leaving_out_the_stray_laboratory_is_shown_to_confirm(stray, screen):
    text = " ".join(screen(stray, PAGE, study="S", tab="checks").text.split())
    assert "Lab D 10.0000 0 0.0866 yes" in text  # √(0.1²/2 + 0.05²)


@pytest.mark.parametrize(
    ("study", "expected"),
    [
        ("Vanadium in steel, level 3", "0.001739"),  # s_r of ISO 5725-3, table D.5
        ("Simulated slag, homogeneity", "Results by unit"),
        ("Simulated slag, stability", "none is found"),
    ],
)
def test_the_other_schemes_have_their_own_evidence(demo, screen, study, expected):
    page = screen(demo, PAGE, study=study)
    assert expected in page.text
    assert page.app.get("vega_lite_chart") or page.app.get("arrow_vega_lite_chart")


def test_a_study_against_a_standard_shows_its_observations(local, screen):
    import_files(
        local, [table("standard valid_from theta sd unit", [("E-1", "2000-01-01", "0.04", "0.02", "%")])]
    )
    create_study(
        local, Definition("S", "RM-1", "U", "standard", unit="%", standard="E-1", variant="one-sample")
    )
    rows = [("Lab", "M", "RM-1", "U", "S", "1", value) for value in ("5.01", "4.99", "5.02", "4.98")]
    import_files(local, [table("lab method material analyte study sample value", rows)])
    text = screen(local, PAGE, study="S").text
    assert "5.000 ±" in text
    assert "Observations against the result" in text


@pytest.mark.parametrize("scheme", ["confirmed", "standard", "precision", "homogeneity", "stability"])
def test_every_tab_of_a_study_without_results_is_drawn(local, screen, scheme):
    create_study(local, Definition("S", "RM-1", "U", scheme))
    for tab in TABS:
        page = screen(local, PAGE, study="S", tab=tab)
        assert "Collecting" in page.text
        assert "Internal error" not in page.text


def test_a_study_is_planned_from_its_ranked_candidates_down_to_their_forms(local, screen, downloads):
    rows = [(lab, "ICP", "U", "2000-01-01", sd, sd, "mg/kg") for lab, sd in (("Coarse", "3"), ("Fine", "1"))]
    rows += [("Lapsed", "ICP", "U", "2999-01-01", "1", "1", "mg/kg")]
    import_files(local, [table("lab method analyte valid_from repeatability_sd theta unit", rows)])
    create_study(local, Definition("Earlier", "RM-1", "U", "pooled"))
    page = screen(local, PAGE, tab="new")
    named = {"Name of the new study": "S", "Material": "RM-1", "Analyte": "U"}
    submit(page, "Create the study", named | {"Allowed error": "two"})
    assert "Allowed error: “two” is not a number." in page.text
    submit(page, "Create the study", {"Allowed error": "2,5", "Unit": "mg/kg"})
    assert page.text.index("Fine ICP") < page.text.index("Coarse ICP") < page.text.index("Lapsed ICP")
    assert "1.2 mg/kg" in page.text  # √((2.145 / √15)² + 1) = 1.143, rounded up

    submit(
        page,
        "Add them",
        {"Candidates to invite": [("Coarse", "ICP")], "Certifying laboratory": ("Fine", "ICP")},
    )
    submit(page, "Add the expert", {"Expert": "EX-1", "Position": "chair"})
    submit(page, "Store the programme", {"Order that names the expert group": "No. 7", "Runs": 2})
    planned = view(local, "S")
    definition = planned.evaluation.inputs.definition
    assert (definition.allowed_error, definition.certifying_lab) == (2.5, "Fine")
    assert (planned.programme.experts[0].name, planned.programme.expert_order) == ("EX-1", "No. 7")

    screen(local, PAGE, study="S", tab="documents")
    sheet = load_workbook(io.BytesIO(downloads["S - Coarse - ICP.xlsx"]())).active
    assert "Coarse" in [cell for row in sheet.iter_rows(values_only=True) for cell in row]
    assert "No. 7" in pdf_text(downloads["S - programme.pdf"]())

    page = screen(local, PAGE, study="S", tab="plan")
    submit(page, "Remove the participant", {"Stop waiting for": ("Coarse", "ICP"), "Reason": "declined"})
    submit(page, "Remove the expert")
    planned = view(local, "S")
    assert ([one.lab for one in planned.evaluation.progress], planned.programme.experts) == (["Fine"], ())


def test_a_change_of_scheme_drops_the_settings_that_it_has_no_field_for(stray, screen):
    page = screen(stray, PAGE, study="S", tab="plan")
    change(page, {"Scheme": "pooled"})
    submit(page, "Store the settings", {"Reason": "equally accurate"})
    definition = view(stray, "S").evaluation.inputs.definition
    assert (definition.scheme, definition.certifying_lab, definition.unit) == ("pooled", None, "%")


def test_only_permitted_decisions_are_offered_and_each_needs_its_reason(stray, screen):
    page = screen(stray, PAGE, study="S", tab="decisions")
    assert "accept" not in field(page, "The experts have decided to").options
    change(page, {"The experts have decided to": DecisionKind.ROUND})
    submit(page, "Record the decision")
    assert "A decision needs its reason." in page.text
    submit(page, "Record the decision", {"Reason": "a doubtful standard"})
    assert "The status is now “collecting”" in page.text
    change(page, {"The experts have decided to": DecisionKind.REVOKE})
    submit(page, "Record the decision", {"Reason": "no material left"})
    assert [one.kind for one in view(stray, "S").evaluation.inputs.decisions] == ["round", "revoke"]


def test_a_failed_study_is_started_again_with_another_certifying_laboratory(stray, screen):
    page = screen(stray, PAGE, study="S", tab="decisions")
    change(page, {"The experts have decided to": DecisionKind.FAIL})
    submit(page, "Record the decision", {"Reason": "not confirmed"})
    again = {"Name of the new study": "S2", "Certifying laboratory": "Lab B", "Reason": "7.4"}
    submit(page, "Start the new study", again)
    assert (view(stray, "S").summary.status, page.app.query_params["study"]) in [
        ("failed", "S2"),
        ("failed", ["S2"]),
    ]
    assert view(stray, "S2").evaluation.inputs.definition.certifying_lab == "Lab B"


def test_findings_in_review_are_accepted(local, screen):
    add_study(local, "S", "pooled", ONE_STRAY)
    page = screen(local, PAGE, study="S", tab="decisions")
    change(page, {"The experts have decided to": DecisionKind.ACCEPT})
    submit(page, "Record the decision", {"Reason": "a known blunder"})
    assert "accepted by the experts" in screen(local, PAGE, study="S").text
    assert not re.search(r"accept\s+\w+_\w+", screen(local, PAGE, study="S", tab="decisions").text)
    assert view(local, "S").summary.status == "ready"


def test_the_correction_towards_a_primary_method_is_offered_and_applied(local, screen):
    import_files(local, [table("method primary", [("IDMS", "yes")])])
    add_study(
        local,
        "S",
        "pooled",
        [("Lab A", "IDMS", "10.0", "0.1"), ("Lab B", "ICP", "10.5", "0.2"), ("Lab C", "ICP", "10.5", "0.2")],
    )
    page = screen(local, PAGE, study="S", tab="decisions")
    change(page, {"The experts have decided to": DecisionKind.CORRECT})
    submit(page, "Record the decision", {"Reason": "a known bias"})
    assert "ICP: -0.5" in page.text
    assert view(local, "S").summary.value == pytest.approx(10.0)


def test_nothing_is_issued_if_the_results_changed_after_the_page_was_drawn(local, screen):
    add_study(local, "S", "pooled", URANIUM[:5])
    page = screen(local, PAGE, study="S", tab="documents")
    report(local, "S", URANIUM[5:])
    submit(page, "Issue the certificate")
    assert certificates(local) == []
    submit(page, "Issue the certificate", {"Number": "U-1"})
    assert certificates(local) == [("U-1", "in_force")]


def test_nothing_is_decided_over_a_decision_that_was_not_seen(stray, screen):
    page = screen(stray, PAGE, study="S", tab="decisions")
    change(page, {"The experts have decided to": DecisionKind.FAIL})
    decide(stray, "S", Proposal(kind=DecisionKind.EXCLUDE, lab="Lab D", reason="a colleague's"))
    submit(page, "Record the decision", {"Reason": "not confirmed"})
    assert view(stray, "S").summary.status == "ready"


def test_a_certificate_is_traced_flagged_superseded_and_withdrawn(local, screen, downloads):
    add_study(local, "S", "pooled", URANIUM)
    issue(local, "S", number="U-1")
    page = screen(local, PAGE, number="U-1", lab="Lab 5")
    assert "The certificate U-1 is valid." in page.text
    assert "84.778 % — pasted text 7" in " ".join(page.text.split())
    assert json.loads(downloads["U-1.json"]())["statement"] == {"value": "84.782", "error": "0.015"}
    assert "84.782" in pdf_text(downloads["U-1 - report.pdf"]())

    amend_result(local, 1, {"value": "84.794"}, reason="a typing error")
    text = screen(local, PAGE, number="U-1").text
    assert "Its inputs have changed since yes" in text
    assert "changed since" in text.partition("Where its figures came from")[2]
    page = screen(local, PAGE, study="S", tab="documents")
    assert "Result from the present data: 84.790" in page.text
    submit(page, "Issue the certificate", {"Number": "U-2", "Reason": "a corrected result"})
    assert "Controls of earlier days are still judged by its value." in page.text
    submit(page, "Withdraw the certificate", {"Reason": "the lot is used up"})
    assert certificates(local) == [("U-2", "withdrawn"), ("U-1", "superseded")]
    assert "is NOT valid" in page.text


def test_with_accounts_issuing_asks_for_the_password_and_is_for_experts(local, screen, add_accounts):
    add_study(local, "S", "pooled", URANIUM)
    warehouse = add_accounts(local, lab="Lab 2")
    for role in ("viewer", "analyst"):
        page = screen(local, PAGE, account=role)
        for tab in ("decisions", "plan", "documents"):
            assert buttons(turn_to(page, study="S", tab=tab)) == set()
        assert "An expert can issue its certificate." in page.text
    page = screen(local, PAGE, account="expert", study="S", tab="documents")
    submit(page, "Issue the certificate", {"Your password, again": "not the password"})
    assert certificates(warehouse) == []
    submit(page, "Issue the certificate", {"Your password, again": PASSWORD, "Number": "U-1"})
    assert certificates(warehouse) == [("U-1", "in_force")]


def test_an_analyst_sees_no_other_laboratory_of_a_confidential_study(local, screen, add_accounts, downloads):
    add_study(local, "S", "pooled", URANIUM, confidential=True)
    issue(local, "S", number="U-1")
    add_accounts(local, lab="Lab 2")
    page, drawn = screen(local, PAGE, account="analyst"), b""
    for filters in [*({"study": "S", "tab": tab} for tab in TABS), {"number": "U-1"}, {}]:
        turn_to(page, **filters)
        options = [option for box in page.app.selectbox for option in box.options]
        assert "84.782 ± 0.015" in page.text
        assert "Lab 1" not in page.html + " ".join(options)
        drawn += b"".join(plot.proto.SerializeToString() for plot in page.app.get("vega_lite_chart"))
    assert b"Lab 2" in drawn
    assert b"Lab 1" not in drawn
    texts = [make().decode() for name, make in downloads.items() if name.endswith((".csv", ".json"))]
    assert any("Lab 2" in text for text in texts)
    assert not any("Lab 1" in text for text in texts)


def test_names_holding_markup_stay_text(local, screen):
    name, lab = "<b>S</b> [x](y)", "<img src=x> *A*"
    add_study(local, name, "confirmed", [(lab, *ONE_STRAY[0][1:]), *ONE_STRAY[1:]], certifying_lab=lab)
    for tab in TABS:
        html = screen(local, PAGE, study=name, tab=tab).html
        assert escape(name) in html
        assert "<img" not in html


def test_an_unknown_study_is_a_message_with_a_way_back(stray, screen):
    page = screen(stray, PAGE, study="Nowhere")
    assert "“Nowhere” is not in the warehouse" in page.text
    assert "← All studies" in page.text
