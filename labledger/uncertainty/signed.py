"""A budget as it was signed. It is stored as the JSON of these classes, whose fields are never renamed."""

from dataclasses import dataclass
from datetime import date

from labledger.uncertainty.ranges import RangeBudget


@dataclass(frozen=True, kw_only=True)
class BudgetSheet:
    """A budget with its names. `previous` is the U of a year before, and `results` the ids behind it."""

    lab: str
    method: str
    analyte: str
    unit: str | None
    found: RangeBudget
    previous: float | None = None
    results: tuple[int, ...] = ()


@dataclass(frozen=True, kw_only=True)
class SignedBudget:
    sheet: BudgetSheet
    signer: str
    actor: str
    day: date
    software: str
