"""Importing a file of results: place every row, then compare series by series with what is stored."""

from collections.abc import Iterator

import polars as pl

from db.imports.ahead import read_ahead
from db.imports.differences import beside_stored, difference
from db.imports.doubts import warn_of_doubts
from db.imports.intake import Intake
from db.imports.placing import place
from db.imports.problems import Cells
from db.imports.spill import Piles
from db.imports.stored import stored_beside
from db.results import COMPARED, LABELS, NUMBER, match, series_chunks, stored_columns
from db.schema.dimensions import series
from db.schema.facts import result
from db.storage import refresh_estimates
from labledger.reading.columns import SHEET
from labledger.translations import _

# The share of an import's time that reading takes, for its progress.
_READING = 0.25
_MANY = 50_000


def import_results(intake: Intake) -> None:
    total = max(intake.file.reading.report.rows, 1)
    with Piles(total) as piles:
        done = 0
        for frame in intake.batches():
            if (placed := place(intake, frame)) is not None:
                piles.add(placed)
            done += frame.height
            intake.advance(_READING * done / total)
        done, estimated = 0, False
        for pile in read_ahead(iter(piles)):
            for rows in _chunks(intake, pile):
                # Knowing nothing of the columns, PostgreSQL would read all that is stored for every chunk.
                estimated = estimated or _estimated(intake)
                _settle(intake, rows)
                done += rows.height
                intake.advance(_READING + (1 - _READING) * done / total)
    if not (intake.problems or intake.options.dry_run):
        _estimated(intake)
    if intake.options.amend and intake.added:
        intake.note(
            _(
                "Rows that match no stored result are added, not amended: {n}. If one of them corrects"
                " a date, a name, a run or a sample, withdraw the earlier result.",
                n=intake.added,
            )
        )


def _estimated(intake: Intake) -> bool:
    """Whether enough was added for the database's estimates to be renewed."""
    if intake.added >= _MANY:
        refresh_estimates(intake.ledger.connection, result, series)
    return intake.added >= _MANY


def _chunks(intake: Intake, pile: pl.DataFrame) -> Iterator[pl.DataFrame]:
    runs = pile["series_id"].rle().struct.unnest()
    sizes = dict(zip(runs["value"], runs["len"], strict=True))
    start = 0
    for chunk in series_chunks(intake.ledger.connection, list(sizes), list(sizes.values())):
        size = sum(sizes[series_id] for series_id in chunk)
        yield pile.slice(start, size)
        start += size


def _settle(intake: Intake, rows: pl.DataFrame) -> None:
    if not (intake.options.append or intake.file.read.sheet) and rows[SHEET].n_unique() > 1:
        _refuse_repeated_sheets(intake, rows)
    latest, earlier = stored_beside(intake.ledger.connection, rows)
    if latest.height and not (intake.typed and intake.options.append):
        rows = _without_known(intake, rows.with_columns(index=pl.int_range(pl.len())), latest, earlier)
    intake.added += rows.height
    _store(intake, rows)


def _refuse_repeated_sheets(intake: Intake, rows: pl.DataFrame) -> None:
    """A copy of a sheet, or one that sums up the others, would count its results twice."""
    first = pl.col(SHEET).first().over(COMPARED)
    repeated = rows.with_columns(other=first).filter(pl.col(SHEET) != pl.col("other"))
    intake.refuse(
        repeated.unique([SHEET, "other"], keep="first", maintain_order=True),
        "value",
        lambda row: _(
            "The sheet “{sheet}” has the same result. Choose the sheets with --sheet, or give --append"
            " if both count.",
            sheet=row["other"],
        ),
    )


def _without_known(
    intake: Intake, rows: pl.DataFrame, latest: pl.DataFrame, earlier: pl.DataFrame
) -> pl.DataFrame:
    """Count, amend or refuse the rows that a stored result answers to, and give back the new ones."""
    found = match(rows, latest, earlier)
    former = beside_stored(found.former.with_columns(certain=True), rows, latest)
    changed = beside_stored(found.changed, rows, latest)
    if intake.options.amend:
        # To amend is to make the warehouse agree with the file, even by going back to an earlier value.
        in_place = pl.col("series_id") == pl.col("stored_series_id")
        back = ~pl.col("stored_withdrawn") & in_place & _states_a_change()
        changed, former = pl.concat([changed, former.filter(back)]), former.filter(~back)
        _amend(intake, changed)
    elif intake.options.append:
        changed = changed.clear()
    else:
        _refuse(intake, changed)
    intake.unchanged += found.same.height + former.height
    intake.warn(former, _superseded)
    known = pl.concat([part["index"] for part in (found.same, former, changed)])
    return rows.filter(~pl.col("index").is_in(known.implode()))


def _states_a_change() -> pl.Expr:
    numbers = (pl.col(name).ne_missing(pl.col(f"stored_{name}")) for name in (*NUMBER, "kind"))
    labels = (
        pl.col(name).is_not_null() & pl.col(name).ne_missing(pl.col(f"stored_{name}")) for name in LABELS
    )
    return pl.any_horizontal(*numbers, *labels)


def _amend(intake: Intake, changed: pl.DataFrame) -> None:
    same_command = pl.col("stored_batch_id") >= intake.first_batch
    intake.refuse(
        changed.filter(same_command),
        "value",
        lambda _row: _("Another file of this import says otherwise. Import the two one after the other."),
    )
    intake.refuse(
        changed.filter(~same_command, ~pl.col("certain")),
        "value",
        lambda row: _(
            "Several replicates differ here, such as result {id}, and the file does not say which is which."
            " Amend them one by one with `labledger result amend`.",
            id=row["id"],
        ),
    )
    changed = changed.filter(~same_command, "certain")
    intake.amended += changed.height
    intake.warn(changed, lambda row: _amendment(intake, row))
    # A label that the file leaves out is not thereby erased.
    kept = (pl.coalesce(name, f"stored_{name}") for name in LABELS)
    _store(intake, changed.with_columns(*kept, replaces_id="id"))


def _refuse(intake: Intake, changed: pl.DataFrame) -> None:
    def fault(row: Cells) -> tuple[str, str]:
        column, before, after = difference(intake.ledger.connection, row)
        if row["stored_batch_id"] >= intake.first_batch:
            text = _(
                "Another file of this import has {before}; this one has {after}.", before=before, after=after
            )
        else:
            text = _(
                "Stored result {id} has {before}; the file has {after}.",
                id=row["id"],
                before=before,
                after=after,
            )
        return column, text

    if changed.height:
        intake.problems.add_rows(intake.name, changed, fault)
        intake.problems.mark_conflicts(
            changed.height,
            _(
                "If these rows correct the stored results, add --amend --reason TEXT: both versions are kept."
                " If they are further results, add --append."
            ),
        )


def _store(intake: Intake, rows: pl.DataFrame) -> None:
    if rows.height and not intake.problems:
        warn_of_doubts(intake, rows)
        intake.ledger.append_results(stored_columns(rows.with_columns(batch_id=intake.batch_id())))


def _amendment(intake: Intake, row: Cells) -> str:
    column, before, after = difference(intake.ledger.connection, row)
    return _(
        "Result {id} is amended: {column} {before} → {after}.",
        id=row["id"],
        column=column,
        before=before,
        after=after,
    )


def _superseded(row: Cells) -> str:
    if row["stored_withdrawn"]:
        return _("This result was withdrawn (now {id}), and stays withdrawn.", id=row["id"])
    return _("This result was amended since (now {id}), and the amendment stands.", id=row["id"])
