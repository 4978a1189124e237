"""The schemes with a budget. Made-up figures were worked by hand; BAM's and NIST's are named."""

import csv
import math
from decimal import Decimal

import pytest
from scipy import stats

from labledger.certification import (
    Certification,
    Correction,
    Entry,
    Exclusion,
    Role,
    certify,
    check_exclusion,
    permitted_exclusions,
    recompute,
)
from labledger.errors import InputError
from labledger.materials import assess_homogeneity
from labledger.precision.critical import cochran_critical
from labledger.serialisation import from_json, to_json

MEANS = "mean-of-means"


def means(*values):
    return [Entry(f"L{number}", value=Decimal(str(value))) for number, value in enumerate(values, 1)]


def figures(values, us):
    pairs = enumerate(zip(values, us, strict=True), 1)
    return [Entry(f"L{number}", value=value, error=1.96 * u) for number, (value, u) in pairs]


def sets(*rows):
    return [Entry(f"L{number}", replicates=row.split()) for number, row in enumerate(rows, 1)]


def codes(result, severity=None):
    return {one.code for one in result.findings if severity in (None, one.severity)}


def read(path, **wanted):
    with path.open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if wanted.items() <= row.items()]


def grouped(rows, label):
    names = dict.fromkeys(row[label] for row in rows)
    return [Entry(name, replicates=[row["value"] for row in rows if row[label] == name]) for name in names]


PCB_28 = figures((34.30, 32.90, 34.53, 32.42, 31.90, 35.80), (1.03, 0.69, 0.83, 0.29, 0.40, 0.38))


def test_k_comes_from_the_effective_degrees_of_freedom():
    gap = 0.12 * 5**0.5
    entries = means(10 - gap, 10 - gap, 10, 10 + gap, 10 + gap)
    result = certify(entries, MEANS, sigma_h=0.05, u_lts=0.08, u_sts=0.02, df_h=9, df_lts=10, df_sts=6)
    budget = result.budget
    assert (budget.u, budget.k, result.error) == pytest.approx((0.153948, 2.26216, 0.348255), rel=5e-6)
    assert budget.df == pytest.approx(9.91, abs=0.005)
    assert [one.share for one in budget.terms] == pytest.approx([144 / 237, 25 / 237, 64 / 237, 4 / 237])


@pytest.mark.parametrize("count", [*range(3, 25), 50, 94, 100])
def test_characterisation_alone_takes_students_t_and_at_least_two(count):
    result = certify(means(*range(count)), MEANS)
    assert result.budget.k == pytest.approx(max(2, stats.t.ppf(0.975, count - 1)))


def test_a_term_that_is_not_given_is_not_assessed_but_a_zero_is():
    result = certify(means(1, 2, 3), MEANS, u_lts=0)
    assert [one.u for one in result.budget.terms[1:]] == [None, 0, None]
    assert {code for code in codes(result) if "assessed" in code} == {
        "homogeneity_not_assessed",
        "transport_not_assessed",
    }


def test_a_fixed_k_is_recorded_and_warns_only_if_too_small():
    small, large = (certify(means(1, 2, 3), MEANS, coverage_factor=k) for k in (2, 5))
    assert (small.error, small.budget.k_fixed) == (pytest.approx(2 / math.sqrt(3)), True)
    assert codes(small) - codes(large) == {"small_coverage_factor"}


def test_a_term_is_relative_unless_a_mean_is_near_zero():
    far = certify(means(9, 10, 11), MEANS, sigma_h=0.1, mean_h=20)
    near = certify(means(-1, 0.1, 1), MEANS, sigma_h=0.1, mean_h=20)
    assert [one.budget.term("homogeneity").u for one in (far, near)] == pytest.approx([0.05, 0.1])
    assert codes(near) - codes(far) == {"terms_absolute"}


def test_each_data_set_counts_once_whatever_its_replicates():
    result = certify([*sets("1 1 1 1 1 1", "2"), Entry("L3", value=6, error=0.001)], MEANS)
    assert (result.value, result.budget.u) == pytest.approx((3, math.sqrt(7 / 3)))


