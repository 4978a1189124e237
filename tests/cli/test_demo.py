"""The demonstration: its published figures, its planted stories, and the views over it."""

from datetime import date, timedelta
from pathlib import Path

import sqlalchemy as sa

from db.ledger import Warehouse
from jobs import demonstration
from labledger.validation import PublishedTable
from tests.imported import csv_text
from tests.labledger.documents.examples import missing
from tests.studies import annex_b

OWN = "lab,method,material,analyte,value,date\nOurs,ICP,RM-1,Cu,5.1,2025-01-02\n"


def alerts_of(alerts, lab, analyte):
    return [a for a in alerts if (a["lab"], a["analyte"]) == (f"Simulated lab {lab}", analyte)]


def test_the_demo_finds_every_planted_story_and_names_its_cause(cli, location):
    shown = cli("demo", "--no-serve", "--db", location, "--json").json
    studies = {study["study"]: study for study in shown["studies"]}
    assert studies["Uranium in U3O8, pooled"]["statement"] == {"value": "84.782", "error": "0.015"}
    assert studies["Uranium in U3O8, confirmed"]["statement"] == {"value": "84.784", "error": "0.016"}
    failed = studies["Simulated copper in tailings"]
    assert (failed["status"], failed["outcome"]) == ("review", "not_confirmed")

    exceeded = {(row["lab"], row["analyte"]) for row in shown["precision"] if row["verdict"] == "exceeded"}
    assert exceeded == {("Simulated lab C", "Cu"), ("Simulated lab E", "Zn")}
    alerts = shown["alerts"]
    assert any("instrument ICP-OES C2" in alert["message"] for alert in alerts_of(alerts, "C", "Cu"))
    assert any("OP-E3" in alert["message"] for alert in alerts_of(alerts, "E", "Zn"))
    for lab, analyte, began in (("C", "Cu", 75), ("E", "Zn", 300)):
        told = alerts_of(alerts, lab, analyte)
        assert sorted(alert["rule"] for alert in told) == ["control_rule", "precision_exceeded"]
        assert all(
            began - 30 <= (date.today() - date.fromisoformat(it["since"])).days <= began for it in told
        )
    assert [alert["study"] for alert in alerts if alert["study"]] == [failed["study"]]
    (lapsed,) = alerts_of(alerts, "G", "Pb")
    assert (lapsed["rule"], lapsed["since"]) == ("attestation_lapsed", str(date.today() - timedelta(39)))
    assert [alert["rule"] for alert in alerts_of(alerts, "F", "Pb")] == ["controls_overdue"]
    assert [alert["rule"] for alert in alerts_of(alerts, "H", "Zn")] == ["attestation_expiring"]
    assert alerts_of(alerts, "B", "Cu") == []

    (bad_run,) = (one for one in shown["incidents"] if one["lab"] == "Simulated lab I")
    day = date.today() - timedelta(2)
    assert bad_run["summary"].startswith("All 40 analytes: 12 % (")
    assert bad_run["summary"].endswith(f"high in the run of {day}.")
    assert (bad_run["severity"], len(bad_run["alerts"]) >= 40) == ("critical", True)

    (carbon,) = cli("show", "precision", "--analyte", "C", "--window", "all", "--json").json
    assert (round(carbon["s_i"], 5), carbon["conditions"]) == (0.01607, "TO")
    for printed in PublishedTable.VANADIUM_D5.rows():
        study = cli("study", "show", f"Vanadium in steel, level {printed['level']}", "--json").json
        assert f"{study['calculation']['reproducibility']['value']:.6f}" == printed["reproducibility"]
    assert cli("verify").code == 0
    check_the_views(cli, location)


def text(cell):
    """SQLite has no booleans and no dates."""
    return str(int(cell) if isinstance(cell, bool) else cell)


def check_the_views(cli, location):
    """Each documented view says what the matching listing says."""
    compared = {
        "results": "lab method material analyte date value unit censored operator",
        "attestations": "lab method analyte valid_from valid_to intermediate_sd",
        "precision": "lab method material analyte n s_r s_i conditions df attested verdict",
        "studies": "study scheme status outcome value error",
        "certificates": "number study valid_from valid_to",
        "alerts": "id lab method material analyte rule since state",
    }
    assert cli("result", "withdraw", 1, "--reason", "spilt").code == 0
    assert cli("run").code == 0
    with Warehouse.open(location) as warehouse, warehouse.read() as connection:
        for name, keys in compared.items():
            listed = cli("show", name, "--json").json
            viewed = connection.execute(sa.text(f"SELECT * FROM v_{name}")).mappings().all()
            sides = [
                sorted([text(row[key]) for key in keys.split()] for row in rows) for rows in (listed, viewed)
            ]
            assert sides[0] == sides[1] != []


def test_the_demo_never_touches_a_warehouse_of_the_users(cli, monkeypatch):
    """With annex B alone for its data, as it is built three times."""
    small = {name: csv_text(rows).encode() for name, rows in annex_b().items()}
    monkeypatch.setattr(demonstration, "demonstration_files", lambda _today: small)
    monkeypatch.setattr(demonstration, "CERTIFIED_STUDY", "pooled")
    monkeypatch.setattr(demonstration, "sign_last_budget", lambda *_given: None)
    for name in ("vanadium_studies", "vanadium_exclusions"):
        monkeypatch.setattr(demonstration, name, list)
    Path("own.csv").write_text(OWN)
    assert cli("import", "own.csv").code == 0
    before = Path("labledger.db").read_bytes()
    monkeypatch.setenv("LABLEDGER_DB", "labledger.db")
    assert cli("demo", "--no-serve", "--db", "labledger.db").code == 2
    built = cli("demo", "--no-serve", "--lang", "ru")
    assert "84,782 ± 0,015 %" in built.out
    assert Path("labledger.db").read_bytes() == before

    cli("certificate", "show", "SIMULATED-1", "--out", "demo.pdf", "--db", "labledger-demo.db")
    assert not missing(Path("demo.pdf").read_bytes(), "A demonstration")

    count = len(cli("show", "results", "--db", "labledger-demo.db", "--json").json)
    assert cli("demo", "--no-serve").code == 0
    assert cli("import", "own.csv", "--db", "labledger-demo.db").code == 0
    assert "it is kept" in cli("demo", "--no-serve").err
    assert len(cli("show", "results", "--db", "labledger-demo.db", "--json").json) == count + 1
