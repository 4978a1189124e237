"""Writing batches of rows to CSV, xlsx or Parquet, in bounded memory."""

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path

import polars as pl

from labledger.drafts import replacing
from labledger.errors import InputError
from labledger.reading.formats.formula_guard import guarded
from labledger.reading.formats.parquet import TEXT_SUFFIX
from labledger.translations import _
from labledger.writing.workbooks import write_sheets


def write_table(
    path: Path | str,
    batches: Iterable[pl.DataFrame] | pl.DataFrame,
    *,
    numbers: Collection[str] = (),
) -> int:
    """Write frames of one schema in the format that the suffix names, and give the number of rows.

    The text columns named in `numbers` hold numbers with their digits as typed, or limits such as `<0.050`.
    """
    path, rows = Path(path), 0

    def counted() -> Iterator[pl.DataFrame]:
        nonlocal rows
        for batch in [batches] if isinstance(batches, pl.DataFrame) else batches:
            rows += batch.height
            yield batch

    writers: dict[str, Callable[[Path, Iterator[pl.DataFrame]], None]]
    writers = {
        ".csv": _write_csv,
        ".xlsx": partial(write_sheets, numbers=numbers),
        ".parquet": partial(_write_parquet, numbers=numbers),
    }
    if path.suffix.lower() not in writers:
        raise InputError(_("{file}: the name must end in .csv, .xlsx or .parquet.", file=path))
    with replacing(path) as draft:
        frames = counted()
        writers[path.suffix.lower()](draft, chain([next(frames, pl.DataFrame())], frames))
    return rows


def _write_csv(path: Path, frames: Iterator[pl.DataFrame]) -> None:
    with path.open("wb") as file:
        for number, frame in enumerate(frames):
            texts = [
                name for name, kind in frame.schema.items() if kind in (pl.String, pl.Categorical, pl.Enum)
            ]
            safe = frame.with_columns(guarded(pl.col(name).cast(pl.String)).alias(name) for name in texts)
            # Without the byte-order mark Excel reads UTF-8 as the system's code page.
            safe.write_csv(file, include_header=number == 0, include_bom=number == 0)


def _write_parquet(path: Path, frames: Iterator[pl.DataFrame], numbers: Collection[str]) -> None:
    pieces = []
    for number, frame in enumerate(frames):
        pieces.append(path.with_name(f"piece-{number}"))
        texts = pl.selectors.by_name(*numbers, require_all=False) & pl.selectors.string()
        typed = frame.with_columns(texts.cast(pl.Float64, strict=False), texts.name.suffix(TEXT_SUFFIX))
        typed.write_parquet(pieces[-1], compression="lz4")
    scans = [pl.scan_parquet(piece, glob=False, hive_partitioning=False) for piece in pieces]
    pl.concat(scans, how="vertical_relaxed").sink_parquet(path)
