"""A campaign is planned once, and its results find their studies."""

from datetime import date

import openpyxl
import pytest

from db import studies
from db.imports import import_files
from db.names import rename
from db.studies import GivenTheta, Participant
from db.upkeep import verify
from labledger.errors import AccessError, InputError
from labledger.studies import DecisionKind, Expert, Proposal, Purpose
from labledger.studies.campaign import entry_cells, remedy_for
from labledger.translations import use_language
from labledger.writing import write_campaign_form
from tests import campaigns
from tests.campaigns import CAMPAIGN, LABS, LEVELS, MATERIAL, statuses, view, wide_rows
from tests.imported import as_analyst, audit_length, column, listed, load_rows
from tests.studies import run_job

BOTH = (Purpose.HOMOGENEITY, Purpose.STABILITY)


def small(warehouse, *lines, **options):
    lines = lines or ({"analyte": "Cu", "unit": "%"}, {"analyte": "Zn", "unit": "%"})
    return studies.plan_campaign(warehouse, CAMPAIGN, lines, material_name=MATERIAL, **options)


def counts(warehouse):
    found = {one.summary.study: len(one.evaluation.inputs.results) for one in view(warehouse).studies}
    return {name.removeprefix(f"{CAMPAIGN} "): count for name, count in found.items() if count}


def row(value, **columns):
    return {"lab": "Lab A", "method": "ICP", "material": MATERIAL, "analyte": "Cu", "value": value} | columns


def test_from_the_plan_through_a_failed_check_to_six_ready_values(warehouse):
    campaigns.plan(warehouse)
    assert load_rows(warehouse, wide_rows(LABS[:4])).added == 4 * 15 * 6
    groups = {one.first.code: one for one in view(warehouse).finding_groups()}
    assert (len(groups["theta_missing"].cases), remedy_for(groups["theta_missing"].first)) == (24, "theta")
    assert groups["not_reported"].message == "Lab E (ICP) has not reported yet."

    campaigns.attest(warehouse)
    load_rows(warehouse, wide_rows(LABS[4:]))
    assert statuses(warehouse) == dict.fromkeys(LEVELS, "ready") | {"Cu": "review"}
    copper = view(warehouse).analytes[0].main.evaluation
    assert [one.state for one in entry_cells(copper)] == ["not_judged", *["agrees"] * 3, "deviates"]

    exclusion = Proposal(kind=DecisionKind.EXCLUDE, lab="Lab E", reason="a spoilt calibration")
    before = audit_length(warehouse)
    with pytest.raises(InputError, match="Brass 1 Zn"):
        studies.decide_together(warehouse, CAMPAIGN, exclusion, analytes=["Cu", "Zn"])
    with pytest.raises(InputError, match="changed since you looked"):
        studies.decide_together(warehouse, CAMPAIGN, exclusion, analytes=["Cu"], seen={"Brass 1 Cu": "other"})
    assert audit_length(warehouse) == before
    outcome = studies.decide_together(warehouse, CAMPAIGN, exclusion)
    assert (list(outcome.decided), len(outcome.passed_over)) == (["Brass 1 Cu"], 5)
    found = view(warehouse)
    assert found.status == "ready"
    assert {one.analyte: one.main.summary.value for one in found.analytes} == pytest.approx(LEVELS)
    assert len(listed(warehouse, study=CAMPAIGN)) == 450
    assert verify(warehouse).problems == ()


def test_one_acceptance_covers_each_analyte_by_its_own_findings(warehouse):
    small(warehouse)
    figures = [
        row(10, lab=lab, analyte=name, error=0.2, study=CAMPAIGN) for lab in LABS[:2] for name in ("Cu", "Zn")
    ]
    load_rows(warehouse, figures)
    assert statuses(warehouse) == {"Cu": "review", "Zn": "review"}
    before = audit_length(warehouse)
    studies.decide_together(warehouse, CAMPAIGN, Proposal(kind=DecisionKind.ACCEPT, reason="validated"))
    assert (statuses(warehouse), audit_length(warehouse)) == ({"Cu": "ready", "Zn": "ready"}, before + 1)


def test_many_outdated_evaluations_are_shown_as_stored_and_marked(warehouse):
    small(warehouse)
    load_rows(warehouse, [row(10, analyte=name, error=0.2, study=CAMPAIGN) for name in ("Cu", "Zn")])

    def shown(most):
        return [
            (one.summary.stale, len(one.evaluation.progress))
            for one in view(warehouse, most_renewed=most).studies
        ]

    assert (shown(1), shown(2)) == ([(True, 0)] * 2, [(False, 1)] * 2)
    run_job(warehouse)
    assert shown(0) == [(False, 1)] * 2


