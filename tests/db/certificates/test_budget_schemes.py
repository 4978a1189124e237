"""A campaign by `mean-of-means` and `consensus`, from an empty warehouse to its certificate."""

import json
import re
from dataclasses import replace
from datetime import date
from pathlib import Path
from xml.etree import ElementTree

import pytest
from scipy import stats

from db.certificates import issue_material, verify
from db.studies import amend_study, decide, decide_together, plan_campaign, set_texts, study_view
from jobs.reports import calculation_report, programme_report
from labledger.demonstration.material import TEXTS
from labledger.documents.certificate_files import certificate_file
from labledger.errors import InputError
from labledger.studies import DecisionKind, Proposal, evaluate
from labledger.studies.campaign import entry_cells
from tests import producers
from tests.db.certificates.test_material_certificates import SIGNED, read
from tests.imported import column, csv_text, load_rows
from tests.labledger.documents.examples import missing, overflow, pages
from tests.producers import CAMPAIGN, LEVELS, MATERIAL, expected, reported

TODAY = date(2024, 6, 1)
CADMIUM = f"{CAMPAIGN} Cd"


def issued(warehouse):
    set_texts(warehouse, CAMPAIGN, TEXTS)
    return issue_material(warehouse, CAMPAIGN, number="N-1", today=TODAY, **SIGNED)


def evaluation(warehouse, name=CADMIUM):
    return read(warehouse, study_view, name).evaluation


def result(lab, value, analyte="Cd", **more):
    names = {"study": CAMPAIGN, "lab": lab, "method": "ICP", "material": MATERIAL, "analyte": analyte}
    return names | {"value": value, "unit": "mg/kg", "date": producers.FIRST_DAY} | more


def test_the_certificate_agrees_with_an_independent_calculation_and_replays(warehouse):
    reported(warehouse)
    certificate = issued(warehouse)
    xml = ElementTree.fromstring(certificate_file(certificate, "xml"))
    lines = json.loads(certificate_file(certificate, "json"))["values"]
    errors = dict(zip(*(column(warehouse, key, "references") for key in ("analyte", "error")), strict=True))
    for part, line, in_xml in zip(certificate.parts, lines, xml.iterfind(".//{*}expandedMU"), strict=True):
        value, u, df, k = expected(line["analyte"], "2027-05-31")
        budget = part.evaluation.certification.budget
        assert (part.evaluation.value, budget.u, budget.df, budget.k) == pytest.approx(
            (value, u, df, k), 1e-7
        )
        assert k * u <= float(line["error"]) < 1.1 * k * u
        assert line["coverage"] == {"factor": f"{k:.2f}", "probability": "0.95", "expanded": True}
        assert [one.text for one in in_xml] == [line["error"], f"{k:.2f}", "0.95"]
        # Whatever takes a reference value's u as Δ / 1.96 gets U / k.
        assert errors[line["analyte"]] / 1.96 == pytest.approx(float(line["error"]) / round(k, 2), 1e-5)
    assert read(warehouse, verify, "N-1", today=TODAY).valid

    attested = {"lab": "L2", "method": "ICP", "analyte": "Cd", "valid_from": "2020-01-01", "theta": 0.1}
    load_rows(warehouse, [attested])
    assert not read(warehouse, verify, "N-1", today=TODAY).inputs_changed


def test_no_document_speaks_of_the_gost_or_of_attestation(local):
    reported(local)
    documents = [
        read(local, programme_report, CAMPAIGN, today=TODAY),
        certificate_file(issued(local), "pdf"),
        *(read(local, calculation_report, f"{CAMPAIGN} {analyte}", today=TODAY) for analyte in LEVELS),
    ]
    for pdf in documents:
        assert not re.findall(r"GOST|[Aa]ttest|θ|MI 1317|annex|\([4-8]\.\d\)|Clause", " ".join(pages(pdf)))
        assert not overflow(pdf)
    assert not missing(documents[-1], "Uncertainty budget", "Degrees of equivalence", "Bayes")


def test_the_basis_covers_each_term_but_only_where_a_budget_takes_it(local):
    reported(local)
    inputs = evaluation(local).inputs
    pooled = replace(inputs, definition=replace(inputs.definition, scheme="pooled"))
    for change in ({"df": 3}, {"mean": 1.0}, {"u_sts": 1.0}, {"df_sts": 3}):
        moved = [
            evaluate(replace(one, stability=replace(one.stability, **change))).basis != evaluate(one).basis
            for one in (inputs, pooled)
        ]
        assert moved == [True, False]


