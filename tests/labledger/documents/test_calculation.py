"""The calculation report of each scheme. The figures are the standards' own, or their check figures."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from labledger.documents.calculation import calculation_pdf
from labledger.documents.programme import programme_pdf
from labledger.documents.records import Origin, StudyRecord
from labledger.findings import Status
from labledger.studies import Decision, DecisionKind, LinkedStudy, MeasurementStandard, Programme
from labledger.translations import use_language
from tests.labledger.documents.examples import (
    DAY,
    HOSTILE,
    PROGRAMME,
    figures,
    missing,
    overflow,
    pages,
    study,
    uranium,
    vanadium,
)

REPLICATES = [{"value": value} for value in ("10.1", "10.3", "9.9", "10.0", "10.2")]
SAMPLES = [
    {"sample": sample, "value": value}
    for sample, pair in {"a": (5.01, 5.03), "b": (5.06, 5.05), "c": (4.98, 5.00), "d": (5.02, 5.05)}.items()
    for value in pair
]


def report(evaluation, **fields):
    return calculation_pdf(StudyRecord(evaluation=evaluation, programme=PROGRAMME, day=DAY, **fields))


def exclusion(lab):
    made = {"id": 1, "at": datetime(2025, 3, 1, 12, tzinfo=UTC), "basis": "", "last_result_id": 0}
    return Decision(kind=DecisionKind.EXCLUDE, lab=lab, reason="A faulty balance", actor="EX-1", **made)


def by_standard(rows, *, theta=0.04, sd=0.03, limit=None, **settings):
    standard = MeasurementStandard(name="ET-1", in_force=True, theta=theta, sd=sd, error_limit=limit)
    return study("standard", rows, inputs={"standard": standard}, standard="ET-1", **settings)


def test_pooled_gives_table_b1_and_its_formulas():
    pdf = report(uranium())
    assert not missing(
        pdf,
        "(84.782 ± 0.015) %",
        "Lab 1 precision gravimetry in the mean 84.784 0.016 15006 0.855 0.255",
        "= 17541",
        "= 0.90336",
        "= 11.07",
        "= 0.014799",
        "(8.8)",
        "Plain mean 84.7742",
        "Chief metrologist",
    )
    printed = pages(pdf)
    assert all(
        f"Page{place}of{len(printed)}" in page and "S-1" in page for place, page in enumerate(printed, 1)
    )


@pytest.mark.parametrize(("edition", "error"), [("gost-r-2024", "0,038931"), ("ost-2005", "0,2508")])
def test_confirmed_works_through_section_7_in_russian(edition, error):
    with use_language("ru"):
        pdf = report(uranium("confirmed", edition=edition))
    # 84,6 is a label on the plot's axis.
    assert not missing(pdf, "= 84,76961", f"= {error}", "= 0,014387", "Значение подтверждено", "84,6")
    assert "84.7" not in "".join(pages(pdf))


def test_single_works_through_section_6():
    pdf = report(study("single", REPLICATES, theta=0.1, sigma_h=0.05))
    assert not missing(pdf, "(6.4)", "= 0.22033", "= 0.24114", "(10.10 ± 0.25) %")


def test_instability_enters_the_error_only_where_the_study_asks():
    linked = {"inputs": {"stability": LinkedStudy("S-2", Status.READY, 0.05)}, "stability_study": "S-2"}
    shown, included = (
        report(study("single", REPLICATES, theta=0.1, include_stability=one, **linked))
        for one in (False, True)
    )
    assert not missing(shown, "0.05 % (S-2); not included in the error", "(10.10 ± 0.23) %")
    assert missing(included, "= 0.24114", "not included") == ["not included"]


def test_an_outlier_shows_both_passes_and_that_the_result_is_not_final():
    pdf = report(study("pooled", figures((10.0, 0.2), (10.1, 0.2), (9.95, 0.3), (10.9, 0.25))))
    assert not missing(
        pdf,
        "are not consistent",
        "Again, without Lab 4",
        "= 10.0318",
        "= 0.12792",
        "10.0 0.2 96.04",
        "yet to decide",
    )


def test_two_that_disagree_get_formula_8_9_and_cannot_be_used():
    pdf = report(study("pooled", figures((10.0, 0.2), (10.6, 0.2))))
    assert not missing(pdf, "(8.9)", "= 3.8119", "17.287 > 3.8415 no", "cannot be used")
    assert missing(pdf, "Certified value")


def test_a_study_without_results_has_a_report_with_no_value():
    assert missing(report(study("pooled", [])), "still collecting", "Calculated value") == [
        "Calculated value"
    ]


def test_rmg_53_by_ranges():
    pdf = report(by_standard(SAMPLES, sigma_h=0.777))
    assert not missing(pdf, "= 0.0178", "= 0.024322", "= 1.5444", "= 0.066432")
    assert missing(pdf, "0.777"), "this variant estimates σ_h, so the given one is not the study's"


@pytest.mark.parametrize(
    ("rows", "standard", "sd_value", "verdict"),
    [
        # S_e = √0.025 = 0.15811, so S_A = S_e / √5; with samples of their own it is S / √5.
        (REPLICATES, {"variant": "one-sample", "sd": 0.2}, "0.070711", "systematic part is negligible"),
        (REPLICATES, {"variant": "own-samples", "sd": 0.2, "theta": 0.1}, "0.089443", "Both parts"),
        (REPLICATES[:1], {"variant": "single-observation", "limit": 0.3}, "0", "random part is negligible"),
    ],
)
def test_rmg_53_value_only(rows, standard, sd_value, verdict):
    assert not missing(report(by_standard(rows, sigma_h=0, **standard)), f"2 ⋅ {sd_value} =", verdict)


def test_precision_gives_level_1_of_table_d5_with_the_decision():
    pdf = report(vanadium(decisions=(exclusion("20"),)))
    assert not missing(
        pdf, "Precision report", "0.000381", "0.000603", "0.000800", "A faulty balance", "Mandel's h"
    )


def test_homogeneity_and_stability():
    # By hand: MS_between = 0.0015, MS_within = 0.000225, n₀ = 2.
    assert not missing(report(study("homogeneity", SAMPLES)), "= 0.025249", "σh = 0.026 %")
    rising = [{"value": 10 + step + step % 2 / 10, "day": DAY + timedelta(30 * step)} for step in range(6)]
    assert not missing(report(study("stability", rising, shelf_life=12)), "The trend is significant")


def test_stability_at_three_temperatures():
    weeks, values = (0, 0, 1, 1, 2, 2, 4, 4), (10.02, 9.98, 10.01, 9.97, 10.03, 9.99, 9.96, 10.00)
    rows = [
        {"value": round(value - loss * week, 2), "exposure": 7 * week, "temperature": at}
        for at, loss in {4: 0, 40: 0.1, 60: 0.4}.items()
        for week, value in zip(weeks, values, strict=True)
    ]
    terms = {"storage_temperature": 4, "transit_days": 7, "shelf_life": 3, "allowed_change": 0.5}
    pdf = report(study("stability", rows, **terms))
    assert not missing(pdf, "= 0.0061101", "Do not ship at 40 °C; 60 °C", "Activation energy", "⋅ 3 = 0.0797")


def test_every_result_is_listed_with_its_use_file_and_row():
    rows = [*REPLICATES, {"value": "0.5", "censored": "<"}, {"value": "0.01", "kind": "blank"}]
    origins = {
        id: Origin("lab.xlsx", "ab" * 32, "May", row, None) for id, row in enumerate((2, 3, 4, 7, 8, 9), 1)
    }
    pdf = report(
        study("single", rows, theta=0.1), origins={**origins, 7: Origin(None, None, None, None, "OP-1")}
    )
    assert not missing(
        pdf,
        "10.1; 10.3; 9.9; 10.0; 10.2 in the calculation [1] May 2–4, 7–8",
        "<0.5 left out: censored [1] May 9",
        "0.01 blank portion entered by OP-1",
        "lab.xlsx" + "ab" * 32,
    )


def test_forty_laboratories_with_long_and_hostile_names_stay_on_the_page():
    names = [f"{place:02} {HOSTILE[place % 3 if place < 6 else 0]}" for place in range(40)]
    rows = [{"lab": name, "value": 10 + len(name) / 1000, "error": 0.2} for name in names]
    with use_language("ru"):
        pdf = report(study("pooled", rows, name=HOSTILE[2], material=HOSTILE[1], sigma_h=0.01))
    assert not missing(pdf, *names, HOSTILE[1])
    assert not overflow(pdf)


def test_the_programme_states_5_2_2_and_no_result():
    stated = replace(PROGRAMME, responsible="RP-1", samples="20 g each", calendar="March to May", runs=4)
    record = StudyRecord(evaluation=uranium("confirmed", confidential=True), programme=stated, day=DAY)
    pdf = programme_pdf(record)
    assert not missing(
        pdf, "Producer P", "RP-1", "20 g each", "March to May", "Runs 4", "Lab 5", "under codes"
    )
    assert missing(pdf, "84.78", "does not yet state") == ["84.78", "does not yet state"]
    bare = programme_pdf(replace(record, programme=Programme(producer="P", samples="S")))
    assert not missing(bare, "does not yet state: people responsible; calendar.")
