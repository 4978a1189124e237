"""`show runs`."""

from collections.abc import Iterator

import polars as pl
import sqlalchemy as sa

from db.bench.runs import runs_by_method
from db.listing import Field, Filters, Listing
from labledger.arguments import require_among
from labledger.bench import CHOICE_LABELS, CHOICE_NAMES, MEANS_NAMES, OUTCOME_NAMES, RUN_VERDICT_NAMES
from labledger.bench.wording import with_remarks
from labledger.translations import N_


def _listed(connection: sa.Connection, filters: Filters) -> Iterator[pl.DataFrame]:
    if filters.state:
        require_among(filters.state, RUN_VERDICT_NAMES)
    for runs in runs_by_method(connection, filters):
        yield with_remarks(runs).with_columns(date="day", repeats_date="repeats_day", spike_added="spike")


def _exported(connection: sa.Connection, filters: Filters) -> Iterator[pl.DataFrame]:
    for runs in RUNS.rows(connection, filters):
        yield runs.with_columns(pl.col("reasons", "notes").list.join(" "))


RUNS = Listing(
    fields=(
        Field("lab", N_("Laboratory")),
        Field("method", N_("Method")),
        Field("date", N_("Date")),
        Field("run", N_("Run")),
        Field("material", N_("Material")),
        Field("analyte", N_("Analyte")),
        Field("kind", N_("Kind"), names=MEANS_NAMES, brief=False),
        Field("sample", N_("Sample")),
        Field("spike_added", N_("Spike added")),
        Field("operator", N_("Operator"), brief=False),
        Field("instrument", N_("Instrument"), brief=False),
        Field("n", "n"),
        Field("mean", N_("Mean"), brief=False),
        Field("range", N_("Range of the replicates")),
        Field("range_limit", N_("Its limit")),
        Field("against", N_("Expected value"), brief=False),
        Field("deviation", N_("Deviation")),
        Field("limit", N_("Limit K")),
        Field("z", "z"),
        Field("result", N_("Result to report")),
        Field("unit", N_("Unit")),
        Field("outcome", N_("Reported as"), names=OUTCOME_NAMES),
        Field("needs", N_("Replicates still needed"), brief=False),
        Field("verdict", N_("Verdict"), names=RUN_VERDICT_NAMES),
        Field("reasons", N_("Codes of the reasons"), brief=False),
        Field("notes", N_("Codes of the notes"), brief=False),
        Field("remarks", N_("Remarks")),
        Field("id", N_("Id"), brief=False),
        Field("repeats_id", N_("Repeats: id"), brief=False),
        Field("repeats_date", N_("Repeats: date"), brief=False),
        Field("repeats_run", N_("Repeats: run"), brief=False),
        *(Field(name, label, names=CHOICE_NAMES[name], brief=False) for name, label in CHOICE_LABELS.items()),
    ),
    batches=_listed,
    exported=_exported,
    filters=("lab", "method", "material", "analyte", "since", "until", "state"),
)
