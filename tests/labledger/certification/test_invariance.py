"""Results scale and shift with the data, ignore order and labels, and survive being stored."""

from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given, settings, strategies as st

from labledger.certification import (
    Certification,
    Correction,
    Entry,
    Exclusion,
    Observation,
    StandardCertification,
    certify,
    certify_by_standard,
    recompute,
    recompute_by_standard,
)
from labledger.serialisation import from_json, to_json
from tests.labledger.certification.figures import severities

VALUES = st.integers(950, 1050).map(lambda n: Decimal(n) / 100)
ERRORS = st.integers(5, 60).map(lambda n: Decimal(n) / 100)
FIGURES = st.lists(
    st.tuples(st.lists(VALUES, min_size=1, max_size=6), ERRORS, st.sampled_from("xyz")),
    min_size=2,
    max_size=6,
)
SAMPLES = st.lists(st.tuples(VALUES, VALUES, VALUES), min_size=2, max_size=6)
SCHEMES = st.sampled_from(["single", "confirmed", "pooled"])
CHANGES = st.sampled_from([(Decimal("1e-6"), 0), (1, 192), (1, 10**12), (Decimal("1e9"), 0), (-1, 0)])

examples = settings(max_examples=60)


def entries(figures, scale=1, offset=0):
    def entry(lab, values, error, method):
        moved, error = [value * scale + offset for value in values], error * abs(scale)
        if len(moved) == 1:
            return Entry(lab, method, value=moved[0], error=error)
        return Entry(lab, method, replicates=moved, theta=error)

    return [entry(f"L{index}", *figure) for index, figure in enumerate(figures)]


def certified(listed, scheme, scale=1, lab="L0"):
    return certify(
        listed,
        scheme,
        certifying_lab=lab,
        sigma_h=0.02 * float(abs(scale)),
        allowed_error=0.3 * float(abs(scale)),
    )


def sizes(result):
    checks = result.cross_checks
    taus = [checks.mandel_paule.tau, checks.dersimonian_laird.tau, checks.mandel_paule.error]
    return [result.error, *taus, *(abs(entry.deviation) for entry in result.entries)]


@examples
@given(FIGURES, SCHEMES, CHANGES)
def test_a_certification_scales_and_shifts(figures, scheme, change):
    scale, offset = change
    plain, moved = certified(entries(figures), scheme), certified(entries(figures, *change), scheme, scale)
    assert (moved.outcome, moved.excluded, severities(moved)) == (
        plain.outcome,
        plain.excluded,
        severities(plain),
    )
    assert [size / float(abs(scale)) for size in sizes(moved)] == pytest.approx(
        sizes(plain), rel=1e-9, abs=1e-12
    )
    assert moved.statement.value == plain.statement.value * scale + offset
    assert moved.statement.error == plain.statement.error * abs(scale)


@examples
@given(FIGURES, SCHEMES, st.randoms(use_true_random=False))
def test_a_certification_ignores_the_order_of_rows(figures, scheme, random):
    listed = entries(figures)
    shuffled = [
        replace(entry, replicates=entry.replicates[::-1]) for entry in random.sample(listed, len(listed))
    ]
    first, second = certified(listed, scheme), certified(shuffled, scheme)
    assert (second.value, second.error, second.excluded) == (first.value, first.error, first.excluded)
    assert second.cross_checks.mandel_paule == first.cross_checks.mandel_paule
    assert set(second.entries) == set(first.entries)


@examples
@given(FIGURES, SCHEMES)
def test_a_certification_ignores_labels_but_in_a_tie_that_it_reports(figures, scheme):
    listed = entries(figures)
    renamed = [
        replace(entry, lab=f"N{9 - index}", method=entry.method.translate({120: "я"}))
        for index, entry in enumerate(listed)
    ]
    first, second = certified(listed, scheme), certified(renamed, scheme, lab="N9")
    if "outlier_tie" not in severities(first):
        assert (second.value, second.error, second.status) == (first.value, first.error, first.status)


@examples
@given(FIGURES, SCHEMES)
def test_a_stored_certification_reads_back_and_replays(figures, scheme):
    decisions = {
        "excluded": [Exclusion("L1")],
        "corrections": [Correction("y", 0.1)],
        "accepted": ["inconsistent"],
    }
    result = certify(entries(figures, offset=10**20), scheme, certifying_lab="L0", **decisions)
    stored = from_json(Certification, to_json(result, exact=True))
    assert stored == result == recompute(stored.inputs)


def by_standard(samples, scale=1, offset=0):
    observations = [
        Observation(str(label), value * scale + offset)
        for label, values in enumerate(samples)
        for value in values
    ]
    return certify_by_standard(observations, theta=0.2 * float(abs(scale)))


@examples
@given(SAMPLES, CHANGES)
def test_rmg_53_scales_shifts_and_ignores_order(samples, change):
    scale, offset = change
    plain, moved = by_standard(samples), by_standard([values[::-1] for values in samples[::-1]], *change)
    assert [moved.error / float(abs(scale)), moved.sigma_h / float(abs(scale))] == pytest.approx(
        [plain.error, plain.sigma_h]
    )
    assert moved.statement.value == plain.statement.value * scale + offset
    stored = from_json(StandardCertification, to_json(moved, exact=True))
    assert stored == moved == recompute_by_standard(stored.inputs)
