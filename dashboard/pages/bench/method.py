"""The laboratory and method that the bench is set to."""

from dataclasses import dataclass
from datetime import date

import polars as pl

from dashboard.visit import Visit
from db.bench import read_runs
from db.listing import Filters


@dataclass(frozen=True)
class Method:
    lab: str
    name: str
    laboratory_id: int
    method_id: int

    def runs(self, visit: Visit, since: date | None, until: date | None) -> pl.DataFrame:
        with visit.warehouse.read() as connection:
            return read_runs(connection, Filters(lab=self.lab, method=self.name, since=since, until=until))
