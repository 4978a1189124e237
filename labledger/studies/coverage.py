"""How far a stated error reaches: its coverage factor, and the probability that goes with it."""

from dataclasses import dataclass
from decimal import Decimal

from labledger.certification.budgets import UncertaintyBudget
from labledger.distributions import COVERAGE
from labledger.reporting import Statement


@dataclass(frozen=True)
class Coverage:
    """By default that of the bounds Δ of an error. `expanded`: the figure is an expanded uncertainty U."""

    factor: Decimal = Decimal(str(COVERAGE))
    probability: Decimal = Decimal("0.95")
    expanded: bool = False

    def shown(self) -> dict[str, str]:
        """The keys that `--json` prints."""
        return {"coverage_factor": str(self.factor), "probability": str(self.probability)}

    def as_error(self, statement: Statement) -> Decimal:
        """Δ = 1.96 U / k: the form in which the warehouse keeps every error, so that Δ / 1.96 is u."""
        if not self.expanded:
            return statement.error
        return Decimal(f"{COVERAGE * float(statement.error) / float(self.factor):.6g}")


def coverage_of(budget: UncertaintyBudget) -> Coverage:
    factor = f"{budget.k:g}" if budget.k_fixed else f"{budget.k:.2f}"
    return Coverage(Decimal(factor), Decimal(f"{budget.probability:.2f}"), expanded=True)
