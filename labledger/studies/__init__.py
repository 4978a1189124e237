"""A study from plan to certificate: its frozen inputs, one evaluation for every scheme, and the decisions."""

from labledger.studies.certificate import (
    STATE_NAMES,
    Certificate,
    CertificateState,
    Ending,
    read_certificate,
    replay,
)
from labledger.studies.deciding import check_decision, possible_decisions
from labledger.studies.definition import (
    PROGRAMME_NAMES,
    PURPOSE_NAMES,
    SCHEME_NAMES,
    Definition,
    Expert,
    Programme,
    Purpose,
    StudyScheme,
)
from labledger.studies.evaluation import evaluate
from labledger.studies.inputs import (
    DECISION_NAMES,
    ControlReference,
    Decision,
    DecisionKind,
    EntryStanding,
    LinkedStudy,
    MeasurementStandard,
    Proposal,
    StudyInputs,
    StudyResult,
)
from labledger.studies.results import PART_NAMES, ControlCheck, EntryScore, Part, Progress, StudyEvaluation

__all__ = [
    "DECISION_NAMES",
    "PART_NAMES",
    "PROGRAMME_NAMES",
    "PURPOSE_NAMES",
    "SCHEME_NAMES",
    "STATE_NAMES",
    "Certificate",
    "CertificateState",
    "ControlCheck",
    "ControlReference",
    "Decision",
    "DecisionKind",
    "Definition",
    "Ending",
    "EntryScore",
    "EntryStanding",
    "Expert",
    "LinkedStudy",
    "MeasurementStandard",
    "Part",
    "Programme",
    "Progress",
    "Proposal",
    "Purpose",
    "StudyEvaluation",
    "StudyInputs",
    "StudyResult",
    "StudyScheme",
    "check_decision",
    "evaluate",
    "possible_decisions",
    "read_certificate",
    "replay",
]
