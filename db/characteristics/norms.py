"""Stored attestations against the norms of their method and analyte."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

import polars as pl
import sqlalchemy as sa

from db.characteristics.records import RECORD_KINDS, Record, dates_overlap
from labledger.decimals import to_decimal
from labledger.precision.estimates import LIMIT_FACTOR
from labledger.precision.ranges import repeatability_factor
from labledger.reporting.norms import FIGURE_SYMBOLS, MethodFigures, check_norm, worst_compliance
from labledger.tables.norms import norm_reasons

_VERDICTS = pl.Schema({"norm_verdict": pl.String(), "norm_reasons": pl.List(pl.String)})


def with_norms(
    connection: sa.Connection,
    attestations: pl.DataFrame,
    *,
    first_day: date | None = None,
    last_day: date | None = None,
) -> pl.DataFrame:
    """Adds `norm_verdict` and `norm_reasons`, null where no norm applies on any of these days."""
    period = {"valid_from": first_day, "valid_to": last_day}
    norms: dict[tuple[int, int], list[Record]] = defaultdict(list)
    for norm in RECORD_KINDS["norms"].live(connection):
        norms[norm["method_id"], norm["analyte_id"]].append(norm)
    verdicts = [
        _verdict(
            row,
            (one for one in norms[row["method_id"], row["analyte_id"]] if dates_overlap(row, one, period)),
        )
        for row in attestations.iter_rows(named=True)
    ]
    return attestations.hstack(pl.DataFrame(verdicts, _VERDICTS, orient="row"))


def _verdict(attestation: Record, norms: Iterable[Record]) -> tuple[str | None, list[str] | None]:
    checks = [check for norm in norms for check in check_norm(_figures(attestation), _figures(norm))]
    worst = worst_compliance(checks)
    return worst and worst.value, norm_reasons(checks) or None


def _figures(record: Record) -> MethodFigures:
    low, high = (
        None if record[end] is None else to_decimal(record[end]) for end in ("range_min", "range_max")
    )
    figures = {name: to_decimal(record[name]) for name in FIGURE_SYMBOLS if record[name] is not None}
    factors = {
        "repeatability": repeatability_factor(record.get("replicates")),
        "reproducibility": LIMIT_FACTOR,
    }
    divisors = {}
    for name, factor in factors.items():
        if (limit := record.get(f"{name}_limit")) and f"{name}_sd" not in figures:
            # Six digits are more than any document prints.
            figures[f"{name}_sd"], divisors[f"{name}_sd"] = Decimal(f"{limit / factor:.6g}"), factor
    return MethodFigures(
        figures=figures,
        divisors=divisors,
        relative=record["basis"] == "relative",
        unit=record["unit"],
        range_min=low,
        range_max=high,
        document=record["document"],
    )
