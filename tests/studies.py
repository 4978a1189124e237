"""Small studies for the tests, brought in through the ordinary import. All but annex B's are simulated."""

from datetime import date

from db.studies import list_studies, study_view
from jobs import certification
from jobs.job import JobContext
from jobs.settings import Settings
from labledger.validation import PublishedTable
from tests.imported import load_rows

ABC = ("Alpha", "Beta", "Gamma", "Delta")


def define(warehouse, scheme, study="S", **columns):
    row = {"study": study, "material": "RM", "analyte": "Cu", "scheme": scheme, "unit": "mg/kg"}
    load_rows(warehouse, [row | columns], "studies.csv")


def attest(warehouse, labs=ABC, **columns):
    row = {"method": "ICP", "analyte": "Cu", "valid_from": "2020-01-01", "unit": "mg/kg", "theta": 0.1}
    load_rows(warehouse, [row | {"lab": lab} | columns for lab in labs], "attestations.csv")


def result(lab, value, **columns):
    row = {"lab": lab, "method": "ICP", "material": "RM", "analyte": "Cu", "value": value, "unit": "mg/kg"}
    return row | {"study": "S", "date": "2024-03-01"} | columns


def figures(warehouse, *pairs, **columns):
    """A finished figure for Alpha, Beta and so on; None skips a laboratory."""
    rows = [
        result(lab, pair[0], error=pair[1], **columns) for lab, pair in zip(ABC, pairs, strict=False) if pair
    ]
    load_rows(warehouse, rows, "figures.csv")


def ready_study(warehouse, **columns):
    define(warehouse, "pooled", **columns)
    attest(warehouse)
    figures(warehouse, (10.0, 0.2), (10.1, 0.2), (9.95, 0.3))


def annex_b():
    """The files of table B.1: its attestations, a study under each scheme, and their results."""
    entries = PublishedTable.URANIUM_B1.rows()
    common = {"material": "U3O8", "analyte": "U", "unit": "%"}
    named = [{"lab": row["lab"], "method": row["method"]} for row in entries]
    studies = [
        common | {"study": "confirmed", "scheme": "confirmed", "certifying_lab": entries[0]["lab"]},
        common | {"study": "pooled", "scheme": "pooled"},
    ]
    results = [
        common | names | {"value": row["value"], "error": row["error"], "study": study["study"]}
        for study in studies
        for names, row in zip(named, entries, strict=True)
    ]
    attested = [
        names | {"analyte": "U", "valid_from": "2000-01-01", "unit": "%", "theta": 0.01} for names in named
    ]
    return {"attestations.csv": attested, "studies.csv": studies, "results.csv": results}


def run_job(warehouse, *, full=False, as_of=None, historic=False):
    return certification.run(JobContext(warehouse, Settings(), as_of or date.today(), full, historic))


def stored(warehouse, name="S"):
    with warehouse.read() as connection:
        return next(one for one in list_studies(connection) if one.study == name)


def evaluation(warehouse, name="S"):
    with warehouse.read() as connection:
        return study_view(connection, name).evaluation


def codes(found):
    return {finding.code for finding in found.findings}


def result_id(warehouse, lab, name="S"):
    return next(one.id for one in evaluation(warehouse, name).inputs.results if one.lab == lab)
