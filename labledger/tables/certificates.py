"""The values of a material's certificate."""

from labledger.studies.material_certificate import (
    VALUE_KIND_NAMES,
    Line,
    MaterialCertificate,
    ValueKind,
)
from labledger.studies.material_texts import worded
from labledger.tables.table import Table
from labledger.translations import _, format_value
from labledger.units import shown_unit


def certified_table(certificate: MaterialCertificate) -> Table:
    lines = [(one, one.coverage) for one in certificate.lines(ValueKind.CERTIFIED) if one.coverage]
    symbols = ["±U" if coverage.expanded else "±Δ" for _line, coverage in lines]
    mixed = len(set(symbols)) > 1
    headers = [_("Certified characteristic"), _("Analyte"), _("Certified value")]
    headers += [", ".join(sorted(set(symbols))), "", _("Unit"), "k", "P", _("Status")]
    rows = [
        (
            *(worded(one.words), one.analyte, one.value, one.error, symbol[1] if mixed else None),
            *(shown_unit(one.unit or ""), coverage.factor, coverage.probability),
            _("not final") if one.in_review else "",
        )
        for (one, coverage), symbol in zip(lines, symbols, strict=True)
    ]
    return Table(None, headers, rows).filled()


def uncertified_table(certificate: MaterialCertificate) -> Table:
    headers = [_("Property"), _("Analyte"), _("Value"), _("Unit"), _("Stated as")]
    rows = [
        (
            worded(one.words),
            one.analyte,
            _figure(one),
            shown_unit(one.unit or ""),
            _(VALUE_KIND_NAMES[one.kind]),
        )
        for one in certificate.lines(ValueKind.INDICATIVE, ValueKind.LIMIT)
    ]
    return Table(None, headers, rows)


def _figure(line: Line) -> str:
    return f"{'< ' if line.kind is ValueKind.LIMIT else ''}{format_value(line.value)}"
