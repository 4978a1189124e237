"""Signing a budget freezes it. What has changed under it since is worked out when it is read."""

import math
from dataclasses import dataclass
from datetime import date

import sqlalchemy as sa

from db.ledger import LARGEST_ID, Action, Warehouse
from db.schema.dimensions import series
from db.schema.facts import result
from db.schema.uncertainty import signed_budget
from db.uncertainty.budgets import budget_sheets
from db.uncertainty.records import OWNERS, Subject, read_subjects, subjects_of
from labledger.errors import InputError
from labledger.serialisation import from_json, to_json
from labledger.translations import _
from labledger.uncertainty import BudgetSheet, SignedBudget
from labledger.units import convert_figure
from labledger.version import __version__

_IDS_AT_ONCE = 5_000


@dataclass(frozen=True)
class Signing:
    """`amended` counts its results that were replaced since. `now` is the U that its period gives today."""

    id: int
    signed: SignedBudget
    amended: int
    now: float | None

    @property
    def warning(self) -> str | None:
        stated = self.signed.sheet.found.budget.expanded
        same = self.now is not None and stated is not None and math.isclose(self.now, stated, rel_tol=1e-9)
        if same and not self.amended:
            return None
        return _(
            "The records of this period have changed since the signing. Results amended or withdrawn: {n}. "
            "They now give U = {now}, where {stated} was signed.",
            n=self.amended,
            now=self.now and float(f"{self.now:.3g}"),
            stated=stated and float(f"{stated:.3g}"),
        )


def sign_budget(
    warehouse: Warehouse, subject: Subject, seen: BudgetSheet, *, signer: str, today: date
) -> int:
    """Only the budget that was `seen` is signed. Returns its number."""
    found = seen.found
    if not signer.strip():
        raise InputError(_("Say who signs the budget."))
    if found.last_day > today:
        raise InputError(_("A period that has not ended cannot be signed."))
    if found.budget.expanded is None:
        raise InputError(
            " ".join([_("A budget that lacks a term cannot be signed."), found.budget.notes[0].text])
        )
    with warehouse.write(Action.SIGN_BUDGET, str(subject)) as ledger:
        if seen not in _sheets_now(ledger.connection, subject.owner, seen, inherit=True):
            raise InputError(
                _("The records have changed since these figures were shown. Look at them again.")
            )
        signed = SignedBudget(
            sheet=seen, signer=signer.strip(), actor=ledger.actor.name, day=today, software=__version__
        )
        document = to_json(signed, exact=True)
        number = ledger.insert(
            signed_budget, **subject.owner, at=ledger.now, u_added=found.u_added, document=document
        )
        ledger.touch(series, [subject.number])
        ledger.details = {"number": number, "signer": signed.signer, "last_day": found.last_day}
        ledger.details |= {"expanded": found.budget.expanded, "relative": found.budget.relative}
    return number


def signings_of(connection: sa.Connection, subject: Subject) -> list[Signing]:
    """Newest first."""
    query = signed_budget.select().filter_by(**subject.owner).order_by(signed_budget.c.id.desc())
    return [_signing(connection, row) for row in connection.execute(query).mappings().all()]


def find_signing(connection: sa.Connection, number: int) -> Signing:
    query = signed_budget.select().filter_by(id=number)
    row = connection.execute(query).mappings().first() if 0 < number <= LARGEST_ID else None
    if row is None:
        raise InputError(_("There is no signed budget {number}.", number=number))
    return _signing(connection, row)


def _signing(connection: sa.Connection, row: sa.RowMapping) -> Signing:
    signed = from_json(SignedBudget, row["document"])
    sheet, amended = signed.sheet, 0
    for start in range(0, len(sheet.results), _IDS_AT_ONCE):
        replacing = result.c.replaces_id.in_(sheet.results[start : start + _IDS_AT_ONCE])
        amended += connection.scalar(sa.select(sa.func.count()).where(replacing)) or 0
    now = _sheets_now(connection, {name: row[name] for name in OWNERS}, sheet, inherit=False)
    same = (one.found.budget.expanded for one in now if _is_same_range(one, sheet))
    return Signing(row["id"], signed, amended, next(same, None))


def _sheets_now(
    connection: sa.Connection, owner: dict[str, int], sheet: BudgetSheet, *, inherit: bool
) -> list[BudgetSheet]:
    subjects = subjects_of(read_subjects(connection, *(series.c[name] == key for name, key in owner.items())))
    last_day, u_added = sheet.found.last_day, sheet.found.u_added
    return [
        one
        for subject in subjects
        for one in budget_sheets(connection, subject, last_day, u_added=u_added, inherit=inherit)
    ]


def _is_same_range(now: BudgetSheet, then: BudgetSheet) -> bool:
    """An absolute U in another unit is not the same figure."""
    try:
        ends = [
            convert_figure(end, now.unit, then.unit)
            for end in (now.found.range_min, now.found.range_max, 1.0)
        ]
    except InputError:
        return False
    relative = then.found.budget.relative
    alike = now.found.budget.relative == relative and (relative or ends[2] == 1)
    return alike and ends[:2] == [then.found.range_min, then.found.range_max]
