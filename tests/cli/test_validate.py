import json
import re
from pathlib import Path

import scipy

from labledger import __version__
from labledger.validation import PublishedTable
from labledger.validation.examples import nist


def test_every_example_agrees_and_the_misprints_are_named(cli):
    found = cli("validate", "--json").json
    examples = {example["code"]: example for example in found["examples"]}
    assert found["valid"]
    assert {example["status"] for example in examples.values()} == {"passed"}
    assert [len(examples[code]["comparisons"]) for code in ("d5", "designs", "nist")] == [24, 68, 22]
    compared = [comparison for example in examples.values() for comparison in example["comparisons"]]
    nordtest = ["6.40", "10.4", "3.76", "4.12", "4.1", "7.22", "1.67"]
    assert [c["expected"] for c in compared if c["misprint"]] == ["0.0028", "2.834", "0.14", *nordtest]
    assert (examples["annex-b1"]["origin"], examples["pooled"]["origin"]) == ("printed", "worked")
    assert not list(Path().iterdir())


def test_the_report_is_one_file_in_the_language_asked_for(cli):
    outcome = cli("validate", "--lang", "ru")
    (report,) = Path().glob("validation-*.html")
    page = report.read_text(encoding="utf-8")
    assert outcome.code == 0
    assert "Валидация пройдена" in outcome.out
    for text in (
        "Валидация пройдена",
        "<td>84,782</td>",
        "0,0028; верно 0,0068",
        __version__,
        scipy.__version__,
    ):
        assert text in page
    assert not re.search(r"src=|href=|url\(|<script", page)


def test_a_wrong_constant_in_the_product_fails_the_validation(cli, monkeypatch):
    monkeypatch.setattr("labledger.precision.critical.fisher", lambda *_arguments: 9.0)
    outcome = cli("validate", "--out", "report.html", "--json")
    found = json.loads(outcome.out)
    assert (outcome.code, found["valid"]) == (1, False)
    assert "critical-values" in [
        example["code"] for example in found["examples"] if example["status"] == "failed"
    ]
    assert "Validation FAILED" in outcome.err
    assert "DOES NOT AGREE" in Path("report.html").read_text(encoding="utf-8")


def test_a_calculation_that_breaks_is_a_failure_with_its_cause(cli, monkeypatch):
    monkeypatch.setattr(PublishedTable, "path", Path("<lost>.csv"))
    monkeypatch.setattr(nist, "FOLDER", Path("absent"))
    outcome = cli("validate", "--out", "report.html")
    assert outcome.code == 1
    assert "The calculation failed" in outcome.out
    assert "<lost>" not in Path("report.html").read_text(encoding="utf-8")


def test_missing_nist_sets_are_reported_as_not_checked(cli, monkeypatch):
    monkeypatch.setattr(nist, "FOLDER", Path("absent"))
    outcome = cli("validate")
    assert outcome.code == 0
    assert "Examples not checked: 1." in outcome.out


def test_html_is_never_written_under_another_suffix(cli):
    assert cli("validate", "--out", "report.pdf").code == 2
    assert not Path("report.pdf").exists()
