"""Reports as PDF, in the current language, from what the reader may see."""

from jobs.reports.control import control_report, write_journal
from jobs.reports.monthly import run
from jobs.reports.periods import performance_report, precision_report
from jobs.reports.studies import calculation_report, certificate_report, programme_report

__all__ = [
    "calculation_report",
    "certificate_report",
    "control_report",
    "performance_report",
    "precision_report",
    "programme_report",
    "run",
    "write_journal",
]
