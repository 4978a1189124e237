"""What every job is given, and what it gives back."""

from dataclasses import dataclass
from datetime import date

from db.ledger import Warehouse
from jobs.settings import Settings


@dataclass(frozen=True)
class JobContext:
    """`as_of` is the day evaluated: today, unless `historic`, when a past day was asked for."""

    warehouse: Warehouse
    settings: Settings
    as_of: date
    full: bool = False
    historic: bool = False
    scheduled: bool = False


@dataclass(frozen=True)
class JobReport:
    """Each of `failures` names one series, study or file that failed alone, and says why."""

    evaluated: int = 0
    failures: tuple[str, ...] = ()
