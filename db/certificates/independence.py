"""Whoever had a hand in a study's results is not the one to certify it."""

from collections.abc import Iterator

import sqlalchemy as sa

from db.ledger import INBOX, MERGE, Ledger
from db.results import ancestry
from db.schema.facts import batch, result
from db.schema.runs import job_run
from db.studies import StudyRow
from labledger.errors import AccessError
from labledger.names import name_key
from labledger.translations import _


def require_independence(ledger: Ledger, row: StudyRow, *further: sa.ColumnElement[bool]) -> None:
    """The results of the studies that this one rests on count as its own, and so do the `further` ones."""
    actor = ledger.actor
    if actor.account_id is None:
        return
    studies = [one for one in (row.id, row.homogeneity_study_id, row.stability_study_id) if one]
    for account_id, name in _hands(ledger.connection, sa.or_(result.c.study_id.in_(studies), *further)):
        # Results from before there were accounts carry only the name of the system's user.
        if account_id == actor.account_id or (account_id is None and name_key(name) == name_key(actor.name)):
            raise AccessError(
                _("You submitted or changed results of this study, so another expert must issue it.")
            )


def _hands(connection: sa.Connection, within: sa.ColumnElement[bool]) -> Iterator[tuple[int | None, str]]:
    for act in connection.execute(batch.select().where(batch.c.id.in_(_acts(within)))).all():
        yield act.account_id, act.actor
        if act.account_id is None and act.actor == INBOX:
            # One run goes at a time, so the last to begin is the one that took the file.
            begun = job_run.select().where(job_run.c.job == INBOX, job_run.c.started_at <= act.at)
            run = connection.execute(begun.order_by(job_run.c.id.desc()).limit(1)).first()
            if run and run.cause == "request":
                yield None, run.actor


def _acts(within: sa.ColumnElement[bool]) -> sa.Select[int]:
    """Those behind each version of these results, each version before it, and the one that took it out."""
    before = result.alias()
    own = sa.select(result.c.id).where(within).correlate(None)
    taking_out = sa.select(result.c.id).where(
        result.c.replaces_id.in_(own), result.c.replaces_id.is_not(None)
    )
    versions = sa.union(own, taking_out.correlate(None), sa.select(ancestry(within).c.earlier_id))
    # A merge of two operators' names changes no figure. One that joins two series does.
    counts = sa.or_(batch.c.kind != MERGE, before.c.series_id != result.c.series_id)
    acts = result.join(batch).outerjoin(before, before.c.id == result.c.replaces_id)
    return sa.select(batch.c.id).select_from(acts).where(result.c.id.in_(versions), counts).correlate(None)
