"""`calc certify`, `calc standard`, `calc plan` and `calc budget`."""

import re

import pytest

from labledger.validation import PublishedTable
from tests.printed import printed

B1, B2 = PublishedTable.URANIUM_B1.path, PublishedTable.URANIUM_B2.path
REPLICATES = "lab,value,theta\nA,10.1,0.1\nA,10.3,\nA,9.9,\nA,10.0,\nA,10.2,\n"
TWO_SERIES = REPLICATES + "B,10.0,0.2\nB,10.3,\nB,10.1,\n"
TWO_METHODS = "lab,method,value,error,primary\nA,coulometry,10,0.1,yes\nB,ICP,10.4,0.2,\nC,ICP,10.6,0.2,\n"
SAMPLES = "sample,value\n1,5.01\n1,5.03\n2,5.06\n2,5.05\n3,4.98\n3,5.00\n4,5.02\n4,5.05\n"
QUANTITIES = "name,value,theta,unit\nm,10,0.06,g\nV,2,0.016,mL\n"
CANDIDATES = "lab,repeatability_sd,theta,replicates\nA,0.158113883,0.1,5\nB,0.3,0.2,\n"


def test_pooled_has_the_promised_keys(cli):
    answer = cli("calc", "certify", B1, "--scheme", "pooled", "--json").json
    assert (answer["outcome"], answer["excluded"]) == ("consistent", [])
    assert (answer["value"], answer["error"]) == (printed("84.781921"), printed("0.014799"))
    assert answer["statement"] == {"value": "84.782", "error": "0.015"}
    figures = [
        answer["statistics"][key] for key in ("f", "chi2_critical", "error_theoretical", "error_experimental")
    ]
    assert figures == [printed(text) for text in ("0.903", "11.07", "0.015", "0.0063")]
    for name in ("dersimonian_laird", "mandel_paule"):
        assert {"value", "u", "tau"} <= set(answer["cross_checks"][name])
    assert {"code", "severity", "message"} <= set(answer["findings"][0])


def test_confirmed_matches_names_whatever_their_case(cli):
    options = ("--certifying", "LAB1", "--certifying-method", "Precision Gravimetry", "--edition", "ost-2005")
    statistics = cli("calc", "certify", B2, "--scheme", "confirmed", *options, "--json").json["statistics"]
    assert (statistics["confirming_mean"], statistics["confirming_error"]) == (
        printed("84.769613"),
        printed("0.250799"),
    )


def test_an_outlier_is_listed(calc):
    text = "lab,method,value,error\nA,m,10.0,0.2\nB,m,10.1,0.2\nC,m,9.95,0.3\nD,m,10.9,0.25\n"
    assert calc("certify", text, "--scheme", "pooled", "--json").json["excluded"] == [
        {"lab": "D", "method": "m"}
    ]


def test_single_from_replicates_leaves_a_censored_value_out(calc):
    outcome = calc("certify", REPLICATES + "a,<0.5,\n", "--scheme", "single", "--sigma-h", "0,05", "--json")
    assert (outcome.json["value"], outcome.json["error"]) == (10.1, printed("0.241137"))
    assert "left out: 1" in outcome.err


def test_single_needs_only_the_values(calc):
    answer = calc(
        "certify", "value\n10.1\n10.3\n9.9\n10.0\n10.2\n", "--scheme", "single", "--theta", 0.1, "--json"
    ).json
    assert answer["error"] == printed("0.220325")


def test_a_correction_is_offered_and_then_applied(calc):
    assert (
        calc("certify", TWO_METHODS, "--scheme", "pooled", "--json").json["methods"]["offered"]["amount"]
        == -0.5
    )
    answer = calc("certify", TWO_METHODS, "--scheme", "pooled", "--correct", "icp", "-0.5", "--json").json
    assert (answer["value"], answer["status"]) == (10, "ready")


def test_several_analytes_are_never_pooled_together(calc):
    text = "lab,analyte,value,error\nA,Cu,1,0.1\nB,Cu,1,0.1\nC,Zn,5,0.1\n"
    assert "--only analyte=" in calc("certify", text, "--scheme", "pooled").err
    assert calc("certify", text, "--scheme", "pooled", "--only", "analyte=Cu", "--json").json["value"] == 1


