"""The studies of one material seen together: who deviates, what holds each back, and where that is mended."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from labledger.certification import EntryResult, Role
from labledger.errors import InputError
from labledger.findings import Finding, Severity, Status, of_producers
from labledger.scores import Performance
from labledger.studies.deciding import check_decision
from labledger.studies.definition import StudyScheme
from labledger.studies.inputs import DecisionKind, Proposal
from labledger.studies.results import Progress, StudyEvaluation
from labledger.translations import N_, _

# The first that any of its studies has is the campaign's.
_STATUS_ORDER = (
    Status.FAILED,
    Status.BLOCKED,
    Status.REVIEW,
    Status.COLLECTING,
    Status.READY,
    Status.CERTIFIED,
)


def joint_status(statuses: Iterable[Status]) -> Status:
    return min(statuses, key=_STATUS_ORDER.index, default=Status.COLLECTING)


def usual_scheme(schemes: Iterable[StudyScheme]) -> StudyScheme:
    """For an analyte that names none. A campaign with budgets must not start to ask for attestations."""
    planned = [one for one in schemes if one.certifies]
    return planned[0] if planned and all(one.has_budget for one in planned) else StudyScheme.POOLED


class Remedy(StrEnum):
    """Where an obstacle is removed."""

    RESULTS = "results"
    STORED = "stored"
    THETA = "theta"
    SETTINGS = "settings"
    STANDARD = "standard"
    LINKED = "linked"
    DECISION = "decision"


REMEDY_NAMES: Mapping[str, str] = {
    Remedy.RESULTS: N_("Import results"),
    Remedy.STORED: N_("Check the stored results"),
    Remedy.THETA: N_("Enter θ and the attestation"),
    Remedy.SETTINGS: N_("Change the settings"),
    Remedy.STANDARD: N_("Name the standard in the study's plan"),
    Remedy.LINKED: N_("Open the study that it rests on"),
    Remedy.DECISION: N_("Record a decision"),
}

_CODES = {
    Remedy.STORED: "sample_missing date_missing unit_not_convertible future_date repeated_figure"
    " too_many_entries likely_blunder",
    Remedy.THETA: "theta_missing certifying_not_attested entry_not_attested attestation_lapsed",
    Remedy.SETTINGS: "certifying_not_named unit_assumed no_allowed_error no_sigma_h shelf_life_missing",
    Remedy.STANDARD: "standard_missing",
    Remedy.DECISION: "weight_missing",
    Remedy.LINKED: "linked_study_collecting linked_study_unusable linked_study_in_review",
}
_REMEDIES = {code: remedy for remedy, codes in _CODES.items() for code in codes.split()}
_USUAL = {
    Severity.COLLECTING: Remedy.RESULTS,
    Severity.BLOCKED: Remedy.DECISION,
    Severity.REVIEW: Remedy.DECISION,
}


def remedy_for(finding: Finding) -> Remedy | None:
    """Every obstacle has one. Most warnings have none."""
    return _REMEDIES.get(finding.code) or _USUAL.get(finding.severity)


def obstacles(findings: Iterable[Finding], accepted: Sequence[str]) -> list[Finding]:
    """The findings that hold a study back, the worst first."""
    cleared = [(Severity.REVIEW, code) for code in accepted]
    found = (one for one in findings if (one.severity, one.code) not in cleared)
    return sorted((one for one in found if one.severity is not Severity.WARNING), key=_gravity)


def _gravity(finding: Finding) -> int:
    return list(Severity).index(finding.severity)


@dataclass(frozen=True)
class FindingGroup:
    """The cases of one sentence, each with the name of what it was found in."""

    cases: tuple[tuple[str, Finding], ...]

    @property
    def first(self) -> Finding:
        return self.cases[0][1]

    @property
    def subjects(self) -> list[str]:
        return list(dict.fromkeys(subject for subject, _finding in self.cases))

    @property
    def differs(self) -> bool:
        """In more than the entry that it names, so that `message` does not tell every case."""
        return len(self.told_whole()) > 1

    @property
    def message(self) -> str:
        entries = dict.fromkeys(
            str(one.details["entry"]) for _of, one in self.cases if "entry" in one.details
        )
        others = "; ".join(list(entries)[1:])
        return (
            f"{self.first.message} {_('Likewise: {entries}.', entries=others)}"
            if others
            else self.first.message
        )

    def told_whole(self) -> list["FindingGroup"]:
        """Its parts, within each of which one message is true of every case."""
        parts = defaultdict(list)
        for subject, one in self.cases:
            parts[repr(sorted({**one.details, "entry": ""}.items()))].append((subject, one))
        return [FindingGroup(tuple(part)) for part in parts.values()]


def group_findings(cases: Iterable[tuple[str, Finding]]) -> list[FindingGroup]:
    """The worst first."""
    groups = defaultdict(list)
    for subject, one in cases:
        groups[one.severity, one.code, one.key or one.text].append((subject, one))
    return sorted(
        (FindingGroup(tuple(group)) for group in groups.values()), key=lambda one: _gravity(one.first)
    )


def alike(findings: Iterable[Finding]) -> list[FindingGroup]:
    """One study's findings, with those as one that differ only in their entry. Nothing is left untold."""
    return [part for group in group_findings(("", one) for one in findings) for part in group.told_whole()]


