"""The demonstration's files: the standards' real examples, and a simulated network of laboratories."""

import csv
import io
from collections import defaultdict
from datetime import date

from labledger.demonstration import controls, elements, published, studies, year
from labledger.demonstration.names import with_shown_names
from labledger.demonstration.published import vanadium_exclusions, vanadium_studies
from labledger.demonstration.records import Record
from labledger.demonstration.studies import CERTIFIED_STUDY

__all__ = ["CERTIFIED_STUDY", "demonstration_files", "vanadium_exclusions", "vanadium_studies"]


def demonstration_files(today: date) -> dict[str, bytes]:
    """CSV files by name. The simulation is seeded, and tells the same stories whatever day it ends on."""
    files: dict[str, list[Record]] = defaultdict(list)
    for name, record in (
        *published.records(),
        *controls.records(today),
        *elements.records(today),
        *studies.records(today),
        *year.records(today),
    ):
        files[f"{name}.csv"].append(with_shown_names(record))
    return {name: _as_csv(records) for name, records in files.items()}


def _as_csv(records: list[Record]) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, list({column: None for record in records for column in record}))
    writer.writeheader()
    writer.writerows(records)
    return text.getvalue().encode()
