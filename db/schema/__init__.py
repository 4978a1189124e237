"""The one definition of the tables. A test holds Alembic's head equal to it."""

from db.schema import (
    accounts,
    alerts,
    audit,
    characteristics,
    dimensions,
    facts,
    monitoring,
    reports,
    runs,
    studies,
    uncertainty,
)
from db.schema.columns import metadata

# On PostgreSQL triggers hold these links: its own foreign keys, checked row by row, were most of an import.
for _link in facts.result.foreign_key_constraints:
    _link.ddl_if(dialect="sqlite")

__all__ = [
    "accounts",
    "alerts",
    "audit",
    "characteristics",
    "dimensions",
    "facts",
    "metadata",
    "monitoring",
    "reports",
    "runs",
    "studies",
    "uncertainty",
]