class EntryState(StrEnum):
    AWAITED = "awaited"
    NOT_JUDGED = "not_judged"
    AGREES = "agrees"
    QUESTIONABLE = "questionable"
    DEVIATES = "deviates"
    LEFT_OUT = "left_out"


ENTRY_STATE_NAMES: Mapping[str, str] = {
    EntryState.AWAITED: N_("awaited"),
    EntryState.NOT_JUDGED: N_("reported, not scored"),
    EntryState.AGREES: N_("agrees with the result"),
    EntryState.QUESTIONABLE: N_("questionable"),
    EntryState.DEVIATES: N_("deviates"),
    EntryState.LEFT_OUT: N_("left out"),
}
_BY_VERDICT = {
    None: EntryState.NOT_JUDGED,
    Performance.SATISFACTORY: EntryState.AGREES,
    Performance.QUESTIONABLE: EntryState.QUESTIONABLE,
    Performance.UNSATISFACTORY: EntryState.DEVIATES,
}


@dataclass(frozen=True)
class EntryCell:
    """One laboratory and method in one study. `entry` is None until it gives a figure."""

    progress: Progress
    state: EntryState
    entry: EntryResult | None


def entry_cells(evaluation: StudyEvaluation) -> list[EntryCell]:
    """While a study collects, it has no value to hold a laboratory to."""
    entries = {one.key: one for one in (evaluation.certification.entries if evaluation.certification else ())}
    scored = () if evaluation.status is Status.COLLECTING else evaluation.scores
    verdicts = {one.key: one.scores.verdict for one in scored}
    if scored and evaluation.coverage.expanded:
        verdicts = {one.key: _by_outlier_tests(one.name, evaluation.findings) for one in scored}

    def state(one: Progress) -> EntryState:
        if not one.reported:
            return EntryState.AWAITED
        if one.key in entries and entries[one.key].role in (Role.EXCLUDED, Role.OUTLIER):
            return EntryState.LEFT_OUT
        found = _BY_VERDICT[verdicts.get(one.key)]
        if found is EntryState.AGREES and _has_blunder(entries.get(one.key)):
            return EntryState.QUESTIONABLE
        return found

    released = {one.key for one in evaluation.inputs.released}
    listed = (one for one in evaluation.progress if one.reported or one.key not in released)
    return [EntryCell(one, state(one), entries.get(one.key)) for one in listed]


def _by_outlier_tests(name: str, findings: Sequence[Finding]) -> Performance:
    """Where the uncertainty comes from the entries' own scatter, a score against it could hardly fail."""
    named = {
        one.code
        for one in findings
        if f", {name}, " in f", {one.details.get('entries') or one.details.get('entry')}, "
    }
    if of_producers.OUTLYING_MEAN.code in named:
        return Performance.UNSATISFACTORY
    return Performance.QUESTIONABLE if "outlying_variance" in named else Performance.SATISFACTORY


def _has_blunder(entry: EntryResult | None) -> bool:
    """A mistyped replicate widens its entry's error so far that any mean would agree."""
    if entry is None or (series := entry.series) is None:
        return False
    return bool(
        series.suspect and series.suspect.significant and series.normality and not series.normality.passed
    )


def share_of(evaluation: StudyEvaluation, proposal: Proposal) -> Proposal:
    """One study's part of a decision on several: of the findings to accept, those that it has."""
    own = tuple(code for code in proposal.findings if code in evaluation.to_review)
    return replace(proposal, findings=own or proposal.findings)


def refusal(evaluation: StudyEvaluation, proposal: Proposal) -> str | None:
    """Why the study does not permit its share of this decision, if it does not."""
    try:
        check_decision(evaluation, share_of(evaluation, proposal))
    except InputError as error:
        return str(error)
    return None


def check_joint(proposal: Proposal) -> None:
    if proposal.kind is DecisionKind.CORRECT and proposal.amount is not None:
        raise InputError(_("A correction's amount is for one analyte. Name that one."))
