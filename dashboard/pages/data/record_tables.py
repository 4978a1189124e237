"""The table of each kind of record. An attestation's columns share cells, to fit a screen."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import here, joined, link, listing_table, unbroken, with_detail
from dashboard.widgets.inputs import number_text
from dashboard.widgets.tables import Record
from db.listing import Filters
from db.register import listing
from labledger.reporting.norms import FIGURE_SYMBOLS
from labledger.reporting.rounding import with_unit
from labledger.translations import N_, _, format_date

_SHARED = ("unit", "basis", "range_min", "range_max", "valid_to")


def records_table(visit: Visit, kind: str, filters: Filters) -> None:
    records = listing(kind)
    keys = [field.key for field in records.fields if not field.key.startswith("norm_")]
    cells: dict[str, Callable[[Record], object]] = {
        "id": lambda record: link(record["id"], here(Place.DATA, record=record["id"]))
    }
    if "basis" in keys:
        headers = FIGURE_SYMBOLS | {"valid_from": N_("Period of validity")}
        records = replace(
            records,
            fields=tuple(replace(one, header=headers.get(one.key, one.header)) for one in records.fields),
        )
        cells |= {key: partial(_size, key) for key in FIGURE_SYMBOLS} | {"valid_from": _period}
        cells["analyte"] = lambda record: with_detail(record["analyte"], _levels(record))
        cells["lab"] = lambda record: with_detail(record["lab"], record["method"])
        keys = [key for key in keys if key not in _SHARED and not (key == "method" and "lab" in keys)]
    elif kind == "references":
        cells |= {key: partial(_size, key) for key in ("value", "error")}
        keys.remove("unit")
    listing_table(visit, records, filters, name=kind, keys=keys, cells=cells)


def _size(key: str, record: Record) -> object:
    if record[key] is None:
        return None
    unit = _("% rel.") if record.get("basis") == "relative" else record["unit"]
    return unbroken(with_unit(number_text(record[key]), unit))


def _period(record: Record) -> object:
    days = (format_date(day) if day else "…" for day in (record["valid_from"], record["valid_to"]))
    return joined(map(unbroken, days), " – ")


def _levels(record: Record) -> object:
    low, high = number_text(record["range_min"]), number_text(record["range_max"])
    return with_unit(f"{low or '…'} – {high or '…'}", record["unit"]) if low or high else None
