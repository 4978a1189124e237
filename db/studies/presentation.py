"""What the producer enters for a certificate: the material's texts, the logo, and how each value stands."""

import base64
import io
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

import sqlalchemy as sa

from db.ledger import Action, Ledger, Warehouse
from db.names import Names, live_name
from db.schema.dimensions import analyte
from db.schema.studies import campaign, certificate_line, material_text
from db.studies.membership import campaign_studies, require_campaign
from labledger.errors import InputError
from labledger.serialisation import plain
from labledger.studies import Purpose
from labledger.studies.material_certificate import Line, ValueKind
from labledger.studies.typed_values import check_possible
from labledger.translations import LANGUAGES, _

LARGEST_LOGO_KB = 300
_MOST_PIXELS = 16_000_000


def texts_of(connection: sa.Connection, material_id: int) -> dict[str, dict[str, str]]:
    """By name, then by language. After a merge of two materials the newer row holds."""
    texts: dict[str, dict[str, str]] = {}
    rows = connection.execute(material_text.select().filter_by(material_id=material_id).order_by("id"))
    for (name, language), text in {(row.name, row.language): row.text for row in rows}.items():
        if text:
            texts.setdefault(name, {})[language] = text
    return texts


def store_texts(ledger: Ledger, material_id: int, language: str, texts: Mapping[str, str | None]) -> None:
    """A change is a new row, and an empty one takes the text away."""
    stored = texts_of(ledger.connection, material_id)
    for name, text in texts.items():
        if (text := (text or "").strip()) != stored.get(name, {}).get(language, ""):
            ledger.insert(material_text, material_id=material_id, language=language, name=name, text=text)
            ledger.details.setdefault("texts", []).append({"name": name, "language": language, "text": text})


def campaign_texts(connection: sa.Connection, name: str) -> dict[str, dict[str, str]]:
    rows = campaign_studies(connection, require_campaign(connection, name).id)
    return texts_of(connection, rows[0].material_id)


def set_texts(warehouse: Warehouse, name: str, by_language: Mapping[str, Mapping[str, str]]) -> None:
    with warehouse.write(Action.KEEP_RECORDS, name) as ledger:
        rows = campaign_studies(ledger.connection, require_campaign(ledger.connection, name).id)
        for language, texts in by_language.items():
            store_texts(ledger, rows[0].material_id, language, texts)


def set_logo(warehouse: Warehouse, name: str, image: bytes | None) -> None:
    logo = None if image is None else base64.b64encode(_checked(image)).decode()
    with warehouse.write(Action.PLAN_STUDY, name) as ledger:
        ledger.update(campaign, require_campaign(ledger.connection, name).id, logo=logo)
        ledger.details["logo"] = logo is not None


def _checked(image: bytes) -> bytes:
    """A certificate freezes its logo, so one that cannot be drawn must never get in."""
    from PIL import Image

    try:
        if len(image) <= LARGEST_LOGO_KB * 1024:
            with Image.open(io.BytesIO(image), formats=("PNG", "JPEG")) as opened:
                if opened.width * opened.height <= _MOST_PIXELS and opened.load() is not None:
                    return image
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        pass
    raise InputError(_("A logo is a PNG or JPEG picture of at most {size} KB.", size=LARGEST_LOGO_KB))


def lines_by_analyte(connection: sa.Connection, campaign_id: int) -> dict[int, Line]:
    """Each studied analyte in the order of planning, certified unless the producer said otherwise."""
    studied = {
        row.analyte_id: row for row in campaign_studies(connection, campaign_id, Purpose.CHARACTERISATION)
    }
    rows = connection.execute(certificate_line.select().filter_by(campaign_id=campaign_id).order_by("id"))
    said, lines = {row.analyte_id: row for row in rows}, {}
    for analyte_id in dict.fromkeys([*studied, *said]):
        line = Line(str(live_name(connection, analyte, analyte_id)))
        if row := said.get(analyte_id):
            words = {one: text for one in LANGUAGES if (text := getattr(row, f"words_{one}"))}
            line = Line(line.analyte, ValueKind(row.kind), row.value and Decimal(row.value), row.unit, words)
        if analyte_id in studied or line.value is not None:
            lines[analyte_id] = line
    return lines


def campaign_lines(connection: sa.Connection, name: str) -> list[Line]:
    return list(lines_by_analyte(connection, require_campaign(connection, name).id).values())


def set_lines(warehouse: Warehouse, name: str, lines: Sequence[Line], *, only: bool = False) -> None:
    """With `only`, an analyte that is not among them is not stated."""
    with warehouse.write(Action.PLAN_STUDY, name) as ledger:
        found, names = require_campaign(ledger.connection, name), Names(ledger, False)
        rows = campaign_studies(ledger.connection, found.id, Purpose.CHARACTERISATION)
        units, stored = (
            {row.analyte_id: row.unit for row in rows},
            lines_by_analyte(ledger.connection, found.id),
        )
        given: dict[int, Line] = {}
        for line in lines:
            analyte_id = names.id(analyte, line.analyte)
            if analyte_id in given:
                raise InputError(_("{analyte} can stand on the certificate only once.", analyte=line.analyte))
            if line.kind is ValueKind.CERTIFIED and analyte_id not in units:
                raise InputError(_("There is no study of {analyte} here.", analyte=line.analyte))
            unit = None if line.value is None else line.unit or units.get(analyte_id)
            given[analyte_id] = replace(line, unit=unit)
            check_possible(given[analyte_id])
        dropped = {key: Line(one.analyte, ValueKind.OMITTED) for key, one in stored.items() if only}
        for analyte_id, line in (dropped | given).items():
            if line != stored.get(analyte_id):
                _store_line(ledger, found.id, analyte_id, line)


def _store_line(ledger: Ledger, campaign_id: int, analyte_id: int, line: Line) -> None:
    ledger.insert(
        certificate_line,
        campaign_id=campaign_id,
        analyte_id=analyte_id,
        kind=line.kind.value,
        value=None if line.value is None else f"{line.value:f}",
        unit=line.unit,
        **{f"words_{language}": line.words.get(language) for language in LANGUAGES},
    )
    ledger.details.setdefault("lines", []).append(plain(line, exact=True))


def copy_presentation(ledger: Ledger, source_id: int, target_id: int) -> None:
    """For the next batch: not the batch's own number, nor any figure, nor over a text that it has."""
    connection = ledger.connection
    old, new = (campaign_studies(connection, one)[0].material_id for one in (source_id, target_id))
    own = texts_of(connection, new)
    for name, wording in texts_of(connection, old).items():
        for language, text in wording.items() if name not in ("batch", *own) else ():
            store_texts(ledger, new, language, {name: text})
    for analyte_id, line in lines_by_analyte(connection, source_id).items():
        if line.words:
            _store_line(ledger, target_id, analyte_id, Line(line.analyte, words=line.words))
    if logo := connection.scalar(sa.select(campaign.c.logo).filter_by(id=source_id)):
        ledger.update(campaign, target_id, logo=logo)