def test_standard_has_the_promised_keys(calc):
    answer = calc("standard", SAMPLES, "--theta", 0.04, "--json").json
    assert (answer["value"], answer["error"], answer["sigma_h"]) == (
        5.025,
        printed("0.066432"),
        printed("0.024322"),
    )


def test_a_variant_of_4_1_needs_no_sample_column(calc):
    answer = calc("standard", "value\n4.9\n5\n5.1\n", "--theta", 0.5, "--variant", "limits", "--json").json
    assert (answer["value"], answer["error"]) == (5, 0.5)


def test_standard_without_a_file_plans(cli):
    options = ("calc", "standard", "--theta", 0.06, "--sd", 0.04, "--allowed-error", 0.1)
    answer = cli(*options, "--json").json
    assert (answer["observations"], answer["designs"][0]) == (5, {"observations": 2, "samples": 31})
    assert re.search(r"Observations, J +5", cli(*options).out)


def test_plan(cli, calc):
    assert cli("calc", "plan", B1, "--json").json["advice"] == "confirmed"
    first, second = calc("plan", CANDIDATES, "--json").json["candidates"]
    assert (first["error"], second["replicates"]) == (printed("0.220325"), 15)


def test_plan_converts_units(calc):
    assert calc("plan", "lab,error,unit\nA,0.01,%\nB,200,mg/kg\n", "--json").json["ratio"] == 2


def test_budget_converts_no_unit(calc):
    answer = calc("budget", QUANTITIES.replace("mL", "kg"), "--formula", "m / V", "--json").json
    assert answer["statement"] == {"value": "5.000", "error": "0.055"}


@pytest.mark.parametrize(
    ("name", "text", "options", "stated"),
    [
        ("certify", REPLICATES, "--scheme single", "10.10 ± 0.23"),
        ("certify", TWO_SERIES, "--scheme confirmed --certifying A", "Welch|Уэлч"),
        ("certify", TWO_METHODS, "--scheme pooled --sigma-h 0.01 --allowed-error 1", "-0.5"),
        ("certify", TWO_METHODS, "--scheme confirmed --certifying A", "10.00 ± 0.10"),
        ("standard", SAMPLES, "--theta 0.04 --allowed-error 0.1", "5.025 ± 0.067"),
        ("plan", CANDIDATES, "--allowed-error 0.15", "0.220325"),
        ("budget", QUANTITIES, "--formula m/V", "5.000 ± 0.055"),
    ],
)
def test_the_tables_in_both_languages(calc, name, text, options, stated):
    english, russian = (calc(name, text, *options.split(), "--lang", lang).out for lang in ("en", "ru"))
    assert re.search(stated.replace(".", r"\."), english)
    assert re.search(stated.replace(".", ","), russian)
    assert not re.search("[a-z]{4}", russian.replace("coulometry", ""))


@pytest.mark.parametrize(
    ("name", "text", "options", "message"),
    [
        ("certify", "lab,value,error\nA,1,0.1\n", "--scheme pooled", "at least two entries"),
        ("certify", "lab,value,error\nA,1,0.1\nB,1,0\n", "--scheme pooled", "row 3, column error"),
        ("certify", "lab,value,error\nA,1,0.1\nB,1,\n", "--scheme pooled", "row 3, column error"),
        ("certify", "lab,value,error\nA,1,0.1\na,2,0.1\n", "--scheme pooled", "row 3, column error"),
        ("certify", "lab,value\nA,1\nA,2\n", "--scheme single", "row 2, column theta"),
        ("certify", "lab,value,theta\nA,1,0.1\nA,2,0.2\n", "--scheme single", "another θ in row 2"),
        ("certify", TWO_METHODS, "--scheme confirmed", "--certifying: "),
        ("certify", TWO_METHODS, "--scheme confirmed --certifying Z", "certifying Z"),
        ("certify", TWO_METHODS, "--scheme pooled --correct XRF 1", "no pooled entry"),
        ("certify", TWO_METHODS, "--scheme pooled --sigma-h -1", "σ_h"),
        ("standard", SAMPLES + "4,5\n", "--theta 0.04", "calc homogeneity"),
        ("standard", SAMPLES, "--theta 0.04 --variant one-sample", "needs --sd"),
        ("plan", "lab,theta\nA,0.1\n", "", "row 2: A: Give repeatability_sd"),
        ("plan", "lab,error,replicates\nA,0.1,2.5\n", "", "whole number"),
        ("plan", "lab,error,basis\nA,5,relative\n", "", "row 2, column basis"),
        ("budget", QUANTITIES, "--formula m/v", "uses v"),
        ("budget", QUANTITIES + "m,1,1,g\n", "--formula m", "given twice"),
    ],
)
def test_input_that_gives_no_value_is_exit_2(calc, name, text, options, message):
    outcome = calc(name, text, *options.split(), "--json")
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("certify", "lab,value,error,basis\nA,50,1,absolute\nB,50,1,{}\n", ["--scheme", "pooled"]),
        ("budget", "name,value,theta,basis\nm,50,1,\nV,50,1,{}\n", ["--formula", "m/V"]),
        ("scores", "lab,value,error,basis\nA,50,1,\nB,50,1,{}\n", ["--assigned", "50", "--sigma-pt", "1"]),
    ],
)
def test_a_relative_error_never_passes_for_an_absolute_one(calc, name, text, options):
    for spelling in ("Relative", "отн"):
        refused = calc(name, text.format(spelling), *options)
        assert refused.code == 2
        assert "row 3, column basis" in refused.err
    assert calc(name, text.format("dry matter"), *options).code == 0


