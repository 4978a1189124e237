"""A certified value after issue: monitoring against a schedule, and how long the data let it stay valid."""

from labledger.studies.after_issue.extension import Extension, extension_obstacles
from labledger.studies.after_issue.inputs import EarlierMean, LaterResult, MonitoringInputs
from labledger.studies.after_issue.monitoring import Monitoring, assess_monitoring
from labledger.studies.after_issue.points import MonitoringPoint, PointVerdict
from labledger.studies.after_issue.schedule import DuePoint, DueState, due_days

__all__ = [
    "DuePoint",
    "DueState",
    "EarlierMean",
    "Extension",
    "LaterResult",
    "Monitoring",
    "MonitoringInputs",
    "MonitoringPoint",
    "PointVerdict",
    "assess_monitoring",
    "due_days",
    "extension_obstacles",
]
