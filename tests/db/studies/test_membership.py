"""A campaign is of one material, and has one study for each analyte and purpose."""

import pytest

from db.studies import add_expert, campaign_studies, require_campaign, start_again, study_view
from labledger.errors import InputError
from labledger.studies import Purpose
from tests.studies import define, evaluation


def members(warehouse, purpose=None):
    with warehouse.read() as connection:
        return [
            one.name for one in campaign_studies(connection, require_campaign(connection, "c").id, purpose)
        ]


def test_a_study_that_joins_takes_over_the_experts_and_finds_its_homogeneity_study(warehouse):
    define(warehouse, "homogeneity", "H", campaign="C")
    add_expert(warehouse, "H", "Expert 1")
    define(warehouse, "pooled", campaign="C", homogeneity_study="C")
    assert (members(warehouse), members(warehouse, Purpose.CHARACTERISATION)) == (["H", "S"], ["S"])
    assert evaluation(warehouse).inputs.homogeneity.study == "H"
    with warehouse.read() as connection:
        assert [one.name for one in study_view(connection, "S").programme.experts] == ["Expert 1"]


@pytest.mark.parametrize(
    ("study", "columns", "cause"),
    [
        ("T", {"campaign": "C", "material": "Other", "analyte": "Zn"}, "is of the material “RM”"),
        ("T", {"campaign": "C"}, "such a study of Cu already: “S”"),
        ("C", {}, "There is a campaign “C” already"),
        ("T", {"campaign": "S"}, "There is a study “S” already"),
    ],
)
def test_what_would_make_a_name_or_a_result_ambiguous_is_refused(warehouse, study, columns, cause):
    define(warehouse, "pooled", campaign="C")
    with pytest.raises(InputError, match=cause):
        define(warehouse, "single", study, **columns)


def test_a_study_started_again_takes_the_place_of_the_failed_one(warehouse):
    define(warehouse, "pooled", campaign="C")
    start_again(warehouse, "S", "S2", reason="the samples were spoilt")
    assert members(warehouse) == ["S2"]
