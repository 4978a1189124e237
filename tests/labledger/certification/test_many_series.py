"""The test of normality allows for the number of series."""

from scipy import stats

from labledger.certification import Entry, certify
from labledger.findings.rulebook import Rulebook

NORMAL = [round(10 + stats.norm.ppf((place + 0.5) / 15), 4) for place in range(15)]
SKEWED, WILD = ([*NORMAL[:-1], last] for last in (14.8, 25))


def codes(first, scheme="pooled", **options):
    entries = [Entry(f"L{number}", replicates=NORMAL if number else first, theta=5) for number in range(15)]
    return {one.code for one in certify(entries, scheme, **options).findings if one.details.get("p")}


def test_one_of_fifteen_series_that_fails_only_at_five_percent_warns():
    assert 0.05 / 15 < stats.shapiro(SKEWED).pvalue < 0.05
    assert codes(SKEWED) == {"normality_in_doubt"}
    assert codes(WILD) == codes(SKEWED, rules=Rulebook.NORMALITY_OF_MANY - 1) == {"entry_not_normal"}


def test_the_certifying_series_keeps_five_percent():
    assert codes(SKEWED, "confirmed", certifying_lab="L0") == {"certifying_not_normal"}
