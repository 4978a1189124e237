"""One certificate for a campaign: issued, versioned, checked and written as a whole."""

import io
import json
from datetime import date
from pathlib import Path
from xml.etree import ElementTree

import pytest
import sqlalchemy as sa
from PIL import Image

from db.certificates import document_of, issue, issue_material, list_certificates, trace, verify, withdraw
from db.imports import amend_result
from db.ledger import Role, Warehouse
from db.studies import campaign_lines, campaign_texts, copy_campaign, set_lines, set_logo, set_texts
from db.upkeep.verification import altered_records
from jobs.reports import certificate_report
from labledger.demonstration.material import TEXTS
from labledger.documents.certificate_files import certificate_file
from labledger.documents.drmd import dsi_unit
from labledger.errors import AccessError, InputError, LabledgerError
from labledger.studies.material_certificate import typed_line
from labledger.translations import use_language
from tests.campaigns import CAMPAIGN, LEVELS, MATERIAL, ready, reported, statuses, view
from tests.db.studies.test_study_access import PASSWORD, accounts
from tests.imported import column, csv_text
from tests.labledger.documents.examples import missing, overflow, pages

SIGNED = {"signers": ["EX-1, director"]}
OTHERS = [typed_line("As", "indicative", "12,0", "mg/kg", {}), typed_line("Bi", "limit", "<0.5", "г/т", {})]


def picture():
    stream = io.BytesIO()
    Image.new("RGB", (120, 40), "teal").save(stream, "PNG")
    return stream.getvalue()


def prepared(warehouse):
    ready(warehouse)
    set_texts(warehouse, CAMPAIGN, TEXTS)
    set_lines(warehouse, CAMPAIGN, OTHERS)
    set_logo(warehouse, CAMPAIGN, picture())


def read(warehouse, query, *arguments, **options):
    with warehouse.read() as connection:
        return query(connection, *arguments, **options)


@pytest.fixture(scope="module")
def issued(tmp_path_factory):
    with Warehouse.open(tmp_path_factory.mktemp("issued") / "issued.db", create=True) as warehouse:
        prepared(warehouse)
        return issue_material(warehouse, CAMPAIGN, number="N-1", **SIGNED)


def test_a_whole_is_frozen_flagged_superseded_and_withdrawn_together(warehouse):
    prepared(warehouse)
    first = issue_material(warehouse, CAMPAIGN, number="N-1", **SIGNED)
    assert read(warehouse, document_of, "N-1/Cu") == first
    assert set(statuses(warehouse).values()) == {"certified"}
    references = dict(
        zip(*(column(warehouse, key, "references") for key in ("analyte", "value")), strict=True)
    )
    assert references == pytest.approx(LEVELS)
    assert len(read(warehouse, trace, "N-1")) == 450
    assert read(warehouse, verify, "N-1").valid

    amend_result(warehouse, column(warehouse, "id", analyte="Sn")[0], {"value": "0.2"}, reason="misread")
    checked = read(warehouse, verify, "N-1")
    assert (checked.valid, checked.inputs_changed, [one[:2] for one in checked.to_review]) == (
        True,
        True,
        ["Sn"],
    )

    with pytest.raises(InputError, match="only as a whole"):
        withdraw(warehouse, "N-1/Cu", reason="one value")
    with pytest.raises(InputError, match="only as a whole"):
        issue(warehouse, first.parts[0].definition.study, supersede_reason="one value")
    with pytest.raises(InputError, match="has the certificate N-1"):
        issue_material(warehouse, CAMPAIGN, **SIGNED)
    set_lines(warehouse, CAMPAIGN, [typed_line("Sn", "indicative", "0.20", None, {})])
    second = issue_material(warehouse, CAMPAIGN, number="N-2", supersede_reason="tin in doubt", **SIGNED)
    assert [(one.number, one.reason) for one in second.history] == [("N-1", None), ("N-2", "tin in doubt")]
    assert {(one.number, one.state, one.successor) for one in read(warehouse, list_certificates)} == {
        ("N-1", "superseded", "N-2"),
        ("N-2", "in_force", None),
    }
    assert "Sn" not in column(warehouse, "analyte", "references")
    assert read(warehouse, verify, "N-1").intact

    withdraw(warehouse, "N-2", reason="moisture")
    assert set(statuses(warehouse).values()) == {"ready"}
    assert read(warehouse, verify, "N-2").state == "withdrawn"
    assert read(warehouse, lambda connection: list(altered_records(connection))) == []


