"""Changing the unit that series are kept in, on the record."""

from dataclasses import dataclass
from typing import Any

import polars as pl
import sqlalchemy as sa

from db.characteristics import RECORD_KINDS
from db.ledger import Action, Ledger, Warehouse, stated
from db.names import NAME_TABLES, require_name
from db.results.former_units import set_unit
from db.results.series import converted_anew
from db.results.versions import append_versions, is_undone, read_results
from db.schema.columns import current, is_latest
from db.schema.dimensions import series
from db.schema.facts import result
from labledger.errors import InputError
from labledger.names import tidy
from labledger.translations import _
from labledger.units import conversion_factor, same_unit


@dataclass(frozen=True)
class UnitChange:
    """How many series changed their unit, and how many results got a new version."""

    series: int
    results: int

    @property
    def message(self) -> str:
        return _(
            "Series with the new unit: {series}. Results with a new version: {results}.",
            series=self.series,
            results=self.results,
        )


def change_unit(
    warehouse: Warehouse, old: str, new: str, *, reason: str, relabel: bool = False, **names: str | None
) -> UnitChange:
    """Keep in `new` the series now kept in `old`. `names` choose them by lab, method, material and analyte.

    Results are converted. With `relabel`, `old` was a slip: what was written in it keeps its digits.
    """
    reason, new = stated(reason), tidy(new)
    if not new or new == old:
        raise InputError(_("Give a unit other than the present one."))
    if not relabel:
        conversion_factor(old, new)
    with warehouse.write(Action.KEEP_RECORDS, " / ".join(filter(None, names.values()))) as ledger:
        chosen = _kept_in(ledger.connection, old, names)
        done = UnitChange(len(chosen), sum(_change(ledger, one, new, reason, relabel) for one in chosen))
        ledger.details |= {"before": {"unit": old}, "after": {"unit": new}, "relabel": relabel}
        ledger.details |= {"reason": reason} | vars(done)
    return done


def unit_of(connection: sa.Connection, result_id: int) -> str | None:
    """The unit of a result's series."""
    unit: str | None = connection.scalar(
        sa.select(series.c.unit).join(result).where(result.c.id == result_id)
    )
    return unit


def _kept_in(connection: sa.Connection, unit: str, names: dict[str, str | None]) -> list[sa.Row[Any]]:
    ids = {
        f"{NAME_TABLES[kind].name}_id": require_name(connection, NAME_TABLES[kind], text)
        for kind, text in names.items()
        if text
    }
    found = connection.execute(series.select().filter_by(**ids).order_by(series.c.id))
    if chosen := [one for one in found if one.unit and same_unit(one.unit, unit)]:
        return chosen
    raise InputError(_("No series with these names is kept in “{unit}”.", unit=unit))


def _change(ledger: Ledger, kept: sa.Row[Any], unit: str, reason: str, relabel: bool) -> int:
    if not relabel and not same_unit(kept.unit, unit):
        _require_own_units(ledger.connection, kept)
    # A withdrawn result may be brought back, and must not bring the slip with it.
    chosen = is_latest(result) & ~is_undone() if relabel else current(result)
    rows = read_results(ledger.connection, result.c.series_id == kept.id, chosen)
    written = rows["written_unit"].fill_null(kept.unit)
    if relabel:
        written = written.replace({one: unit for one in written.unique() if same_unit(one, kept.unit)})
    rows = converted_anew(rows.with_columns(written, series_unit=pl.lit(unit)))
    return len(
        append_versions(ledger, rows, set_unit(ledger, kept.id, kept.unit, unit, reason, relabel=relabel))
    )


def _require_own_units(connection: sa.Connection, kept: sa.Row[Any]) -> None:
    """A record without a unit is read in its series' unit, so a conversion would change what it says."""
    for name in ("attestations", "norms", "references", "proficiency"):
        kind = RECORD_KINDS[name]
        owned = (kind.table.c[key] == kept._mapping[key] for key in kind.owner if key in kept._mapping)
        for record in kind.live(connection, *owned, kind.table.c.unit.is_(None)):
            if record.get("basis") != "relative" or any(map(record.get, ("range_min", "range_max", "value"))):
                raise InputError(
                    _(
                        "Record {id} ({kind}) names no unit, and is read in “{unit}”. "
                        "Amend it with its unit first.",
                        id=record["id"],
                        kind=name,
                        unit=kept.unit,
                    )
                )
