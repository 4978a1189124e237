"""The codes that stand for laboratories in a confidential study."""

import hmac
from typing import TYPE_CHECKING

import sqlalchemy as sa

from db.ledger import reader
from db.schema.dimensions import laboratory
from db.schema.studies import study

if TYPE_CHECKING:
    from labledger.studies.concealment import Concealment

# 32 signs, none of which is easily read as another.
_SIGNS = "23456789ABCDEFGHJKLMNPQRSTUVWXYZ"
_LENGTH = 5


def laboratory_code(seed: str, laboratory_id: int) -> str:
    """Stable inside one study. Without the seed it tells nothing of the name, or of the order of joining."""
    digest = hmac.digest(seed.encode(), str(laboratory_id).encode(), "sha256")
    return "L-" + "".join(_SIGNS[byte % len(_SIGNS)] for byte in digest[:_LENGTH])


def concealed_studies(connection: sa.Connection) -> dict[int, str]:
    """The seed of each study in which this reader sees other laboratories only as codes."""
    if reader(connection).own_laboratory is None:
        return {}
    found = connection.execute(sa.select(study.c.id, study.c.code_seed).where(study.c.confidential))
    return {row.id: row.code_seed for row in found}


def concealment(
    connection: sa.Connection, study_id: int, former_names: dict[str, int] | None = None
) -> "Concealment | None":
    """None where the reader may see every name. `former_names` are those that a certificate froze."""
    seed = concealed_studies(connection).get(study_id)
    if seed is None:
        return None
    from labledger.studies.concealment import Concealment  # listings of results need only the codes

    rows = connection.execute(sa.select(laboratory.c.name, laboratory.c.id, laboratory.c.merged_into))
    # A released spelling may be another laboratory's name by now, and that one counts.
    in_use_last = sorted(rows, key=lambda row: row.merged_into is None)
    ids = {row.name: row.merged_into or row.id for row in in_use_last} | (former_names or {})
    own = reader(connection).own_laboratory
    return Concealment({name: laboratory_code(seed, key) for name, key in ids.items() if key != own})