def test_what_stands_in_the_way_is_named_and_nothing_is_stored(local):
    reported(local)
    with pytest.raises(InputError, match=r"^Cu: .*review"):
        issue_material(local, CAMPAIGN, **SIGNED)
    set_lines(local, CAMPAIGN, [typed_line("Cu", "omitted", None, None, {})])
    set_texts(local, CAMPAIGN, {"en": TEXTS["en"] | {"storage": " "}})
    with pytest.raises(InputError, match=r"without:\nStorage conditions \(storage\)\nSigner"):
        issue_material(local, CAMPAIGN)
    draft = certificate_file(issue_material(local, CAMPAIGN, draft=True), "pdf")
    assert {"DRAFT" in page for page in pages(draft)} == {True}
    assert missing(draft, "Storage conditions (storage)", "copper") == ["copper"]
    with pytest.raises(InputError, match="PNG or JPEG"):
        set_logo(local, CAMPAIGN, picture()[:60])
    assert read(local, list_certificates) == []


def test_a_draft_shows_and_marks_a_value_that_is_in_review(local):
    reported(local)
    draft = issue_material(local, CAMPAIGN, draft=True)
    assert [one.analyte for one in draft.values if one.in_review] == ["Cu"]
    notice = "yet to decide on these values: Cu."
    assert not missing(certificate_file(draft, "pdf"), notice, "1.96 0.95 not final")
    assert notice.encode() in certificate_file(draft, "xml")


def test_the_remarks_are_for_users_and_the_report_has_the_working_notes(local):
    prepared(local)
    pdf = certificate_file(issue_material(local, CAMPAIGN, number="N-1", **SIGNED), "pdf")
    assert missing(pdf, "Cu. Not every participant's result was used", "•••") == ["•••"]
    report = read(local, certificate_report, "N-1/Cu", today=date.today())
    assert not missing(report, "The expert group excluded the results of Lab E")


def test_a_hand_in_one_analyte_bars_the_issue_of_all(local, quick_passwords):
    prepared(local)
    _admin, expert = accounts(local, expert=Role.EXPERT)
    amend_result(expert, column(expert, "id", analyte="Ni")[0], {"value": "0.1"}, reason="misread")
    with pytest.raises(AccessError, match="another expert"):
        issue_material(expert, CAMPAIGN, password=PASSWORD, **SIGNED)


def test_an_altered_whole_is_not_valid_and_is_not_shown(local):
    prepared(local)
    issue_material(local, CAMPAIGN, number="N-1", **SIGNED)
    report = read(local, certificate_report, "N-1", today=date.today())
    assert not missing(report, *(one.summary.study for one in view(local).studies), "N-1/Sn")
    with local.engine.begin() as connection:
        connection.execute(sa.text("DROP TRIGGER material_certificate_no_update"))
        connection.execute(
            sa.text("UPDATE material_certificate SET document = replace(document, '12.0', '21')")
        )
    assert not read(local, verify, "N-1").valid
    with pytest.raises(LabledgerError, match="altered outside"):
        read(local, document_of, "N-1")


def test_the_next_batch_takes_the_texts_but_no_batch_and_no_figure(local):
    prepared(local)
    copy_campaign(local, CAMPAIGN, "Brass 2", "Brass, batch 2")
    assert set(read(local, campaign_texts, "Brass 2")) == set(TEXTS["en"]) - {"batch"}
    assert [one.analyte for one in read(local, campaign_lines, "Brass 2")] == list(LEVELS)


