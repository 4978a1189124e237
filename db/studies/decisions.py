"""Recording what the expert group decides."""

from dataclasses import replace
from datetime import date

import sqlalchemy as sa

from db.ledger import Action, Ledger, Warehouse, stated
from db.names import live_name, require_name
from db.schema.dimensions import laboratory, method
from db.schema.facts import result
from db.schema.studies import decision, study
from db.studies.certified import live_certificate
from db.studies.definitions import add_study
from db.studies.evaluations import evaluate_for_act, refresh
from db.studies.membership import PLAN_TABLES, copy_plan
from db.studies.stored import StudyRow, require_study
from labledger.errors import InputError
from labledger.names import name_key
from labledger.serialisation import plain
from labledger.studies import DecisionKind, Proposal, StudyEvaluation, check_decision
from labledger.translations import _


def decide(
    warehouse: Warehouse, name: str, proposal: Proposal, *, seen: str | None = None, today: date | None = None
) -> StudyEvaluation:
    """Refused if the standard forbids it, or if the data are not those `seen` (an evaluation's basis)."""
    with warehouse.write(Action.DECIDE, name) as ledger:
        row = require_study(ledger.connection, name)
        before = evaluate_for_act(ledger, row, seen)
        _record(ledger, row, before, proposal)
        after = refresh(ledger, row.id, today)
        ledger.details |= {"status_before": before.status, "status_after": after.status}
        return after


def start_again(
    warehouse: Warehouse,
    name: str,
    new_name: str,
    *,
    reason: str,
    certifying_lab: str | None = None,
    certifying_method: str | None = None,
    today: date | None = None,
) -> StudyEvaluation:
    """Fail a study, and open another with its plan but no results. Gives the new one's evaluation."""
    with warehouse.write(Action.DECIDE, name) as ledger:
        row = require_study(ledger.connection, name)
        before = evaluate_for_act(ledger, row, None)
        old = before.inputs.definition
        another = certifying_lab and name_key(certifying_lab) != name_key(old.certifying_lab or "")
        if old.scheme.has_certifying_laboratory and not another:
            raise InputError(_("Name another certifying laboratory to start again with (7.4)."))
        if not before.failed_by_decision:
            _record(ledger, row, before, Proposal(kind=DecisionKind.FAIL, reason=reason))
        new = replace(old, study=new_name, certifying_lab=certifying_lab, certifying_method=certifying_method)
        new_id = add_study(ledger, replace(new, campaign=None)).study_id
        copy_plan(ledger, row.id, new_id, *PLAN_TABLES)
        if row.campaign_id:  # the new study takes the failed one's place
            ledger.update(study, row.id, campaign_id=None)
            ledger.update(study, new_id, campaign_id=row.campaign_id, code_seed=row.code_seed)
        ledger.details |= {"reason": stated(reason), "started_again_as": new_name}
        refresh(ledger, row.id, today)
        return refresh(ledger, new_id, today)


def _record(ledger: Ledger, row: StudyRow, evaluation: StudyEvaluation, proposal: Proposal) -> None:
    connection = ledger.connection
    if proposal.kind is DecisionKind.FAIL and (live := live_certificate(connection, row.id)):
        raise InputError(_("Withdraw the certificate {number} first.", number=live.number))
    spelled = replace(
        proposal,
        lab=live_name(connection, laboratory, _id(connection, laboratory, proposal.lab)),
        method=live_name(connection, method, _id(connection, method, proposal.method)),
    )
    settled = check_decision(evaluation, spelled)
    decision_id = ledger.insert(
        decision,
        study_id=row.id,
        kind=settled.kind.value,
        at=ledger.now,
        actor=ledger.actor.name,
        reason=settled.reason,
        laboratory_id=_id(connection, laboratory, settled.lab),
        method_id=_id(connection, method, settled.method),
        amount=settled.amount,
        findings=" ".join(settled.findings),
        basis=evaluation.basis,
        last_result_id=connection.scalar(sa.select(sa.func.max(result.c.id))) or 0,
        revokes_id=settled.revokes,
    )
    ledger.subject = row.name
    ledger.details |= {"decision": decision_id} | {key: one for key, one in plain(settled).items() if one}


def _id(connection: sa.Connection, table: sa.Table, name: str | None) -> int | None:
    return require_name(connection, table, name) if name else None