def test_the_plan_is_entered_once_changed_on_the_record_and_copied(warehouse):
    lines = [{"analyte": "Co", "unit": "%", "shelf_life": 24}, {"analyte": "CO", "unit": "%", "sigma_h": 0.1}]
    assert len(small(warehouse, *lines, supporting=BOTH).added) == 5
    studies.set_experts(warehouse, CAMPAIGN, [Expert("Expert 1", "chair"), Expert("Expert 2")])
    studies.set_programme(warehouse, "Brass 1 Co", producer="Producer")
    studies.set_participants(
        warehouse, CAMPAIGN, [Participant("Lab A", "ICP"), Participant("Lab B", "IR", ("CO",))]
    )
    with pytest.raises(InputError, match="needs a reason"):
        small(warehouse, {"analyte": "Co", "allowed_error": 1})
    changed = small(warehouse, {"analyte": "Co", "allowed_error": 1}, {"analyte": "Ni"}, reason="the order")
    assert (changed.added, changed.amended) == (["Brass 1 Ni"], ["Brass 1 Co"])

    studies.copy_campaign(warehouse, CAMPAIGN, "Brass 2", "Brass, batch 2")
    copy = view(warehouse, "Brass 2")
    assert {one.programme for one in copy.studies} == {one.programme for one in view(warehouse).studies}
    assert (copy.programme.producer, len(copy.programme.experts), copy.material) == (
        "Producer",
        2,
        "Brass, batch 2",
    )
    cobalt, monoxide, _nickel = (one.main.evaluation.inputs for one in copy.analytes)
    assert (cobalt.homogeneity.study, cobalt.definition.allowed_error) == ("Brass 2 Co, homogeneity", 1)
    assert (monoxide.definition.sigma_h, len(cobalt.participants), len(monoxide.participants)) == (None, 1, 2)

    assert small(warehouse, {"analyte": "Co"}, {"analyte": "CO"}, whole=True, reason="too low").dropped == [
        "Brass 1 Ni"
    ]
    rename(warehouse, "study", "Brass 2", "Brass II", reason="the register")
    assert list(statuses(warehouse, "Brass II")) == ["Co", "CO", "Ni"]
    assert verify(warehouse).problems == ()


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ([{"analyte": "Cu"}, {"analyte": "Сu"}], "two lines"),
        ([{"analyte": "Cu"}, {"analyte": "Zn", "scheme": "stability"}], "Zn: Give a scheme that certifies"),
        ([{"analyte": f"E{n}"} for n in range(201)], "from 1 to 200"),
    ],
)
def test_a_faulty_plan_stores_nothing(warehouse, lines, cause):
    with pytest.raises(InputError, match=cause):
        small(warehouse, *lines)
    assert listed(warehouse, "studies") == []


def test_theta_fills_an_attestation_in_its_own_unit_and_leaves_the_rest(warehouse):
    small(warehouse)
    studies.set_participants(warehouse, CAMPAIGN, [Participant("Lab A", "ICP")])
    known = {
        "lab": "Lab A",
        "method": "ICP",
        "valid_from": "2020-01-01",
        "unit": "mg/kg",
        "repeatability_sd": 5,
    }
    load_rows(
        warehouse,
        [known | {"analyte": "Cu", "basis": "absolute"}, known | {"analyte": "Zn", "basis": "relative"}],
    )
    copper = [GivenTheta("Lab A", "ICP", "Cu", 0.002)]
    with pytest.raises(InputError, match=r"Cu, Lab A, ICP: .* needs a reason"):
        studies.set_thetas(warehouse, CAMPAIGN, copper)
    with pytest.raises(InputError, match="percentages"):
        studies.set_thetas(
            warehouse, CAMPAIGN, [GivenTheta("Lab A", "ICP", "Zn", 1, date(2020, 1, 1))], reason="r"
        )
    assert [studies.set_thetas(warehouse, CAMPAIGN, copper, reason="the certificate") for _ in "12"] == [1, 0]
    (stored,) = listed(warehouse, "attestations", analyte="Cu")
    assert (stored["theta"], stored["repeatability_sd"], stored["unit"]) == (20, 5, "mg/kg")