def test_an_outlier_waits_for_the_experts_who_may_also_fix_k(local):
    reported(local)
    load_rows(local, [result("L7", value) for value in (15.0, 15.1, 15.2)])
    before = evaluation(local)
    assert (before.status, before.to_review, len(before.used)) == ("review", ("outlying_mean",), 33)
    assert {one.progress.lab for one in entry_cells(before) if one.state != "agrees"} == {"L7"}
    assert {one.clause for one in before.findings} == {""}
    for lab in ("L7", "L4"):
        decide(local, CADMIUM, Proposal(kind=DecisionKind.EXCLUDE, lab=lab, reason="a spoilt blank"))
    fixing = Proposal(kind=DecisionKind.COVERAGE, amount=2, reason="as the earlier batches")
    with pytest.raises(InputError, match="from 1 to 20"):
        decide(local, CADMIUM, replace(fixing, amount=95))
    decide_together(local, CAMPAIGN, fixing)

    certificate = issued(local)
    value, u, df, _k = expected("Cd", "2027-05-31", without=["L4"])
    found, coverage = certificate.parts[0].evaluation, certificate.values[0].coverage
    assert (found.value, found.error) == pytest.approx((value, 2 * u))
    assert (coverage.factor, float(coverage.probability)) == (2, round(1 - 2 * stats.t.sf(2, df), 2))
    assert float(coverage.probability) < 0.95
    assert read(local, verify, "N-1", today=TODAY).valid


def test_a_missing_term_is_said_on_the_certificate(local):
    plan_campaign(local, CAMPAIGN, [{"analyte": "Cd", "scheme": "mean-of-means"}], material_name=MATERIAL)
    load_rows(local, [result(f"L{place}", value) for place, value in enumerate((12.0, 12.3, 11.9, 12.1))])
    told = ("the variation between units", "any change in storage", "any change in transport")
    assert not missing(certificate_file(issued(local), "pdf"), *(f"U does not include {one}" for one in told))
    plan_campaign(local, CAMPAIGN, [{"analyte": "Zn"}])
    assert evaluation(local, f"{CAMPAIGN} Zn").inputs.definition.scheme == "mean-of-means"


def test_a_stability_study_without_a_shelf_life_holds_the_value_back(local):
    reported(local, shelf_life=None)
    found = evaluation(local)
    assert (found.status, found.findings[0].code) == ("collecting", "shelf_life_missing")


def test_an_inconsistent_pool_shows_what_changing_the_scheme_then_gives(local):
    reported(local)
    amend_study(local, CADMIUM, {"scheme": "pooled"}, reason="a trial")
    attested = {"method": "ICP", "analyte": "Cd", "valid_from": "2020-01-01", "theta": 0.01}
    far = {"L7": 13.0, "L8": 11.0}
    load_rows(local, [attested | {"lab": lab} for lab in (*producers.BIASES, *far)])
    load_rows(local, [result(lab, value + step) for lab, value in far.items() for step in (-0.1, 0, 0.1)])
    pooled = evaluation(local)
    amend_study(local, CADMIUM, {"scheme": "consensus"}, reason="the laboratories disagree")
    after = evaluation(local).statement
    assert (pooled.outcome, pooled.certification.as_consensus.statement) == ("inconsistent", after)
    (told,) = (one for one in pooled.findings if one.code == "consensus_would_give")
    assert told.details == {"value": float(after.value), "error": float(after.error)}


def test_by_command_from_an_empty_warehouse(cli):
    said = []

    def run(*arguments):
        done = cli(*arguments)
        assert done.code == 0, done.err
        said.append(done.out + done.err)

    analytes = ("--analyte", "Cd", "--analyte", "Pb", "--unit", "mg/kg", "--scheme", "mean-of-means")
    supporting = ("--homogeneity", "--stability", "--shelf-life", "36", "--transit-days", "10")
    run("campaign", "plan", CAMPAIGN, "--material", MATERIAL, *analytes, *supporting)
    Path("results.csv").write_text(csv_text(list(producers.rows())), encoding="utf-8")
    Path("texts.csv").write_text(csv_text([{"material": MATERIAL} | TEXTS["en"]]), encoding="utf-8")
    run("import", "results.csv", "texts.csv")
    run("campaign", "show", CAMPAIGN)
    run("study", "show", CADMIUM)
    run("certificate", "issue", CAMPAIGN, "--signer", "EX-1, director", "--out", "c.xml")
    assert not re.findall(r".*(?:GOST|[Aa]ttest|θ).*", "\n".join(said))
    assert "Transport, u_sts" in said[3]
    advice = cli("study", "plan", "--analyte", "Hg", "--laboratories", "6", "--json").json["suits"]
    assert advice["scheme"] == "mean-of-means"
    assert "--laboratories N" in cli("study", "plan", "--analyte", "Hg").err


def test_a_single_studys_certificate_states_its_own_k(cli):
    cli("study", "create", "S", "--material", MATERIAL, "--analyte", "Cd", "--scheme", "mean-of-means")
    rows = [result(f"L{place}", value, study="S") for place, value in enumerate((12.0, 12.3, 11.9, 12.1))]
    Path("results.csv").write_text(csv_text(rows), encoding="utf-8")
    cli("import", "results.csv")
    (stated,) = cli("certificate", "issue", "S", "--json").json["values"]
    # Student's t for three degrees of freedom is 3.182, and s / √4 is 0.0854.
    assert (stated["error"], stated["coverage_factor"]) == ("0.28", "3.18")
