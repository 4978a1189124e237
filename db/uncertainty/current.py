"""The budgets that the job keeps: which are due, storing them, and their listing."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

import polars as pl
import sqlalchemy as sa

from db.listing import Field, Filters, Listing
from db.monitoring import NAME_COLUMNS, named_series
from db.schema.dimensions import series
from db.schema.uncertainty import uncertainty_state, uncertainty_window
from db.storage import read_frame
from db.uncertainty.records import contributors, read_rounds, signed_u_added
from db.upkeep import FigureState, freshness
from labledger.serialisation import from_json, to_json
from labledger.translations import N_
from labledger.uncertainty import COMPLETENESS_NAMES, SOURCE_NAMES, RangeBudget
from labledger.uncertainty.notes import Note
from labledger.version import __version__

_TABLES = (uncertainty_window, uncertainty_state)
_IDS_AT_ONCE = 5_000


def subjects_due(
    connection: sa.Connection, subjects: pl.DataFrame, day: date, *, full: bool
) -> dict[int, str]:
    """Each with the digest of what it rests on. The window moves, so every one is due once a day."""
    parts: dict[int, list[object]] = defaultdict(lambda: [day, __version__])
    revisions: dict[int, int] = dict(connection.execute(sa.select(series.c.id, series.c.revision)).all())
    dependent = set(contributors(connection))
    for number, series_id in subjects.select("subject", "series_id").iter_rows():
        parts[number].append((series_id, revisions[series_id], series_id in dependent))
    for number, *rest in (
        *read_rounds(connection, subjects).rows(),
        *signed_u_added(connection, subjects).items(),
    ):
        parts[number].append(rest)
    digests = {number: hashlib.sha256(repr(part).encode()).hexdigest()[:32] for number, part in parts.items()}
    stored: dict[int, str] = {} if full else dict(connection.execute(uncertainty_state.select()).all())
    return {number: digest for number, digest in digests.items() if stored.get(number) != digest}


def forget_others(connection: sa.Connection, subjects: pl.DataFrame) -> None:
    """What was kept for a series that has been emptied, or no longer leads its subject."""
    kept = set(subjects["subject"])
    for table in _TABLES:
        gone = sorted(set(connection.scalars(sa.select(table.c.series_id).distinct())) - kept)
        for start in range(0, len(gone), _IDS_AT_ONCE):
            connection.execute(
                table.delete().where(table.c.series_id.in_(gone[start : start + _IDS_AT_ONCE]))
            )


def store_budgets(
    connection: sa.Connection, digests: Mapping[int, str], budgets: Sequence[RangeBudget]
) -> None:
    for table in _TABLES:
        connection.execute(table.delete().where(table.c.series_id.in_(list(digests))))
    states = [{"series_id": number, "basis": digest} for number, digest in digests.items()]
    connection.execute(uncertainty_state.insert(), states)
    if budgets:
        connection.execute(uncertainty_window.insert(), list(map(_row, budgets)))


def budgeted_subjects(connection: sa.Connection) -> list[int]:
    return list(connection.scalars(sa.select(uncertainty_window.c.series_id).distinct()))


def _row(found: RangeBudget) -> dict[str, object]:
    budget = found.budget
    return {
        "series_id": found.subject,
        **{
            name: getattr(found, name)
            for name in ("first_day", "last_day", "range_min", "range_max", "attested")
        },
        **{name: getattr(budget, name) for name in ("relative", "u_rw", "u_bias", "expanded")},
        "status": budget.status.value,
        "bias_source": budget.bias_source and budget.bias_source.value,
        "notes": to_json(budget.notes),
    }


def _budgets(connection: sa.Connection, filters: Filters) -> Iterator[pl.DataFrame]:
    conditions = filters.conditions(connection, **NAME_COLUMNS)
    rows = read_frame(connection, uncertainty_window.select().join(series).where(*conditions))
    texts = {
        stored: " ".join(note.text for note in from_json(tuple[Note, ...], stored)) or None
        for stored in rows["notes"].unique()
    }
    rows = rows.with_columns(notes=pl.Series([texts[one] for one in rows["notes"]], dtype=pl.String))
    rows = rows.join(named_series(connection, *conditions), "series_id")
    yield rows.sort("lab", "method", "analyte", "series_id", "range_max", nulls_last=True)


def _notice(connection: sa.Connection) -> str | None:
    found = freshness(connection)
    return None if found.state is FigureState.CURRENT else found.message


UNCERTAINTY = Listing(
    fields=(
        Field("lab", N_("Laboratory")),
        Field("method", N_("Method")),
        Field("analyte", N_("Analyte")),
        Field("range_min", N_("Range from")),
        Field("range_max", N_("Range to")),
        Field("unit", N_("Unit")),
        Field("first_day", N_("From"), brief=False),
        Field("last_day", N_("To"), brief=False),
        Field("relative", N_("In %")),
        Field("u_rw", N_("u(Rw)")),
        Field("u_bias", N_("u(bias)")),
        Field("expanded", N_("U, k = 2")),
        Field("attested", N_("Attested Δ")),
        Field("status", N_("Status"), COMPLETENESS_NAMES),
        Field("bias_source", N_("Evidence of bias"), SOURCE_NAMES, brief=False),
        Field("notes", N_("Notes")),
    ),
    batches=_budgets,
    filters=("lab", "method", "analyte"),
    notice=_notice,
)
