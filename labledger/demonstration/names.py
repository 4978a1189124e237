"""The demonstration's names in the reader's language. The simulation itself knows only the English ones."""

import re

from labledger.demonstration.records import Record
from labledger.translations import N_, _

# Names are made of these, with letters and numbers between them.
_PARTS = (
    *(N_("Simulated lab"), N_("Simulated ore, lot"), N_("Simulated routine ore"), N_("Simulated soil")),
    *(N_("Simulated slag"), N_(", homogeneity"), N_("Simulated slag, stability")),
    *(N_("Simulated tailings"), N_("Simulated copper in tailings"), N_("Simulated zinc in tailings")),
    *(N_("Simulated copper in slag"), N_("Simulated norm"), N_("Simulated")),
    *(N_("Simulated brass"), N_("Simulated brass, batch"), N_("XRF")),
    *(N_("ICP-OES"), N_("ICP-MS"), N_("ICP-MS, trace elements"), N_("Flame AAS"), N_("mg/kg"), N_("Jar")),
    *(N_("Uranium in U3O8, confirmed"), N_("Uranium in U3O8, pooled"), N_("Vanadium in steel, level")),
    *(N_("precision gravimetry"), N_("gravimetry"), N_("Davies-Gray titration"), N_("coulometry")),
    *(N_("spark emission"), N_("atomic absorption"), N_("Steel"), N_("D.2, level"), N_("Lab")),
    *(N_("D.1 laboratory"), N_("D.2 laboratory"), N_("D.1 analyst")),
    N_("Simulated dates; the error is from table B.1"),
    N_("ISO 5725-3, table D.1; the days of the month are nominal"),
)
_PART = re.compile(rf"\b({'|'.join(map(re.escape, sorted(_PARTS, key=len, reverse=True)))})\b")


def shown_name(name: str) -> str:
    return _PART.sub(lambda found: _(found[1]), name)


def with_shown_names(record: Record) -> Record:
    return {column: shown_name(cell) if isinstance(cell, str) else cell for column, cell in record.items()}
