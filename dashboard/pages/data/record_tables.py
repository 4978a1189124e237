"""The table of each kind of record. An attestation's columns share cells, to fit a screen."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import here, joined, link, listing_table, symbols, unbroken, with_detail
from dashboard.widgets.inputs import number_text
from dashboard.widgets.tables import Record
from db.listing import Filters
from db.register import listing
from labledger.reporting.norms import FIGURE_SYMBOLS
from labledger.reporting.rounding import with_unit
from labledger.translations import N_, _, format_date

_LIMITS = {
    "repeatability_sd": ("repeatability_limit", "r"),
    "reproducibility_sd": ("reproducibility_limit", "R"),
}
SHARED_KEYS = (
    *("unit", "basis", "range_min", "range_max", "valid_to", "derivation"),
    *(key for key, _symbol in _LIMITS.values()),
)
FIGURE_HEADERS = FIGURE_SYMBOLS | {"valid_from": N_("Period of validity"), "replicates": "n"}


def records_table(visit: Visit, kind: str, filters: Filters) -> None:
    records = listing(kind)
    keys = [field.key for field in records.fields if not field.key.startswith("norm_")]
    cells: dict[str, Callable[[Record], object]] = {
        "id": lambda record: link(record["id"], here(Place.DATA, record=record["id"]))
    }
    if "range_min" in keys:
        records = replace(
            records,
            fields=tuple(
                replace(one, header=FIGURE_HEADERS.get(one.key, one.header)) for one in records.fields
            ),
        )
        cells |= FIGURE_CELLS
        cells["lab"] = lambda record: with_detail(record["lab"], record["method"])
        keys = [key for key in keys if key not in SHARED_KEYS and not (key == "method" and "lab" in keys)]
    elif kind == "references":
        cells |= {key: partial(_size, key) for key in ("value", "error")}
        keys.remove("unit")
    listing_table(visit, records, filters, name=kind, keys=keys, cells=cells)


def _size(key: str, record: Record) -> object:
    if record[key] is None:
        return None
    unit = _("% rel.") if record.get("basis") == "relative" else record["unit"]
    return unbroken(with_unit(number_text(record[key]), unit))


def _figure(key: str, record: Record) -> object:
    """A limit shares the cell of its SD, and the cell of σ_I tells what control derives."""
    size = _size(key, record)
    if key == "intermediate_sd" and record.get("derivation"):
        return with_detail(size or "—", symbols(record["derivation"]))
    limit, symbol = _LIMITS.get(key, ("", ""))
    if record.get(limit) is None:
        return size
    printed = joined([unbroken(f"{symbol} = "), _size(limit, record)], "")
    return with_detail(size, printed) if size else printed


def _period(record: Record) -> object:
    days = (format_date(day) if day else "…" for day in (record["valid_from"], record["valid_to"]))
    return joined(map(unbroken, days), " – ")


def _levels(record: Record) -> object:
    low, high = number_text(record["range_min"]), number_text(record["range_max"])
    return with_unit(f"{low or '…'} – {high or '…'}", record["unit"]) if low or high else None


FIGURE_CELLS: dict[str, Callable[[Record], object]] = {
    **{key: partial(_figure, key) for key in FIGURE_SYMBOLS},
    "valid_from": _period,
    "analyte": lambda record: with_detail(record["analyte"], _levels(record)),
}
