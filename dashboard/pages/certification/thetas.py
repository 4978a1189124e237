"""Each laboratory's θ for each analyte of a study or a campaign, as a grid."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import caption, done, explained, form_key, heading, link
from dashboard.widgets.inputs import number_text, reason_input
from dashboard.widgets.sheet import SheetColumn, sheet
from db.studies import GivenTheta, ThetaCell, set_thetas, theta_cells
from labledger.decimals import typed_decimal
from labledger.errors import InputError
from labledger.reading.values.dates import parse_day, readings_of
from labledger.translations import _, format_value

Entry = tuple[str, str]

# Above the analytes stand the attestation's first day and its document.
_TOP = 2


def show_thetas(visit: Visit, name: str) -> None:
    with visit.warehouse.read() as connection:
        cells = {(one.analyte, (one.lab, one.method)): one for one in theta_cells(connection, name)}
    if not cells:
        return
    units = {one.analyte: one.unit for one in cells.values()}
    analytes, entries = list(units), sorted({entry for _analyte, entry in cells})
    heading(_("θ of each method"), anchor="theta")
    caption(
        _(
            "The limit of the method's systematic error, in the unit of the analyte: {units}.",
            units=_by_unit(units),
        ),
        " ",
        _("It is stored as an attestation, and so holds wherever the laboratory uses that method."),
        " ",
        link(
            _("Ranges and percentages go in the attestation's own form."),
            Place.DATA.address(tab="records", kind="attestations"),
        ),
    )
    first = [
        next((one for (_a, own), cell in cells.items() if own == entry for one in cell.records), {})
        for entry in entries
    ]
    body = [[cells.get((analyte, entry)) for entry in entries] for analyte in analytes]
    stored = [
        [format_value(one["valid_from"]) if one else "" for one in first],
        [one.get("document") or "" for one in first],
        *([_text(cell) for cell in row] for row in body),
    ]
    labs = [lab for lab, _method in entries]
    rows = sheet(
        "thetas",
        [SheetColumn(f"{lab} · {method}", lab if labs.count(lab) == 1 else "") for lab, method in entries],
        stored,
        _("Store θ"),
        labels=[_("Attested from"), _("Document"), *analytes],
        locked=[
            (row, place)
            for row, line in enumerate(body, _TOP)
            for place, cell in enumerate(line)
            if not (cell and cell.is_plain)
        ],
    )
    why = _("Needed to change an attestation that is on record.")
    reason = reason_input(key=form_key("theta-reason"), help=why) if any(first) else None
    if rows is not None:
        with explained():
            given = list(_changes(rows, stored, analytes, entries))
            if not (count := set_thetas(visit.warehouse, name, given, reason=reason)):
                raise InputError(
                    _("No θ was changed. The day and the document serve only a new attestation.")
                )
            done(_("Values of θ stored: {n}.", n=count))


def _by_unit(units: Mapping[str, str | None]) -> str:
    return "; ".join(
        f"{', '.join(name for name in units if units[name] == unit)} — {unit or _('no unit')}"
        for unit in dict.fromkeys(units.values())
    )


def _text(cell: ThetaCell | None) -> str:
    return "" if cell is None else number_text(cell.theta) if cell.is_plain else _("on record")


def _changes(
    rows: Sequence[Sequence[str]],
    stored: Sequence[Sequence[str]],
    analytes: Sequence[str],
    entries: Sequence[Entry],
) -> Iterator[GivenTheta]:
    for analyte, row, before in zip(analytes, rows[_TOP:], stored[_TOP:], strict=True):
        for place, (lab, method) in enumerate(entries):
            if row[place] == before[place]:
                continue
            try:
                if not row[place]:
                    raise InputError(_("To take θ back, withdraw or amend the attestation."))
                theta, day = float(typed_decimal(row[place])), _day(rows[0][place])
            except InputError as error:
                raise InputError(f"{analyte}, {lab}, {method}: {error}") from None
            yield GivenTheta(lab, method, analyte, theta, day, rows[1][place] or None)


def _day(text: str) -> date | None:
    if "/" in text and len(set(readings_of(text).values())) > 1:
        raise InputError(
            _("“{text}” can be read as two days. Write it as 2025-03-14 or 14.03.2025.", text=text)
        )
    return parse_day(text)[0] if text else None
