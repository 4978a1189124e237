"""The demonstration's signed budget."""

from datetime import date, timedelta

from db.ledger import Warehouse
from db.uncertainty import budget_sheets, find_subjects, sign_budget
from labledger.demonstration.names import shown_name
from labledger.demonstration.year import U_ADDED, budgeted
from labledger.translations import _


def sign_last_budget(warehouse: Warehouse, today: date) -> None:
    names = {name: shown_name(str(budgeted()[name])) for name in ("lab", "method", "analyte")}
    with warehouse.read() as connection:
        (subject,) = find_subjects(connection, **names)
        (sheet,) = budget_sheets(connection, subject, today - timedelta(30), u_added=U_ADDED)
    sign_budget(warehouse, subject, sheet, signer=_("Quality manager (simulated)"), today=today)
