"""Each entry's scores against its study's result."""

from dataclasses import dataclass, fields
from datetime import date

import sqlalchemy as sa

from db.ledger import reader
from db.names import concealed_studies, ids_by_name, laboratory_code, require_name
from db.schema.dimensions import analyte, laboratory, material, method
from db.schema.studies import study, study_score
from labledger.findings import Status
from labledger.studies import StudyEvaluation


@dataclass(frozen=True)
class ScoreRow:
    study: str
    lab: str
    method: str
    material: str
    analyte: str
    role: str
    day: date
    n: int
    value: float
    error: float | None
    assigned: float
    unit: str | None
    bias: float
    z: float | None
    z_prime: float | None
    zeta: float | None
    en: float | None
    verdict: str | None


def store_scores(connection: sa.Connection, study_id: int, evaluation: StudyEvaluation) -> None:
    """A study that is still collecting, or has failed, has no value to hold a laboratory to."""
    connection.execute(study_score.delete().filter_by(study_id=study_id))
    if not evaluation.scores or evaluation.status in (Status.COLLECTING, Status.FAILED):
        return
    labs = ids_by_name(connection, laboratory, (one.lab for one in evaluation.scores))
    methods = ids_by_name(connection, method, (one.method for one in evaluation.scores))
    days = {one.key: one.last_day for one in evaluation.inputs.standings}
    rows = [
        {
            "study_id": study_id,
            "laboratory_id": labs[one.lab],
            "method_id": methods[one.method],
            "role": one.role.value,
            "day": days[one.key],
            "n": one.n,
            "value": one.value,
            "error": one.error,
            "assigned": evaluation.value,
            "unit": evaluation.inputs.unit,
            "bias": one.scores.bias,
            "verdict": one.scores.verdict and one.scores.verdict.value,
        }
        | {
            name: (score := getattr(one.scores, name)) and score.value
            for name in ("z", "z_prime", "zeta", "en")
        }
        for one in evaluation.scores
    ]
    connection.execute(study_score.insert(), rows)


def study_scores(connection: sa.Connection, *, lab: str | None = None) -> list[ScoreRow]:
    """Asking for a laboratory by name never finds the entries that the reader sees only under a code."""
    names = {"study": study, "lab": laboratory, "method": method, "material": material, "analyte": analyte}
    joined = (
        study_score.join(study)
        .join(laboratory, laboratory.c.id == study_score.c.laboratory_id)
        .join(method, method.c.id == study_score.c.method_id)
        .join(material)
        .join(analyte)
    )
    query = sa.select(study_score, *(table.c.name.label(field) for field, table in names.items()))
    if lab is not None:
        query = query.where(laboratory.c.id == require_name(connection, laboratory, lab))
    seeds, own, found = concealed_studies(connection), reader(connection).own_laboratory, []
    for row in connection.execute(query.select_from(joined)).mappings():
        given = {field.name: row[field.name] for field in fields(ScoreRow)}
        if row["study_id"] in seeds and row["laboratory_id"] != own:
            if lab is not None:
                continue
            given["lab"] = laboratory_code(seeds[row["study_id"]], row["laboratory_id"])
        found.append(ScoreRow(**given))
    return sorted(found, key=lambda one: (one.study, one.lab, one.method))