def test_the_papers_are_in_either_language_and_name_no_login_and_no_laboratory(issued):
    pdf, label = (certificate_file(issued, form) for form in ("pdf", "label"))
    assert not missing(
        pdf, "Mass fraction of copper", "< 0.5", "12.0", "EX-1, director", *TEXTS["en"].values()
    )
    assert missing(pdf, "Lab E", issued.issued_by) == ["Lab E", issued.issued_by]
    assert b"Lab E" not in certificate_file(issued, "json")
    assert missing(label, "N-1", "Contains lead", "58.0") == ["58.0"]
    with use_language("ru"):
        pdf = certificate_file(issued, "pdf")
    assert not missing(pdf, "Массовая доля меди", "< 0,5", *TEXTS["ru"].values())
    assert missing(pdf, "Паспорт стандартного образца", "12,0 мг/кг", "mg/kg") == ["mg/kg"]
    assert not overflow(pdf)


def test_the_xml_has_the_stated_figures(issued):
    root = ElementTree.fromstring(certificate_file(issued, "xml"))
    certified, others = root.iterfind(".//{*}properties")
    assert [float(one.text) for one in certified.iterfind(".//{*}real/{*}value")] == list(LEVELS.values())
    errors = [one.text for one in certified.iterfind(".//{*}valueExpandedMU")]
    assert errors == [part.statement.shown()["error"] for part in issued.parts]
    assert (others.get("isCertified"), others.findtext(".//{*}noQuantity/*")) == ("false", "< 0.5 г/т")
    assert root.findtext(".//{*}role") == "director"


def test_the_xml_validates_against_the_schema_of_bam(issued, public_data):
    from lxml import etree

    folder = public_data("drmd")

    class Offline(etree.Resolver):
        def resolve(self, url, _id, context):
            return self.resolve_filename(str(folder / url.rpartition("/")[2]), context)

    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(Offline())
    schema, xml = etree.XMLSchema(etree.parse(folder / "drmd.xsd", parser)), certificate_file(issued, "xml")
    schema.assertValid(etree.fromstring(xml))
    assert not schema.validate(etree.fromstring(xml.replace(b">0.95<", b">95<")))


@pytest.mark.parametrize(
    ("unit", "written"),
    [
        ("%", r"\percent"),
        ("mg/kg", r"\milli\gram\kilogram\tothe{-1}"),
        ("г/т", r"\gram\tonne\tothe{-1}"),
        ("мг/дм³", r"\milli\gram\deci\metre\tothe{-3}"),
        ("mmol/L", r"\milli\mole\litre\tothe{-1}"),
        ("NTU", "|NTU"),
    ],
)
def test_units_in_the_notation_of_d_si(unit, written):
    assert dsi_unit(unit) == written


def test_by_command_from_a_file_of_materials(cli, tmp_path):
    with Warehouse.open(tmp_path / "own.db", create=True) as warehouse:
        ready(warehouse)

    def run(*arguments):
        return cli("--db", tmp_path / "own.db", *arguments, "--json").json

    rows = [{"material": MATERIAL, "batch": "1"} | texts for texts in TEXTS.values()]
    Path("materials.csv").write_text(csv_text(rows), encoding="utf-8")
    assert [run("import", "materials.csv")[key] for key in ("added", "unchanged")] == [2, 2]
    run("certificate", "value", CAMPAIGN, "Bi", "limit", "0.5", "--unit", "mg/kg")
    command = ("certificate", "issue", CAMPAIGN, "--signer", "EX-1, director", "--out", "c.json")
    assert run(*command, "--draft")["number"] is None
    number = run(*command, "--out", "c.xml", "--label", "label.pdf")["number"]
    assert json.loads(Path("c.json").read_bytes())["texts"]["storage"]["ru"] == TEXTS["ru"]["storage"]
    values = run("certificate", "show", number)["values"]
    assert {one["analyte"]: float(one["value"]) for one in values[:-1]} == LEVELS
    assert values[-1] == {"analyte": "Bi", "kind": "limit", "value": "<0.5", "error": None, "unit": "mg/kg"}
    assert run("certificate", "verify", number)["valid"]
