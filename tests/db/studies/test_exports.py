"""A study that leaves by an export and comes back by an import."""

import pytest

from db.studies import decide
from labledger.studies import DecisionKind, Proposal
from tests.imported import load_rows
from tests.studies import ABC, attest, define, evaluation, figures, ready_study, result


def test_a_study_without_a_unit_gives_the_same_result_though_its_series_are_kept_in_another(cli, warehouse):
    load_rows(warehouse, [result(lab, 0.001, unit="%", study="") for lab in ABC])
    define(warehouse, "pooled", unit="", sigma_h=0.05)
    attest(warehouse)
    figures(warehouse, (10.0, 0.2), (10.1, 0.2))
    files = [f"{kind}.csv" for kind in ("studies", "attestations", "results")]
    for file in files:
        assert cli("export", file.removesuffix(".csv"), file).code == 0
    assert cli("import", *files, "--json").json["added"] == 0
    assert cli("import", *files, "--db", "copy.db").code == 0
    assert cli("run", "--db", "copy.db").code == 0
    (study,) = cli("show", "studies", "--db", "copy.db", "--json").json
    assert (study["value"], study["error"]) == pytest.approx((10.05, evaluation(warehouse).error))
    assert study["unit"] == "mg/kg"


def test_an_export_says_which_studies_will_not_come_out_the_same(cli, local):
    ready_study(local)
    export = ("export", "studies", "studies.csv", "--db", local.location)
    assert "backup" not in cli(*export).err
    decide(local, "S", Proposal(kind=DecisionKind.FAIL, reason="the lot is spoilt"))
    assert "Only a backup carries them: S." in cli(*export).err
