"""Certificates that release 1.0.0 issued, most of them wrongly."""

import gzip
import json

import pytest

from db.certificates import certificate_of, list_certificates, verify
from db.ledger import Warehouse
from labledger.certification import recompute
from labledger.errors import LabledgerError
from labledger.findings.of_certificates import RULE_CHANGES
from labledger.findings.rulebook import PRESENT_RULES, Rulebook
from labledger.serialisation import plain, to_json
from labledger.studies import evaluate, read_certificate, replay
from labledger.studies.concealment import Concealment
from tests.awkward_studies import FOLDER
from tests.studies import run_job

# What each stated, and the changes of the rules that alter it.
ISSUED = {
    "correction": ("10.000 ± 0.049", ["correction_error"]),
    "error-below-theta": ("10.097 ± 0.021", ["error_at_least_theta"]),
    "censored-replicates": ("0.0565 ± 0.0044", ["censored_in_review"]),
    "old-measurements": ("10.000 ± 0.059", ["storage_to_end_of_validity"]),
    "future-date": ("10.000 ± 0.031", ["future_dates"]),
    "two-replicates": ("10.02 ± 0.13", ["normality_required"]),
    "on-replicated-storage": ("10.03 ± 0.19", ["stability_by_dates", "storage_to_end_of_validity"]),
    "bias-within-theta": ("10.000 ± 0.023", []),
    "outlier": ("10.03 ± 0.13", []),
    "day-effect": ("10.000 ± 0.065", []),
}


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    from cli.main import main

    path = tmp_path_factory.mktemp("upgraded") / "w.db"
    assert main(["--db", str(path), "restore", str(FOLDER / "issued-by-1.0.backup")]) == 0
    with Warehouse.open(path) as opened:
        assert not run_job(opened.as_service("test")).failures
        with opened.read() as connection:
            yield connection


def held_by(now, then):
    """`now`, without the fields that were added since."""
    if isinstance(then, dict):
        return {key: held_by(now[key], one) for key, one in then.items()}
    if isinstance(then, list):
        return [held_by(*pair) for pair in zip(now, then, strict=True)]
    return then if isinstance(then, float) and now == pytest.approx(then, rel=1e-9, abs=1e-12) else now


@pytest.mark.parametrize("number", ISSUED)
def test_it_replays_and_is_flagged_only_if_the_rules_now_give_something_else(upgraded, number):
    stated, changes = ISSUED[number]
    issued = certificate_of(upgraded, number)
    found = verify(upgraded, number, today=issued.valid_from)
    assert (issued.statement.text(), found.valid, found.inputs_changed) == (stated, True, False)
    assert evaluate(issued.evaluation.inputs).basis == issued.evaluation.basis
    assert recompute(issued.evaluation.certification.inputs).statement == issued.statement
    expected = ["rules_changed", *(f"rules_changed_{one}" for one in changes)] if changes else []
    listed = next(one for one in list_certificates(upgraded) if one.number == number)
    for flags in (found.flags, listed.flags):
        assert [flag.code for flag in flags if not flag.code.startswith("expir")] == expected


def test_the_flag_gives_the_figure_of_today(upgraded):
    found = verify(upgraded, "error-below-theta")
    assert "the value 10.02 and the error 0.11" in found.flags[0].message
    assert found.present.text() == "10.02 ± 0.11"


def test_under_codes_it_is_shown_as_the_release_showed_it(upgraded):
    for number, then in json.loads(gzip.decompress((FOLDER / "coded-by-1.0.json.gz").read_bytes())).items():
        now = Concealment({"A": "L-Z", "D": "L-Y"}).certificate(certificate_of(upgraded, number))
        assert held_by(plain(now, exact=True), then) == then


def test_written_again_it_keeps_its_rules_and_later_ones_are_refused(upgraded):
    document = json.loads(to_json(certificate_of(upgraded, "correction"), exact=True))
    assert replay(read_certificate(json.dumps(document))) == ()
    document["evaluation"]["inputs"]["rules"] = PRESENT_RULES + 1
    with pytest.raises(LabledgerError, match="newer labledger"):
        read_certificate(json.dumps(document))


def test_every_change_of_the_rules_can_say_what_it_is():
    assert set(RULE_CHANGES) == {one for one in Rulebook if one > Rulebook.CAUTIONS}
