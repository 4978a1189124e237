import json
import re
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

import pytest

from db.certificates import certificate_of, issue, list_certificates, trace, verify, withdraw
from db.imports import amend_result
from db.names import rename
from db.schema.characteristics import reference_value
from db.schema.columns import current
from db.storage import engines
from db.studies import amend_study
from labledger.errors import InputError, LabledgerError
from labledger.findings import Status
from labledger.studies import read_certificate, replay
from tests.imported import load_rows
from tests.studies import (
    attest,
    codes,
    define,
    evaluation,
    figures,
    ready_study,
    result,
    result_id,
    run_job,
    stored,
)

KEPT = Path(__file__).parent / "certificate-format-1.json"


def verified(warehouse, number, **options):
    with warehouse.read() as connection:
        return verify(connection, number, **options)


def references(warehouse):
    with warehouse.read() as connection:
        rows = connection.execute(reference_value.select().where(current(reference_value)))
        return [(row.written_value, row.written_error) for row in rows]


def test_issuing_evaluates_afresh_and_stores_nothing_if_it_fails(warehouse):
    def full_disk(_certificate):
        raise OSError("no space left")

    ready_study(warehouse)
    run_job(warehouse)
    seen = evaluation(warehouse).basis
    with pytest.raises(OSError, match="no space"):
        issue(warehouse, "S", deliver=full_disk)
    figures(warehouse, None, None, None, (10.9, 0.25))
    assert stored(warehouse).status is Status.READY
    with pytest.raises(InputError, match=r"only from “ready”.*\nDelta .* is dropped"):
        issue(warehouse, "S")
    with pytest.raises(InputError, match="changed since you looked"):
        issue(warehouse, "S", seen=seen)
    with warehouse.read() as connection:
        assert list_certificates(connection) == []
    assert references(warehouse) == []


def test_a_certificate_outlives_its_inputs_and_is_then_superseded_and_withdrawn(warehouse):
    ready_study(warehouse)
    first = issue(warehouse, "S", today=date(2025, 1, 15))
    assert (first.number, first.valid_to) == ("2025-0001", date(2030, 1, 14))
    assert references(warehouse) == [("10.03", "0.13")]
    rename(warehouse, "lab", "Alpha", "Aleph", reason="renamed")
    assert not verified(warehouse, first.number).inputs_changed

    amend_result(warehouse, result_id(warehouse, "Beta"), {"value": "10.2"}, reason="misread")
    run_job(warehouse)
    found, listed = verified(warehouse, first.number), stored(warehouse)
    assert (found.intact, found.replays, found.inputs_changed) == (True, True, True)
    assert (listed.status, listed.value) == (Status.CERTIFIED, pytest.approx(10.031818, abs=5e-7))
    assert "inputs_changed" in codes(listed)
    with warehouse.read() as connection:
        assert certificate_of(connection, first.number) == first
        (beta,) = trace(connection, first.number, lab="beta")
    assert (beta.value, beta.file, beta.row, beta.current) == ("10.1", "figures.csv", 3, False)

    with pytest.raises(InputError, match="supersede it with a reason"):
        issue(warehouse, "S")
    second = issue(warehouse, "S", supersede_reason="a result was misread", number="CRM 7/2")
    ended = verified(warehouse, first.number)
    assert (ended.valid, ended.state, ended.successor) == (False, "superseded", "CRM 7/2")
    assert "inputs_changed" not in codes(stored(warehouse))
    # F is now 2.707, so Δ_E = 1.96 √(2.707 / (2 · 234.76)) = 0.149 is the larger.
    assert references(warehouse) == [("10.03", "0.13"), ("10.07", "0.15")]

    withdraw(warehouse, second.number, reason="the lot is used up")
    assert (stored(warehouse).status, stored(warehouse).stale) == ("ready", False)
    assert references(warehouse) == [("10.03", "0.13")]
    with pytest.raises(InputError, match="is taken"):
        issue(warehouse, "S", number="crm 7/2")


def test_changed_inputs_cannot_be_overlooked(cli, warehouse):
    ready_study(warehouse)
    number = issue(warehouse, "S").number
    assert cli("certificate", "verify", number).err == ""
    assert cli("export", "certificates", "list.csv").code == 0
    amend_result(warehouse, result_id(warehouse, "Beta"), {"value": "10.2"}, reason="misread")
    checked = cli("certificate", "verify", number, "--json")
    assert (checked.json["valid"], checked.json["present"]) == (True, {"value": "10.07", "error": "0.15"})
    readable = cli("certificate", "verify", number).out
    assert "10.07 ± 0.15 mg/kg" in readable
    for text in (checked.err, readable.splitlines()[0], cli("certificate", "show", number).err):
        assert "inputs have CHANGED" in text
    run_job(warehouse)
    assert [cli("export", "certificates", f"list.{kind}").code for kind in ("csv", "xlsx")] == [0, 0]
    assert re.search("10.03,0.13,.*since amended", Path("list.csv").read_text(encoding="utf-8"))


