"""`labledger report`, on both databases."""

from datetime import date
from pathlib import Path

from jobs.reports import calculation_report, certificate_report, programme_report
from tests.imported import AMEND, as_analyst, load, results, table
from tests.labledger.documents.examples import missing, pages

STUDY = table("study,material,analyte,scheme,unit,confidential", "S-1,RM-1,Cu,pooled,mg/kg,yes")
ATTESTED = table(
    "lab,method,analyte,valid_from,unit,repeatability_sd,intermediate_sd,reproducibility_sd",
    *(f"{lab},ICP,Cu,2020-01-01,mg/kg,0.1,0.1,0.5" for lab in ("Alpha", "Bravo")),
)
PERIOD = ("--from", "2025-03-01", "--to", "2025-03-31")


def entry(lab, value):
    return results("value,error", f"{value},0.2", lab=lab, study="S-1", date="2025-03-03", name=f"{lab}.csv")


def written(cli, *arguments):
    assert cli("report", *arguments, "--out", "report.pdf", "--json").json == {"file": "report.pdf"}
    return Path("report.pdf").read_bytes()


def test_a_report_follows_the_data_and_a_certificates_does_not(cli, warehouse):
    load(warehouse, STUDY, ATTESTED, entry("Alpha", "10.0"), entry("Bravo", "10.1"))
    assert not missing(written(cli, "calculation", "S-1"), "Calculated value (10.05 ± 0.15)", "Bravo.csv")
    assert cli("certificate", "issue", "S-1", "--number", "C-7").code == 0
    assert not missing(
        written(cli, "calculation", "S-1"), "Certified value (10.05 ± 0.15)", "Certificate C-7"
    )

    load(warehouse, entry("Bravo", "10.2"), **AMEND)
    present = written(cli, "calculation", "S-1")
    assert not missing(
        present, "Calculated value (10.10 ±", "changed since certificate C-7 stated 10.05 ± 0.15"
    )
    frozen = written(cli, "calculation", "--certificate", "C-7")
    assert not missing(frozen, "Certified value (10.05 ± 0.15)", "amended")


def test_an_analyst_sees_other_laboratories_only_as_codes(cli, warehouse):
    load(warehouse, STUDY, ATTESTED, entry("Alpha", "10.0"), entry("Bravo", "10.1"))
    asked = [(calculation_report, "S-1"), (programme_report, "S-1"), (certificate_report, "C-7")]
    assert cli("certificate", "issue", "S-1", "--number", "C-7").code == 0
    load(warehouse, entry("Bravo", "10.2"), **AMEND)
    with as_analyst(warehouse, "Alpha").read() as connection:
        for make, name in asked:
            assert missing(make(connection, name, today=date.today()), "Alpha", "L-", "Bravo") == ["Bravo"]


def test_a_period_is_computed_from_its_own_results_with_no_job(cli, warehouse):
    march = [f"2025-03-{day:02},{10.5 + 0.3 * (day % 3 - 1):.1f}" for day in range(3, 12)]
    reference = table("material,analyte,value,error,unit", "RM-1,Cu,10,0.02,mg/kg")
    load(
        warehouse,
        ATTESTED,
        reference,
        results("date,value", *march, "2025-04-01,99", "2025-03-20,<1", lab="Alpha"),
    )
    # Deviations of −0.3, 0 and 0.3, three times each: s = √(0.54 / 8) = 0.26; the bias is 0.5, so z = 1.
    precision = written(cli, "precision", "alpha", *PERIOD)
    assert not missing(
        precision,
        "Alpha 2025-03-01 – 2025-03-31",
        "0 of 1",
        "2025-03 9 1 0.10 0.26 0.10 8.0 exceeded",
        "What changed: time.",
    )
    daily = written(cli, "precision", "alpha", "--from", "2025-03-01", "--to", "2025-03-15")
    assert not missing(daily, "Mean interval between measurements, in days: 1.")
    performance = written(cli, "performance", "Alpha", *PERIOD, "--lang", "ru")
    assert not missing(performance, "01.03.2025 – 31.03.2025", "03.2025 9 1 0,50 0,20 да 1,00")
    assert not missing(written(cli, "performance", "Bravo", *PERIOD), "has no control results")


def test_a_refusal_leaves_the_earlier_file_as_it_was(cli, warehouse):
    load(warehouse, STUDY, ATTESTED)
    earlier = written(cli, "programme", "S-1")
    assert "Testprogramme" in pages(earlier)[0]
    for arguments, cause in [
        (("calculation", "S-2"), "S-2"),
        (("calculation",), "either a study or --certificate"),
        (("calculation", "--certificate", "C-9"), "C-9"),
        (("precision", "Nobody"), "Nobody"),
        (("precision", "Alpha"), "nothing to report"),
        (("performance", "Alpha", "--from", "2025-02-01", "--to", "2025-01-01"), "cannot begin"),
        (("programme", "S-1", "--out", "report.docx"), ".pdf"),
        (("programme", "S-1", "--out", "absent/report.pdf"), "cannot be written"),
    ]:
        refused = cli("report", arguments[0], "--out", "report.pdf", *arguments[1:])
        assert (refused.code, cause in refused.err) == (2, True), refused.err
    assert Path("report.pdf").read_bytes() == earlier
    assert not list(Path().glob(".labledger-*"))
