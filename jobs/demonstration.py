"""Building the demonstration through the ordinary import, decisions and jobs."""

from datetime import date

from db.bench import laboratories_with_runs, record_review
from db.certificates import issue
from db.imports import Upload, import_files
from db.ledger import Warehouse
from db.studies import decide, set_programme
from db.upkeep import BUILDER, clear_for_demonstration
from jobs.demonstration_campaign import build_campaign
from jobs.demonstration_year import sign_last_budget
from jobs.runner import run_jobs
from jobs.settings import Settings
from labledger.demonstration import (
    CERTIFIED_STUDY,
    demonstration_files,
    vanadium_exclusions,
    vanadium_studies,
)
from labledger.demonstration.names import shown_name
from labledger.errors import LabledgerError
from labledger.monitoring.windows import last_month
from labledger.studies import DecisionKind, Proposal
from labledger.translations import _


def build_demonstration(warehouse: Warehouse, settings: Settings) -> bool:
    """False if the warehouse is a demonstration that someone has worked in: it is then kept as it is."""
    builder = warehouse.acting_as(BUILDER)
    fresh = clear_for_demonstration(builder)
    if fresh:
        files = demonstration_files(settings.today())
        import_files(builder, [Upload(content, name=name) for name, content in files.items()])
        for study in map(shown_name, vanadium_studies()):
            aim = _("Example D.2 of ISO 5725-3, measured in May 1985. The days of the month are nominal.")
            set_programme(builder, study, aim=aim)
        for names in vanadium_exclusions():
            study, lab = map(shown_name, names)
            reason = _("Left out as in table D.5 of ISO 5725-3.")
            decide(builder, study, Proposal(kind=DecisionKind.EXCLUDE, lab=lab, reason=reason))
        issue(builder, shown_name(CERTIFIED_STUDY), number="SIMULATED-1")
        sign_last_budget(builder, settings.today())
        build_campaign(builder, settings.today())
        _review_last_month(builder, *last_month(settings.today()))
    if failures := [failure for run in run_jobs(builder, settings) for failure in run.failures]:
        raise LabledgerError("\n".join(failures))
    return fresh


def _review_last_month(builder: Warehouse, first_day: date, last_day: date) -> None:
    """Of the first laboratory."""
    with builder.read() as connection:
        labs = list(laboratories_with_runs(connection, first_day, last_day).values())
    for lab in labs[:1]:
        record_review(builder, lab, first_day, last_day, note=_("Simulated: no remarks."))
