"""Slips in a campaign that must not reach its certificate unseen."""

import pytest

from db.certificates import issue_material
from db.imports import amend_result
from db.merging import merge
from db.studies import decide_together, set_lines
from labledger.errors import InputError
from labledger.studies import DecisionKind, Proposal
from labledger.studies.campaign import entry_cells
from labledger.studies.material_certificate import typed_line
from tests.campaigns import CAMPAIGN, plan, ready, view, wide_rows
from tests.imported import column, load_rows


def state(warehouse, analyte, kind, value, unit):
    set_lines(warehouse, CAMPAIGN, [typed_line(analyte, kind, value, unit, {})])


def test_an_impossible_content_is_refused(local):
    plan(local)
    for value, unit, cause in (("150", "%", "100 %"), ("-1", "ppm", "100 %"), ("1", None, "needs a unit")):
        with pytest.raises(InputError, match=cause):
            state(local, "Sb", "indicative", value, unit)
    for analyte, value, unit in (("LOI", "-0.5", "%"), ("C", "-25", "‰"), ("pH", "7", None)):
        state(local, analyte, "indicative", value, unit)


def test_a_typed_figure_may_not_contradict_its_study(local):
    def drafted(*typed):
        state(local, "Pb", *typed)
        return {
            one.analyte: one.shown()["value"] for one in issue_material(local, CAMPAIGN, draft=True).values
        }

    ready(local)
    for typed in (("limit", "0.5", None), ("indicative", "20", "%"), ("indicative", "2", "mg/kg")):
        with pytest.raises(InputError, match=r"Pb: .* gives 2\.0"):
            drafted(*typed)
    assert drafted("indicative", "21", "g/kg")["Pb"] == "21"
    assert drafted("limit", "5", "%")["Pb"] == "<5"
    decide_together(local, CAMPAIGN, Proposal(kind=DecisionKind.FAIL, reason="spoilt"), analytes=["Pb"])
    assert drafted("limit", "0.5", None)["Pb"] == "<0.5"


def test_two_analytes_of_one_campaign_are_not_merged(local):
    plan(local)
    state(local, "Lead", "indicative", "2", "%")
    for source in ("Zn", "Lead"):
        with pytest.raises(InputError, match="Both analytes are in the campaign “Brass 1”"):
            merge(local, "analyte", source, "Pb", reason="one analyte")


def test_a_mean_with_a_mistyped_replicate_does_not_agree(local):
    ready(local)
    amend_result(local, column(local, "id", analyte="Pb", lab="Lab B")[0], {"value": "20"}, reason="a slip")
    lead = next(one for one in view(local).analytes if one.analyte == "Pb")
    states = {one.progress.lab: one.state for one in entry_cells(lead.main.evaluation)}
    assert (states["Lab A"], states["Lab B"]) == ("agrees", "questionable")


def test_censored_results_are_not_called_none(local):
    plan(local)
    load_rows(local, [row | {"Sn, %": "<0.5"} for row in wide_rows(labs=["Lab A"])])
    tin = next(one for one in view(local).analytes if one.analyte == "Sn").main.evaluation
    (told,) = (one.message for one in tin.findings if one.code == "too_few_entries")
    assert (tin.status, told.startswith("Every result is censored")) == ("collecting", True)