def test_equal_means_leave_the_uncertainty_of_rounding_and_ask_the_experts():
    result = certify(sets("5.10 5.10", "5.10", "5.10 5.10"), MEANS)
    assert result.error == pytest.approx(2 * 0.01 / math.sqrt(12))
    assert codes(result, "review") == {"equal_means"}


def test_two_data_sets_are_too_few_and_two_laboratories_need_review():
    assert certify(means(1, 2), MEANS).status == "collecting"
    second = Entry("L1", "XRF", value=3)
    assert codes(certify([*means(1, 2), second], MEANS), "review") == {"few_independent_laboratories"}
    assert "several_data_sets" in codes(certify([*means(1, 2, 4), second], MEANS), "warning")


@pytest.mark.parametrize("scheme", [MEANS, "consensus"])
def test_an_outlier_stays_in_the_value_until_the_experts_exclude_it(scheme):
    entries = figures((10.01, 10.12, 9.93, 10.04, 9.90, 100.0), [0.1] * 6)
    result = certify(entries, scheme)
    assert (result.value, codes(result, "review")) == (pytest.approx(25), {"outlying_mean"})
    assert certify(entries, scheme, accepted=["outlying_mean"]).status == "ready"
    after = certify(entries, scheme, excluded=[Exclusion("L6")])
    assert (after.value, after.status, after.entries[5].role) == (pytest.approx(10), "ready", Role.EXCLUDED)
    assert (after.cross_checks.count, after.cross_checks_retained.count) == (6, 5)
    assert from_json(Certification, to_json(after, exact=True)) == after == recompute(after.inputs)


def test_two_results_in_another_unit_do_not_hide_each_other():
    result = certify(means(*(10 + place / 100 for place in range(12)), 10010, 10020), MEANS)
    assert [one.details["entries"] for one in result.findings if one.severity == "review"] == ["L13, L14"]


def test_one_step_of_rounding_is_no_outlier():
    assert certify(means(5.1, 5.1, 5.1, 5.1, 5.2), MEANS).status == "ready"
    assert certify(means(5.1, 5.1, 5.1, 5.1, 5.4), MEANS).status == "review"
    assert certify(sets("5.1 5.1 5.1", "5.0 5.0 5.0", "5.1 5.2 5.1", "5.0 5.0 5.0"), MEANS).status == "ready"


def test_cochran_asks_the_experts_only_where_the_scatter_can_move_the_value():
    close = certify(sets("1.01 1.03", "1.11 1.13", "0.91 0.93", "0.70 1.30"), MEANS)
    apart = certify(sets("1.01 1.03", "3.11 3.13", "5.91 5.93", "3.70 4.30"), MEANS)
    test = close.criteria[1]
    assert (test.figure, test.limit) == pytest.approx((0.18 / 0.1806, cochran_critical(4, 2, 0.01)))
    assert codes(close, "review") == {"outlying_variance"}
    assert (apart.status, "larger_variance" in codes(apart)) == ("ready", True)


def test_a_mistyped_replicate_does_not_hide_in_its_own_error():
    rows = ("10.01 10.03 10.02", "10.11 10.13 10.10", "9.91 9.93 9.95", "10.04 100.5 10.06")
    entries = [Entry(row, replicates=row.split(), theta=0.2) for row in rows]
    assert codes(certify(entries, "consensus"), "review") == {"outlying_variance"}


def test_exclusions_stop_at_three_data_sets():
    wanted = [Exclusion(lab) for lab in ("L1", "L9", "L2", "L3")]
    result = certify(means(1, 2, 3, 4, 5), MEANS, excluded=wanted, corrections=[Correction("", 1)])
    assert (result.value, permitted_exclusions(result)) == (4, ())
    assert sum(one.code == "decision_not_applied" for one in result.findings) == 3
    with pytest.raises(InputError, match="fewer than three"):
        check_exclusion(result, Exclusion("L3"))


