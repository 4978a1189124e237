"""What a release stored, every later one must restore, verify, replay and print."""

import json
from datetime import date
from pathlib import Path

import pytest
import sqlalchemy as sa

from db.accounts import authenticate
from db.certificates import certificate_of, document_of, trace, verification
from db.ledger import Warehouse
from db.schema.studies import certificate, material_certificate
from db.studies import assess, require_study
from db.uncertainty import find_signing
from db.upkeep import restore, verify
from jobs.reports.budgets import budget_report
from labledger.documents import certificate_pdf
from labledger.documents.certificate_files import certificate_file
from labledger.serialisation import plain
from labledger.studies import read_certificate
from labledger.studies.material_certificate import read_material_certificate
from tests.db.saved.make import PASSWORD
from tests.imported import column
from tests.labledger.documents.examples import missing

# Unrounded, single is √(0.220325² + (1.96 · 0.025249)²) = 0.2258, pooled 0.127920 and standard 0.066432.
STATED = {
    "single": "10.10 ± 0.23",
    "confirmed": "10.00 ± 0.10",
    "pooled": "10.03 ± 0.13",
    "standard": "5.025 ± 0.067",
}


def lost(stored, read, path=""):
    """A field that was renamed would otherwise take its default, without a word."""
    if isinstance(stored, dict) and isinstance(read, dict):
        return [key for name in stored for key in lost(stored[name], read.get(name, ...), f"{path}.{name}")]
    if isinstance(stored, list) and isinstance(read, list):
        return [key for pair in zip(stored, read, strict=True) for key in lost(*pair, path)]
    return [] if stored == read else [path]


@pytest.mark.parametrize("name", ["1.0.backup", "1.1.backup"])
def test_a_saved_backup_restores_and_its_certificates_replay_and_print(name, location):
    restore(Path(__file__).parent / name, location)
    with Warehouse.open(location) as opened:
        admin = opened.acting_as(authenticate(opened, "admin", PASSWORD))
        assert verify(admin).problems == ()
        with admin.read() as connection:
            for document in connection.scalars(sa.select(certificate.c.document)):
                assert lost(json.loads(document), plain(read_certificate(document), exact=True)) == []
            for study, stated in STATED.items():
                number = f"SIMULATED-{study}"
                found = verification.verify(connection, number)
                assert (found.intact, found.differences, found.inputs_changed) == (True, (), False)
                assert not missing(certificate_pdf(certificate_of(connection, number)), number, stated)
                # Its decisions still hold for the data that the experts saw.
                again = assess(connection, require_study(connection, study), admin.calendar.today())
                assert again.evaluation.status == "ready"
            assert [one.value for one in trace(connection, "SIMULATED-single") if not one.file] == ["10.3"]


def test_the_material_certificates_incident_and_signed_budget_of_1_1_come_back(location):
    restore(Path(__file__).parent / "1.1.backup", location)
    with Warehouse.open(location) as opened:
        admin = opened.acting_as(authenticate(opened, "admin", PASSWORD))
        assert "a simulated cause" in column(admin, "cause", "incidents")
        with admin.read() as connection:
            for document in connection.scalars(sa.select(material_certificate.c.document)):
                assert (
                    lost(json.loads(document), plain(read_material_certificate(document), exact=True)) == []
                )
            for number, state in (("SIMULATED-M1", "superseded"), ("SIMULATED-M2", "in_force")):
                found = verification.verify(connection, number, today=date(2027, 12, 31))
                assert (found.state, found.intact, found.differences) == (state, True, ())
                assert not found.inputs_changed
                # `tests.producers.expected` gives U = 2.1199 · 0.17143 for Cd, and 3 · 4.8533 for Pb.
                pdf = certificate_file(document_of(connection, number), "pdf")
                assert not missing(pdf, number, "12.02", "0.37", "2.12", "340", "15")
            assert find_signing(connection, 1).amended == 0
            assert not missing(budget_report(connection, 1), "QM", "Lab A")
