"""The certificate as PDF."""

import subprocess
import sys
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import pytest

from labledger import __version__
from labledger.documents import certificate_pdf
from labledger.serialisation import to_json
from labledger.studies import Decision, DecisionKind, Ending, evaluate
from labledger.studies.disclosure import disclose
from labledger.translations import use_language
from tests.labledger.documents.examples import (
    HOSTILE,
    PROGRAMME,
    certificate,
    figures,
    missing,
    overflow,
    pages,
    study,
    uranium,
)

ENDED = datetime(2026, 1, 5, 12, 0, tzinfo=UTC)


def test_it_states_annex_b_with_its_validity_basis_and_participants():
    pdf = certificate_pdf(certificate(uranium()))
    assert not missing(
        pdf,
        "(84.782 ± 0.015) %",
        "P = 0.95",
        "No. 2025-001",
        "from 2025-03-02 to 2030-03-01",
        "number of laboratories”, 2024",
        "Lab 5 coulometry",
        f"labledger {__version__}",
        "Page 1 of 1",
    )
    assert missing(pdf, "No longer valid", "84.784") == ["No longer valid", "84.784"]


def test_in_russian_it_has_decimal_commas_and_day_first_dates():
    with use_language("ru"):
        pdf = certificate_pdf(certificate(uranium("confirmed")))
    assert not missing(pdf, "Аттестованное значение", "(84,784 ± 0,016) %", "P = 0,95", "по 01.03.2030")


def test_it_names_the_software_that_issued_it():
    assert not missing(certificate_pdf(certificate(uranium(), software="0.7.1")), "labledger 0.7.1")


def test_another_process_makes_the_same_bytes_from_its_json():
    issued = certificate(uranium(sigma_h=0.002))
    Path("frozen.json").write_text(to_json(issued, exact=True), encoding="utf-8")
    script = (
        "import sys; from labledger import documents, studies;"
        "text = open('frozen.json', encoding='utf-8').read();"
        "sys.stdout.buffer.write(documents.certificate_pdf(studies.read_certificate(text)))"
    )
    made = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    assert made == certificate_pdf(issued)


@pytest.mark.parametrize(("successor", "stamp"), [(None, "WITHDRAWN"), ("2026-004", "SUPERSEDED")])
def test_an_ended_one_is_marked_on_every_page(successor, stamp):
    many = study("pooled", figures(*[(10, 0.2)] * 40))
    pdf = certificate_pdf(certificate(many, ending=Ending(ENDED, "EX-1", "Moisture found", successor)))
    assert [stamp in page for page in pages(pdf)] == [True, True]
    assert not missing(pdf, "No longer valid", "2026-01-05", "Moisture found", successor or "withdrawn")


def test_a_confidential_one_does_not_say_who_was_dropped():
    entries = figures((10.0, 0.2), (10.1, 0.2), (9.95, 0.3), (10.9, 0.25))
    printed = [
        certificate_pdf(certificate(study("pooled", entries, confidential=one))) for one in (False, True)
    ]
    assert [missing(pdf, "Lab 4", "outlier") for pdf in printed] == [[], ["outlier"]]


@pytest.mark.parametrize("name", HOSTILE)
def test_names_print_as_plain_text(name):
    rows = [{**row, "lab": f"L{place}{name}"} for place, row in enumerate(figures((10, 0.2), (10.1, 0.2)))]
    evaluation = study("pooled", rows, name=f"S{name}", material=f"M{name}")
    issued = certificate(evaluation, number=f"N{name}", programme=replace(PROGRAMME, producer=f"P{name}"))
    pdf = certificate_pdf(issued)
    assert not missing(pdf, *(prefix + name for prefix in ("L0", "L1", "S", "M", "N", "P")))
    assert not overflow(pdf)


def corrected_and_censored():
    rows = [{**row, "method": "AAS"} for row in figures((11.0, 0.2), (11.05, 0.2), (10.95, 0.2))]
    rows += [{"lab": "P", "value": 10.0, "error": 0.05}, {"lab": "Q", "value": 5, "censored": "<"}]
    before = study("pooled", rows)
    record = {"id": 1, "at": ENDED, "actor": "EX-1", "basis": before.basis, "last_result_id": len(rows)}
    decision = Decision(kind=DecisionKind.CORRECT, reason="minuted", method="AAS", amount=-1.0, **record)
    after = evaluate(replace(before.inputs, decisions=(decision,)))
    return certificate(after, disclosure=disclose(after))


def test_a_correction_has_its_unit_and_a_wholly_censored_participant_its_part():
    pdf = certificate_pdf(corrected_and_censored())
    assert not missing(
        pdf, "1 % was added to the results of AAS", "% is included", "all results are censored"
    )