def test_an_entry_with_no_error_holds_up_the_consensus_until_it_is_excluded():
    entries = [*PCB_28, Entry("L7", value=33)]
    waiting = certify(entries, "consensus")
    assert (waiting.status, Exclusion("L7", "") in permitted_exclusions(waiting)) == ("collecting", True)
    assert certify(entries, "consensus", excluded=[Exclusion("L7")]).value == pytest.approx(33.58534)


@pytest.mark.parametrize(
    ("scheme", "wrong"),
    [
        ("pooled", {"u_sts": 1}),
        ("single", {"coverage_factor": 2}),
        (MEANS, {"df_h": 0}),
        (MEANS, {"u_sts": -1}),
    ],
)
def test_a_term_that_cannot_be_used_is_refused(scheme, wrong):
    with pytest.raises(InputError, match=next(iter(wrong)).replace("_f", " f")):
        certify(PCB_28, scheme, **wrong)


def test_the_consensus_of_pcb_28_with_its_degrees_of_equivalence():
    result = certify(PCB_28, "consensus", excluded=[])
    assert (result.value, result.budget.u, result.error) == pytest.approx(
        (33.58534, 0.62756, 1.6132), abs=6e-6
    )
    first = result.entries[0]
    expected = (34.30 - 33.58534, 1.96 * math.sqrt(1.03**2 + 1.40518**2 - 0.62756**2))
    assert (first.deviation, first.deviation_error) == pytest.approx(expected, abs=2e-5)


def test_the_consensus_takes_homogeneity_once():
    assert certify(PCB_28, "consensus", sigma_h=0.5).budget.u == pytest.approx(math.hypot(0.62756, 0.5), 1e-5)


def test_an_excluded_entry_is_independent_of_the_mean():
    entries = certify(means(1, 2, 3, 9), MEANS, excluded=[Exclusion("L4")]).entries
    assert [entries[0].deviation_error, entries[3].deviation_error] == pytest.approx(
        [1.96 * math.sqrt(2 / 3), 1.96 * math.sqrt(4 / 3)]
    )


def test_inconsistent_pooling_shows_what_the_consensus_would_give():
    result = certify(PCB_28, "pooled")
    assert (result.outcome, result.as_consensus.statement.text()) == ("inconsistent", "33.6 ± 1.7")
    assert any("would give 33.6 ± 1.7" in one.message for one in result.findings)
    assert certify(PCB_28, "pooled", rules=11).as_consensus is None


@pytest.mark.parametrize(
    ("analyte", "count", "value", "u_char"),
    [
        ("Si", 10, 0.04929172, 0.000749531),
        ("Fe", 15, 0.04949783, 0.000324291),
        ("Cu", 12, 4.40252, 0.0273254),
    ],
)
def test_bam_m321(public_data, analyte, count, value, u_char):
    result = certify(grouped(read(public_data("bam-m321.csv"), analyte=analyte), "lab"), MEANS)
    assert (len(result.entries), result.value, result.budget.u) == pytest.approx((count, value, u_char), 2e-6)
    if analyte == "Cu":
        (found,) = (one.details for one in result.findings if one.code == "outlying_mean")
        assert (found["entries"], round(found["g"], 3), round(found["limit"], 3)) == ("L14", 2.519, 2.412)


def test_the_budget_that_ecerto_stores(public_data):
    path = public_data("ecerto-crm001-x.csv")
    units = read(path, study="homogeneity")
    study = assess_homogeneity([row["value"] for row in units], [row["group"] for row in units])
    entries = grouped(read(path, study="characterisation"), "group")
    given = {"sigma_h": study.sigma_h, "df_h": 2, "mean_h": study.mean, "excluded": [Exclusion("L5")]}
    theirs, ours = certify(entries, MEANS, coverage_factor=2, **given), certify(entries, MEANS, **given)
    relative = [one.u / theirs.value for one in theirs.budget.terms[:2]]
    assert relative == pytest.approx([0.0269895, 0.2008865], abs=5e-8)
    assert (theirs.value, theirs.error, ours.error) == pytest.approx(
        (0.00477917, 0.00193739, 0.00416796), abs=5e-9
    )
    assert round(ours.budget.df, 2) == 2.07
