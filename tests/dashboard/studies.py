"""Small studies for the pages to show."""

from db.imports import import_files
from db.studies import create_study
from labledger.reading import Pasted
from labledger.studies import Definition
from labledger.validation import PublishedTable

URANIUM = [
    (row["lab"], row["method"], row["value"], row["error"]) for row in PublishedTable.URANIUM_B1.rows()
]
# The confirming mean is 10.4 ± 0.058, and without Lab D it is 10.0 ± 0.071.
ONE_STRAY = [
    ("Lab A", "ICP", "10.00", "0.05"),
    ("Lab B", "ICP", "10.02", "0.10"),
    ("Lab C", "ICP", "9.98", "0.10"),
    ("Lab D", "ICP", "11.20", "0.10"),
]


def table(header, rows):
    return Pasted("\n".join(["\t".join(header.split()), *("\t".join(row) for row in rows)]))


def report(warehouse, study, entries):
    """Finished figures, each by a method that is attested."""
    attested = [
        (lab, method, "U", "2000-01-01", error, "%", "absolute") for lab, method, _value, error in entries
    ]
    results = [(*entry, study, "RM-1", "U", "%") for entry in entries]
    files = [
        table("lab method analyte valid_from error unit basis", attested),
        table("lab method value error study material analyte unit", results),
    ]
    import_files(warehouse, files)


def add_study(warehouse, name, scheme, entries, **settings):
    create_study(warehouse, Definition(name, "RM-1", "U", scheme, unit="%", **settings))
    report(warehouse, name, entries)
