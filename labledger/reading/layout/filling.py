"""Labels that are written once for a group of rows.

An empty cell repeats the one above only where the column is plainly kept that way. Otherwise it stays
empty: an error if the column is required, and no invented operator if it is not.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain

import polars as pl

from labledger.reading.columns import ROW, Type
from labledger.reading.formats.grid import first_rows
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.layout.stacked import Titles

_SAMPLE_ROWS = 2_000
_NEVER_FOLLOW = ("replicate", "valid_from", "valid_to")

# Each column to fill, and the column whose next label ends the filling.
Plan = Mapping[str, str]


def plan_filling(
    batches: Iterator[pl.DataFrame], layout: Layout, asked: Sequence[str] | None
) -> tuple[Plan, Iterator[pl.DataFrame]]:
    """The plan, from the first rows whatever the size of a batch; and the batches, still whole."""
    if asked is not None:
        names = [match.column.name for match in map(layout.matcher.match, asked) if match]
        return {name: name for name in names if name in layout.fields}, batches
    first = first_rows(batches, _SAMPLE_ROWS)
    return _plan(pl.concat(first).head(_SAMPLE_ROWS), layout) if first else {}, chain(first, batches)


def filled(
    batches: Iterable[pl.DataFrame], plan: Plan, titles: Titles, layout: Layout
) -> Iterator[pl.DataFrame]:
    """No label runs on into a table with a title of its own. A row kept as asked takes those it needs."""
    columns = [layout.matcher.columns[name] for name in layout.fields if layout.kept.ranges]
    needed = [item.name for item in columns if (item.required and item.is_label) or item.name == "date"]
    if not plan and not needed:
        yield from batches
        return
    last = None
    for batch in batches:
        joined = batch if last is None else pl.concat([last, batch])
        tables = [titles.table] if titles.changes else []
        whole = joined.with_columns(
            pl.col(name).forward_fill().over(pl.col(leader).is_not_null().cum_sum(), *tables)
            for name, leader in plan.items()
        )
        kept = layout.kept.test(pl.col(ROW))
        whole = whole.with_columns(
            pl.when(kept).then(pl.col(name).forward_fill()).otherwise(name).alias(name) for name in needed
        )
        yield whole.tail(batch.height)
        last = whole.tail(1)


def _plan(sample: pl.DataFrame, layout: Layout) -> Plan:
    columns = {name: layout.matcher.columns[name] for name in layout.fields if name not in layout.given}
    gapped = [name for name in columns if sample[name].null_count() and sample[name][0] is not None]
    required = [name for name in gapped if columns[name].required and columns[name].is_label]
    if layout.value and "date" in gapped and "study" not in layout.present:
        required.append("date")
    structural = ["run"] if "kind" in layout.fields else ["run", "sample"]
    optional = [name for name in structural if name in gapped and sample[name].count() > 1]
    if not required and _spells_out(layout):
        return {}
    # One gap alone is likelier a slip, unless several labels are left out together.
    fewest = 1 if len(required) > 1 and _gaps_agree(sample, required) else 2
    leaders = [name for name in (*required, *optional) if _is_grouped(sample[name], fewest)]
    plan = {name: name for name in leaders}
    leaders.sort(key=lambda name: sample[name].count())
    for name, column in columns.items():
        follows = (column.is_label and layout.value is not None) or column.type is Type.UNIT
        if (
            name in plan
            or not follows
            or column.required
            or name in _NEVER_FOLLOW
            or not sample[name].count()
        ):
            continue
        for leader in leaders:
            if not (sample[name].is_not_null() & sample[leader].is_null()).any():
                plan[name] = leader
                break
    return plan


def _spells_out(layout: Layout) -> bool:
    """Who repeats every name in every row, as an export does, means nothing by an empty run or sample."""
    names = [name for name, column in layout.matcher.columns.items() if column.required and column.is_label]
    return len(names) > 2 and all(name in layout.fields for name in names)


def _gaps_agree(sample: pl.DataFrame, names: Sequence[str]) -> bool:
    return bool(sample.select(pl.all_horizontal(pl.col(names).is_null()).any()).item())


def _is_grouped(labels: pl.Series, fewest_gaps: int) -> bool:
    gaps, repeats = labels.null_count(), (labels == labels.shift()).sum()
    return gaps >= fewest_gaps and gaps > repeats and 2 * gaps >= labels.count()
