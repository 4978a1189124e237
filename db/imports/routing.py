"""Finding the study of each result whose column `study` names a campaign."""

import polars as pl
import sqlalchemy as sa

from db.imports.intake import Intake
from db.imports.problems import Cells
from db.schema.studies import participant
from db.studies import purpose_of, studies_named
from labledger.studies import PURPOSE_NAMES, Purpose
from labledger.studies.routing import likely_purposes
from labledger.translations import _

_KEY = ("study", "laboratory_id", "method_id", "analyte_id")


def route(intake: Intake, rows: pl.DataFrame, campaigns: list[str]) -> pl.DataFrame:
    """Fills `study_id`. Rows that find no study are reported, and left out."""
    meant = pl.col("study").is_in(campaigns).fill_null(False)
    own = pl.col("kind") != "blank"
    groups = (
        rows.filter(meant)
        .group_by(_KEY, maintain_order=True)
        .agg(
            units=pl.col("sample").filter(own).drop_nulls().unique_counts().ge(2).sum(),
            days_apart=(pl.col("date").max() - pl.col("date").min()).dt.total_days().fill_null(0),
            exposed=pl.coalesce("exposure", "temperature").is_not_null().any(),
        )
    )
    studies = {name: _studies_of(intake.ledger.connection, name) for name in campaigns}
    placed = []
    for group in groups.iter_rows(named=True):
        offered = studies[group["study"]].get(group["analyte_id"], {})
        likely = likely_purposes(
            {purpose: planned for purpose, (_id, planned) in offered.items()},
            (group["laboratory_id"], group["method_id"]),
            units=group["units"],
            days_apart=group["days_apart"],
            exposed=group["exposed"],
        )
        placed.append((offered[likely[0]][0] if len(likely) == 1 else None, " ".join(likely)))
        if len(likely) == 1 and len(offered) > 1:
            intake.note(
                _(
                    "Results went to the studies of {purpose} of “{campaign}”.",
                    purpose=_(PURPOSE_NAMES[likely[0]]),
                    campaign=group["study"],
                )
            )
    found = pl.DataFrame(placed, {"routed": pl.Int64, "likely": pl.String}, orient="row")
    rows = rows.join(groups.select(_KEY).hstack(found), _KEY, "left", maintain_order="left")
    lost = meant & pl.col("routed").is_null()
    subject = pl.when(pl.col("likely") == "").then("analyte_id")
    intake.refuse(
        rows.filter(lost).filter(pl.struct("study", "likely", subject).is_first_distinct()), "study", _cause
    )
    return rows.filter(~lost).with_columns(pl.coalesce("study_id", "routed"))


def _studies_of(
    connection: sa.Connection, name: str
) -> dict[int, dict[Purpose, tuple[int, set[tuple[int, int]]]]]:
    """By analyte and purpose, each study's id and its planned participants."""
    rows = studies_named(connection, name)
    planned: dict[int, set[tuple[int, int]]] = {row.id: set() for row in rows}
    for one in connection.execute(
        participant.select().where(participant.c.study_id.in_(planned), ~participant.c.removed)
    ):
        planned[one.study_id].add((one.laboratory_id, one.method_id))
    found: dict[int, dict[Purpose, tuple[int, set[tuple[int, int]]]]] = {}
    for row in rows:
        found.setdefault(row.analyte_id, {})[purpose_of(row)] = row.id, planned[row.id]
    return found


def _cause(row: Cells) -> str:
    if not row["likely"]:
        return _(
            "“{campaign}” has no study of {analyte}. Add the analyte to it, or leave those results out.",
            campaign=row["study"],
            analyte=row["analyte"],
        )
    return _(
        "These results could be for several studies of the campaign. Name one as the study: {names}.",
        names=", ".join(f"“{row['study']}/{_(PURPOSE_NAMES[one])}”" for one in row["likely"].split()),
    )
