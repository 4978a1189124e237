"""The tables printed in the standards, which ship with the package."""

import csv
from enum import StrEnum
from pathlib import Path


class PublishedTable(StrEnum):
    """`data/README.md` names the source of each."""

    URANIUM_B1 = "u3o8-table-b1"
    URANIUM_B2 = "u3o8-table-b2"
    URANIUM_B3 = "u3o8-table-b3"
    CARBON_D1 = "carbon-table-d1"
    CHROMIUM_C1 = "chromium-example-c1"
    VANADIUM_D2 = "vanadium-table-d2"
    VANADIUM_D5 = "vanadium-table-d5"

    @property
    def path(self) -> Path:
        return Path(__file__).parent / "data" / f"{self}.csv"

    def rows(self) -> list[dict[str, str]]:
        """Each row by column name, with every figure as it is printed."""
        with self.path.open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))