def test_changed_settings_and_attestations_are_changed_inputs(warehouse):
    ready_study(warehouse)
    number = issue(warehouse, "S").number
    amend_study(warehouse, "S", {"sigma_h": 0.05}, reason="homogeneity was measured")
    assert verified(warehouse, number).inputs_changed
    amend_study(warehouse, "S", {"sigma_h": None}, reason="it was another lot's")
    assert not verified(warehouse, number).inputs_changed
    attested = {"lab": "Beta", "method": "ICP", "analyte": "Cu", "valid_from": "2020-01-01", "unit": "mg/kg"}
    load_rows(warehouse, [attested | {"theta": 0.1, "valid_to": "2021-01-01"}], amend=True, reason="revoked")
    assert verified(warehouse, number).inputs_changed


def test_later_control_results_and_time_flag_a_certificate(warehouse):
    define(warehouse, "pooled")
    attest(warehouse, intermediate_sd=0.05)
    figures(warehouse, (10.0, 0.2), (10.1, 0.2))
    issued = issue(warehouse, "S", valid_from=date(2024, 4, 1), valid_to=date.today() + timedelta(days=100))
    run_job(warehouse)
    assert verified(warehouse, issued.number).flags == ()

    noisy = [
        result("Beta", 5.01 + n % 2, material="QC", study="", date=f"2024-02-{n:02}") for n in range(1, 21)
    ]
    rising = [
        result("Gamma", 10.3 + n / 20 + n % 2 / 50, study="", date=f"2025-{n:02}-01") for n in range(1, 13)
    ]
    load_rows(warehouse, noisy + rising)
    run_job(warehouse)
    assert {"precision_exceeded", "later_results_disagree", "later_results_drift"} <= codes(stored(warehouse))
    assert "expiring" not in codes(stored(warehouse))
    for days, code in ((0, "expiring"), (1, "expired")):
        day = issued.valid_to + timedelta(days=days)
        run_job(warehouse, as_of=day)
        assert code in codes(stored(warehouse))
        assert verified(warehouse, issued.number, today=day).valid is (code == "expiring")


def test_a_certificate_altered_in_the_database_is_not_valid(warehouse):
    ready_study(warehouse)
    number = issue(warehouse, "S").number
    guard = {"sqlite": "certificate_no_update", "postgresql": "certificate_append_only ON certificate"}
    with engines.exclusive(warehouse.engine) as connection:
        connection.exec_driver_sql(f"DROP TRIGGER {guard[connection.dialect.name]}")
        connection.exec_driver_sql("UPDATE certificate SET value = '10.04'")
    found = verified(warehouse, number)
    assert (found.valid, found.intact, found.replays) == (False, False, True)


def test_an_imported_reference_value_is_never_displaced(warehouse):
    ready_study(warehouse)
    load_rows(
        warehouse, [{"material": "RM", "analyte": "Cu", "value": "10.5", "error": "0.4", "unit": "mg/kg"}]
    )
    withdraw(warehouse, issue(warehouse, "S").number, reason="issued in error")
    assert references(warehouse) == [("10.5", "0.4")]


def test_a_certificate_saved_in_format_1_still_reads_and_replays():
    kept = read_certificate(KEPT.read_text(encoding="utf-8"))
    assert (kept.statement.text(), replay(kept)) == ("10.03 ± 0.13", ())
    misprinted = replace(kept, statement=replace(kept.statement, value=Decimal("10.04")))
    assert replay(misprinted) == ("statement",)
    document = json.loads(KEPT.read_text(encoding="utf-8"))
    document["evaluation"]["inputs"]["results"][0]["value"] = "10.02"
    assert "value" in replay(read_certificate(json.dumps(document)))
    with pytest.raises(LabledgerError, match="newer labledger"):
        read_certificate(json.dumps(document | {"format": 2}))


def test_a_withdrawn_value_stays_the_reference_of_past_days_until_it_is_withdrawn_too(cli, warehouse):
    ready_study(warehouse)
    number = issue(warehouse, "S", valid_from=date(2024, 4, 1)).number
    withdraw(warehouse, number, reason="the lot is used up", today=date(2025, 2, 1))
    (row,) = cli("show", "references", "--json").json
    assert (row["valid_from"], row["valid_to"]) == ("2024-04-01", "2025-01-31")
    assert cli("result", "withdraw", row["id"], "--kind", "references", "--reason", "wrong").code == 0
    assert references(warehouse) == []
