"""The values of a material's certificate."""

from labledger.studies.material_certificate import (
    PROBABILITY,
    VALUE_KIND_NAMES,
    Line,
    MaterialCertificate,
    ValueKind,
)
from labledger.studies.material_texts import worded
from labledger.tables.table import Table
from labledger.translations import _, format_value


def certified_table(certificate: MaterialCertificate) -> Table:
    headers = [_("Certified characteristic"), _("Analyte"), _("Certified value"), "±Δ", _("Unit"), "P"]
    rows = [
        (worded(one.words), one.analyte, one.value, one.error, one.unit or "", PROBABILITY)
        for one in certificate.lines(ValueKind.CERTIFIED)
    ]
    return Table(None, headers, rows)


def uncertified_table(certificate: MaterialCertificate) -> Table:
    headers = [_("Property"), _("Analyte"), _("Value"), _("Unit"), _("Stated as")]
    rows = [
        (worded(one.words), one.analyte, _figure(one), one.unit or "", _(VALUE_KIND_NAMES[one.kind]))
        for one in certificate.lines(ValueKind.INDICATIVE, ValueKind.LIMIT)
    ]
    return Table(None, headers, rows)


def _figure(line: Line) -> str:
    return f"{'< ' if line.kind is ValueKind.LIMIT else ''}{format_value(line.value)}"
