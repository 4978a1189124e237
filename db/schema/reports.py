"""What became of a laboratory's reports of control: who reviewed a period, and where a report was sent."""

import sqlalchemy as sa

from db.schema.columns import SEALED, WATCHED, BigId, Moment, identity, link, metadata, required

# Results are only ever added, so `last_result_id` tells what the reviewer could see from what came later.
period_review = sa.Table(
    "period_review",
    metadata,
    identity(),
    link("laboratory_id", "laboratory"),
    required("first_day", sa.Date),
    required("last_day", sa.Date),
    required("last_result_id", BigId),
    sa.Column("note", sa.Text),
    required("actor", sa.Text),
    required("at", Moment),
    info=SEALED,
)

# A month's report that the job has delivered. `recipient` is empty for the folder.
report_delivery = sa.Table(
    "report_delivery",
    metadata,
    identity(),
    link("laboratory_id", "laboratory"),
    required("first_day", sa.Date),
    required("recipient", sa.Text),
    required("at", Moment),
    info=WATCHED,
)
