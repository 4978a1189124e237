"""Parquet files. The column names count as row 1, as they would in a spreadsheet."""

from collections.abc import Collection, Iterator

import polars as pl

from labledger.reading import limits
from labledger.reading.columns import ROW
from labledger.reading.formats.grid import HEAD_ROWS, Grid, cell, head_of
from labledger.reading.source import Source
from labledger.reading.values.marks import STORED_NUMBER
from labledger.translations import _

# Beside a column of numbers, an export keeps their digits and limit signs in one named with this ending.
TEXT_SUFFIX = "_text"

_BATCH_CELLS = 4_000_000


def parquet_grid(source: Source) -> Grid:
    content = source.content
    table = pl.scan_parquet(content, glob=False, hive_partitioning=False)
    schema = table.collect_schema()
    height = table.select(pl.len()).collect().item()
    source.require_within(len(schema), limits.COLUMNS, _("columns in a table"))
    source.require_within(height, limits.ROWS, _("rows in a file"))
    columns = _columns(schema)
    texts = [text.alias(cell(index)) for index, text in enumerate(columns.values())]

    def part(start: int, length: int) -> pl.DataFrame:
        try:
            return (
                table.slice(start, length).collect().with_columns(texts).select(map(cell, range(len(texts))))
            )
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
            raise source.damaged(error) from None

    def batches(_merging: Collection[int]) -> Iterator[pl.DataFrame]:
        step = _BATCH_CELLS // len(schema)
        for start in range(0, height, step):
            yield part(start, step).with_columns((pl.int_range(pl.len()) + start + 2).alias(ROW))

    first_rows = [list(columns), *map(list, part(0, HEAD_ROWS).fill_null("").rows())]
    return Grid(head_of(enumerate(first_rows, 1)), len(columns), batches)


def _columns(schema: pl.Schema) -> dict[str, pl.Expr]:
    raw = {name: pl.nth(index) for index, name in enumerate(schema)}
    columns = {name: _text(raw[name], kind) for name, kind in schema.items()}
    for name, kind in schema.items():
        if kind.is_float() and schema.get(name + TEXT_SUFFIX) == pl.String:
            text = columns.pop(name + TEXT_SUFFIX)
            # A number that was edited since the export wins over its old text.
            agree = text.cast(pl.Float64, strict=False).eq_missing(raw[name])
            columns[name] = pl.when(agree).then(STORED_NUMBER + text).otherwise(columns[name])
    return columns


def _text(column: pl.Expr, kind: pl.DataType) -> pl.Expr:
    if kind.is_float():
        return STORED_NUMBER + column.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    if kind.is_decimal():
        return STORED_NUMBER + column.cast(pl.String)
    if isinstance(kind, pl.Datetime):
        written = column.dt.to_string("%F %T%.f%:z" if kind.time_zone else "%F %T%.f")
        return written.str.strip_suffix(" 00:00:00")
    if kind.is_nested() or kind in (pl.Binary, pl.Duration, pl.Object):
        return pl.when(column.is_not_null()).then(pl.lit("#VALUE!"))
    return column.cast(pl.String)