PCB_28 = "lab,value,error\nA,34.30,2.0188\nB,32.90,1.3524\nC,34.53,1.6268\nD,32.42,0.5684\n"
PCB_28 += "E,31.90,0.784\nF,35.80,0.7448\n"
DATA_SETS = "lab,value,error\nA,0.9,\nA,1.1,\nB,2,\nC,2.5,0.1\nC,3.5,0.1\n"


def test_consensus_has_the_promised_keys(calc):
    answer = calc("certify", PCB_28, "--scheme", "consensus", "--json").json
    statistics = answer["statistics"]
    assert (answer["error"], answer["statement"]) == (printed("1.61320"), {"value": "33.6", "error": "1.7"})
    assert [statistics[key] for key in ("u_char", "k", "df")] == [
        printed(one) for one in ("0.62756", "2.5706", "5.0")
    ]
    assert answer["cross_checks"]["bayes"]["value"] == printed("33.5897")


def test_the_mean_of_means_takes_replicates_and_bare_means_with_no_theta(calc):
    terms = ("--sigma-h", "0,5", "--df-h", "9", "--u-sts", "0.25", "--fixed-k", "2")
    answer = calc("certify", DATA_SETS, "--scheme", "mean-of-means", *terms, "--json").json
    assert (answer["value"], answer["error"]) == (2, pytest.approx(2 * (1 / 3 + 0.25 + 0.0625) ** 0.5))
    assert answer["cross_checks"]["bayes"]["value"] == pytest.approx(2, abs=0.3)


def test_a_budget_says_what_is_not_assessed_and_a_small_fixed_k_states_what_it_covers(calc):
    usual, fixed = (
        calc("certify", DATA_SETS, "--scheme", "mean-of-means", *more).out
        for more in ((), ("--fixed-k", "2"))
    )
    assert re.search(r"Storage, u_lts +not assessed", usual)
    assert [one.splitlines()[0] for one in (usual, fixed)] == [
        "2.0 ± 2.5  (k = 4.3; P = 0.95)",
        "2.0 ± 1.2  (k = 2; P = 0.82)",  # Student with ν = 2: 2 / √6
    ]


def test_a_censored_data_set_sends_the_mean_of_means_to_review(calc):
    answer = calc("certify", DATA_SETS + "D,<0.5,\n", "--scheme", "mean-of-means", "--json").json
    assert (answer["status"], answer["findings"][0]["code"]) == ("review", "censored_left_out")


def test_a_plan_says_which_scheme_suits_and_why(calc):
    text = "lab,error,primary\nA,0.1,yes\nB,0.11,\nC,0.12,\n"
    attested, estimated = (
        calc("plan", text, *more, "--json").json["suits"] for more in ((), ("--not-attested",))
    )
    assert (attested["scheme"], attested["ground"], estimated["scheme"]) == (
        "confirmed",
        "primary_method",
        "mean-of-means",
    )
    assert "needs none" in estimated["reason"]
