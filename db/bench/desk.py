"""What the bench offers to choose from: a laboratory's methods, their analytes, and the names in use."""

from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from db.names import NAMED_TABLES, names_of
from db.schema.characteristics import attestation, reference_value
from db.schema.columns import current
from db.schema.dimensions import analyte, laboratory, material, method, series
from db.schema.facts import result


@dataclass(frozen=True)
class Desk:
    """Names are in the order first met. `units` is by material and analyte, and None is any material."""

    analytes: tuple[str, ...]
    materials: tuple[str, ...]
    units: dict[tuple[str | None, str], str]
    replicates: int | None

    def unit(self, material: str | None, analyte: str) -> str | None:
        return self.units.get((material, analyte)) or self.units.get((None, analyte))


def methods_of(connection: sa.Connection) -> dict[str, dict[str, tuple[int, int]]]:
    """By laboratory and method, their ids: for each that has an attestation or a series."""
    attested = sa.select(*attestation.c["laboratory_id", "method_id"]).where(current(attestation))
    owners = sa.union(attested, sa.select(*series.c["laboratory_id", "method_id"]))
    labs, methods = names_of(connection, laboratory), names_of(connection, method)
    standing = [tuple(row) for row in connection.execute(owners) if row[0] in labs and row[1] in methods]
    found: dict[str, dict[str, tuple[int, int]]] = {}
    for lab, name in sorted(standing, key=lambda row: (labs[row[0]].casefold(), methods[row[1]].casefold())):
        found.setdefault(labs[lab], {})[methods[name]] = lab, name
    return found


def desk_of(connection: sa.Connection, laboratory_id: int, method_id: int) -> Desk:
    """A series' own unit comes first, then that of the material's reference value, then the method's."""
    owner = {"laboratory_id": laboratory_id, "method_id": method_id}
    analytes, materials = names_of(connection, analyte), names_of(connection, material)
    measured = connection.execute(series.select().filter_by(**owner).order_by(series.c.id)).all()
    query = attestation.select().filter_by(**owner).where(current(attestation)).order_by(attestation.c.id)
    attested = connection.execute(query).all()
    ids = dict.fromkeys(row.analyte_id for row in (*measured, *attested) if row.analyte_id in analytes)
    query = reference_value.select().where(current(reference_value), reference_value.c.analyte_id.in_(ids))
    known = connection.execute(query.order_by(reference_value.c.id)).all()
    sources: list[tuple[str | None, Any]] = [(None, row) for row in (*measured, *attested)]
    sources += [
        (materials[row.material_id], row) for row in (*known, *measured) if row.material_id in materials
    ]
    used = dict.fromkeys(row.material_id for row in (*measured, *known) if row.material_id in materials)
    return Desk(
        analytes=tuple(analytes[one] for one in ids),
        materials=tuple(materials[one] for one in used),
        units={
            (name, analytes[row.analyte_id]): row.unit
            for name, row in sources
            if row.unit and row.analyte_id in ids
        },
        replicates=max((row.replicates for row in attested if row.replicates), default=None),
    )


def names_used(connection: sa.Connection, laboratory_id: int) -> dict[str, list[str]]:
    """The operators and instruments in a laboratory's own results: an analyst may not see the others."""
    own = result.c.series_id.in_(sa.select(series.c.id).filter_by(laboratory_id=laboratory_id))
    query = sa.select(*result.c["operator_id", "instrument_id"]).where(own, current(result)).distinct()
    pairs = connection.execute(query).all()
    found = {}
    for place, column in enumerate(("operator", "instrument")):
        names = names_of(connection, NAMED_TABLES[column])
        found[column] = sorted({names[row[place]] for row in pairs if row[place] in names}, key=str.casefold)
    return found
