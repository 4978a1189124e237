"""The names that a list offers."""

from dashboard.visit import Visit
from db.bench import names_used
from db.names import NAMED_TABLES, campaign_names, names_of


def known_names(visit: Visit, column: str) -> list[str]:
    """`column` is lab, method, material, analyte, operator, instrument, or study with the campaigns."""
    with visit.warehouse.read() as connection:
        # An analyst is not shown the people and instruments of other laboratories.
        if column in ("operator", "instrument") and (own := visit.actor.own_laboratory) is not None:
            return names_used(connection, own)[column]
        campaigns = campaign_names(connection) if column == "study" else []
        return [*campaigns, *sorted(names_of(connection, NAMED_TABLES[column]).values(), key=str.casefold)]


def own_laboratory(visit: Visit) -> str | None:
    """An analyst's laboratory. None for every other role."""
    if visit.actor.own_laboratory is None:
        return None
    with visit.warehouse.read() as connection:
        return names_of(connection, NAMED_TABLES["lab"]).get(visit.actor.own_laboratory)
