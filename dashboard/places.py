"""The pages, and the addresses that lead to them."""

from enum import Enum
from urllib.parse import urlencode

from labledger.translations import N_, current_language


class Place(Enum):
    """Its path, its title, and whether it redraws itself when the figures change.

    A page on which people decide or enter things only says that there are newer figures.
    """

    OVERVIEW = "", N_("Overview"), True
    BENCH = "bench", N_("Bench"), False
    LABORATORY = "laboratory", N_("Laboratory"), True
    METHOD = "method", N_("Method"), True
    PRECISION = "precision", N_("Precision"), True
    CHART = "chart", N_("Control chart"), True
    UNCERTAINTY = "uncertainty", N_("Uncertainty"), False
    CERTIFICATION = "certification", N_("Certification"), False
    DATA = "data", N_("Data"), False
    CALCULATORS = "calculators", N_("Calculators"), False
    OPERATIONS = "operations", N_("Operations"), True
    ACCOUNT = "account", N_("My account"), False

    def __init__(self, path: str, label: str, follows_changes: bool) -> None:
        self.path = path
        self.label = label
        self.follows_changes = follows_changes

    @property
    def module(self) -> str:
        """Holds the page's `show(visit)`."""
        return f"dashboard.pages.{self.name.lower()}"

    def address(self, /, **filters: object) -> str:
        """Relative, and in the reader's language. A filter that is None is left out."""
        given = {name: value for name, value in filters.items() if value is not None}
        return f"./{self.path}?{urlencode(given | {'lang': given.get('lang', current_language())})}"
