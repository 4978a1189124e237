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
