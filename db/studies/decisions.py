"""Recording what the expert group decides."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

import sqlalchemy as sa

from db.ledger import Action, Ledger, Warehouse, stated
from db.names import live_name, require_name
from db.schema.dimensions import laboratory, method
from db.schema.facts import result
from db.schema.studies import decision, study
from db.studies.certified import live_certificate
from db.studies.definitions import add_study
from db.studies.evaluations import evaluate_for_act, refresh, refresh_all
from db.studies.membership import addressed, of_analytes, subject_of
from db.studies.stored import StudyRow, require_study
from labledger.errors import InputError
from labledger.names import name_key
from labledger.serialisation import plain
from labledger.studies import DecisionKind, Proposal, StudyEvaluation, check_decision
from labledger.studies.campaign import check_joint, share_of
from labledger.translations import _


def decide(
    warehouse: Warehouse, name: str, proposal: Proposal, *, seen: str | None = None, today: date | None = None
) -> StudyEvaluation:
    """Refused if the standard forbids it, or if the data are not those `seen` (an evaluation's basis)."""
    with warehouse.write(Action.DECIDE, name) as ledger:
        row = require_study(ledger.connection, name)
        before = evaluate_for_act(ledger, row, seen)
        ledger.subject = row.name
        ledger.details |= _record(ledger, row, before, proposal)
        after = refresh(ledger, row.id, today)
        ledger.details |= {"status_before": before.status, "status_after": after.status}
        return after


@dataclass(frozen=True)
class JointDecision:
    """By the names of the studies: the evaluations after it, and why others did not permit it."""

    decided: dict[str, StudyEvaluation]
    passed_over: dict[str, str]

    @property
    def refusals(self) -> list[str]:
        return _refusals(self.passed_over)


def decide_together(
    warehouse: Warehouse,
    name: str,
    proposal: Proposal,
    *,
    analytes: Sequence[str] = (),
    seen: Mapping[str, str] | None = None,
    today: date | None = None,
) -> JointDecision:
    """One decision in each study of a campaign that permits it. Named `analytes` must all permit it.

    `seen` has, by the name of each study, the basis of the evaluation that the experts looked at.
    """
    with warehouse.write(Action.DECIDE, name) as ledger:
        rows = of_analytes(ledger.connection, addressed(ledger.connection, name), analytes)
        if len(rows) > 1:
            check_joint(proposal)
        recorded, passed_over = {}, {}
        for row in rows:
            before = evaluate_for_act(ledger, row, None if seen is None else seen.get(row.name, ""))
            try:
                recorded[row.name] = _record(ledger, row, before, share_of(before, proposal))
            except InputError as error:
                passed_over[row.name] = str(error)
        if passed_over and (analytes or not recorded):
            raise InputError("\n".join(_refusals(passed_over)))
        decided = [row for row in rows if row.name in recorded]
        after = refresh_all(ledger, [row.id for row in decided], today)
        ledger.subject = subject_of(ledger.connection, decided)
        ledger.details["studies"] = {
            row.name: recorded[row.name] | {"status_after": after[row.id].status} for row in decided
        }
        return JointDecision({row.name: after[row.id] for row in decided}, passed_over)


def _refusals(causes: Mapping[str, str]) -> list[str]:
    return [
        f"{', '.join(name for name in causes if causes[name] == cause)}: {cause}"
        for cause in dict.fromkeys(causes.values())
    ]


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
        old, ledger.subject = before.inputs.definition, row.name
        another = certifying_lab and name_key(certifying_lab) != name_key(old.certifying_lab or "")
        if old.scheme.has_certifying_laboratory and not another:
            raise InputError(_("Name another certifying laboratory to start again with (7.4)."))
        if not before.failed_by_decision:
            ledger.details |= _record(ledger, row, before, Proposal(kind=DecisionKind.FAIL, reason=reason))
        new = replace(old, study=new_name, certifying_lab=certifying_lab, certifying_method=certifying_method)
        new_id = add_study(ledger, replace(new, campaign=None), like=row).study_id
        if row.campaign_id:  # the new study takes the failed one's place
            ledger.update(study, row.id, campaign_id=None)
            ledger.update(study, new_id, campaign_id=row.campaign_id, code_seed=row.code_seed)
        ledger.details |= {"reason": stated(reason), "started_again_as": new_name}
        refresh(ledger, row.id, today)
        return refresh(ledger, new_id, today)


def _record(
    ledger: Ledger, row: StudyRow, evaluation: StudyEvaluation, proposal: Proposal
) -> dict[str, object]:
    """Gives what the audit entry is to say of it."""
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
    return {"decision": decision_id} | {key: one for key, one in plain(settled).items() if one}


def _id(connection: sa.Connection, table: sa.Table, name: str | None) -> int | None:
    return require_name(connection, table, name) if name else None