def test_results_for_homogeneity_are_never_taken_for_the_value_unasked(warehouse):
    small(warehouse, supporting=BOTH)
    units = [row(10 + n % 7 / 100, sample=n // 2, study=CAMPAIGN) for n in range(20)]
    with pytest.raises(InputError, match="“Brass 1/characterisation”, “Brass 1/homogeneity”"):
        load_rows(warehouse, units)
    months = [row(10, analyte="Zn", date=f"2024-{n:02}-01", study=CAMPAIGN) for n in (1, 4, 8)]
    with pytest.raises(InputError, match="“Brass 1/stability”"):
        load_rows(warehouse, months)
    with pytest.raises(InputError, match="no study of Pb"):
        load_rows(warehouse, [row(1, analyte="Pb", study=CAMPAIGN)])
    assert counts(warehouse) == {}

    load_rows(warehouse, [one | {"study": "Brass 1/стабильность"} for one in months])
    studies.add_participant(warehouse, CAMPAIGN, "Lab B", "ICP")
    assert "studies of homogeneity" in "".join(load_rows(warehouse, units).messages())
    load_rows(warehouse, [row(10, lab="Lab B", study=CAMPAIGN)])
    assert counts(warehouse) == {"Cu": 1, "Cu, homogeneity": 20, "Zn, stability": 3}
    assert view(warehouse).analytes[0].studies[Purpose.HOMOGENEITY].summary.result.startswith("σ_h = 0.0")


@pytest.mark.parametrize("language", ["en", "ru"])
def test_each_laboratorys_one_form_imports_as_it_is(warehouse, tmp_path, language):
    small(warehouse, *({"analyte": name, "unit": "%"} for name in ("Cu", "Zn", "S")), supporting=BOTH)
    planned = [Participant("Lab A", "ICP", ("Cu", "Zn")), Participant("Lab A", "IR/combustion", ("S",))]
    studies.set_participants(warehouse, CAMPAIGN, planned)
    with use_language(language), warehouse.read() as connection:
        forms = studies.campaign_forms(connection, CAMPAIGN)
        paths = [tmp_path / f"{one.purpose}.xlsx" for one in forms]
        for path, form in zip(paths, forms, strict=True):
            write_campaign_form(path, form)
    for path in paths:
        book = openpyxl.load_workbook(path)
        for sheet in book:
            sheet["B4"], sheet["B5"], sheet["B11"] = "Lab A", sheet["B5"].value or "XRF", "2024-03-01"
            for line in (11, 12):
                for place in range(6, sheet.max_column):
                    sheet.cell(line, place, f"1.{line}{place}")
        book.save(path)
    import_files(warehouse, paths)
    assert (len(forms), list(counts(warehouse).values())) == (3, [2] * 9)
    assert set(column(warehouse, "method", study="Brass 1 S")) == {"IR/combustion"}


def test_results_with_no_study_are_warned_of_and_can_be_moved(warehouse):
    small(warehouse)
    rows = [row(10, analyte=name, date="2024-03-01") for name in ("Cu", "Zn", "Pb")]
    (file,) = load_rows(warehouse, rows).files
    (warning,) = file.warnings
    assert "internal control: 2." in warning and "collected for: Brass 1." in warning
    with warehouse.read() as connection:
        assert [one.count for one in studies.find_strays(connection, ["Brass 1 Cu", "Brass 1 Zn"])] == [2]
    assert studies.move_to_study(warehouse, file.import_id, CAMPAIGN, reason="sent for the campaign") == 2
    assert counts(warehouse) == {"Cu": 1, "Zn": 1}
    assert load_rows(warehouse, rows).added == 0
    assert load_rows(warehouse, [one | {"study": CAMPAIGN} for one in rows[:2]]).added == 0
    with pytest.raises(InputError, match="no result without a study"):
        studies.move_to_study(warehouse, file.import_id, CAMPAIGN, reason="again")
    assert load_rows(warehouse, [row(5, material="QC", date="2024-03-01")]).files[0].warnings == ()
    assert verify(warehouse).problems == ()


def test_an_analyst_sees_each_other_laboratory_under_one_code(warehouse):
    small(warehouse, supporting=BOTH[:1])
    studies.set_participants(warehouse, CAMPAIGN, [Participant(lab, "ICP") for lab in LABS[:2]])
    studies.amend_study(warehouse, CAMPAIGN, {"confidential": True}, reason="agreed")
    analyst = as_analyst(warehouse, "Lab A")
    seen = view(analyst, most_renewed=0)
    assert all(one.summary.confidential for one in seen.studies)
    assert len({cell.lab for one in seen.studies for cell in one.evaluation.progress}) == 2
    assert "Lab B" not in repr(seen)
    with analyst.read() as connection:
        assert {one.lab for one in studies.campaign_forms(connection, CAMPAIGN)} <= {"Lab A", ""}
        with pytest.raises(AccessError):
            studies.theta_cells(connection, CAMPAIGN)
