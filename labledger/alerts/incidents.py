"""Incidents: what people see, answer and are sent. Each joins the alerts of one fault.

Polars is not loaded here, since the runner raises a job's failure through it.
"""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from labledger.alerts import wording
from labledger.alerts.episodes import Horizon, StoredAlert
from labledger.alerts.kinds import AlertRule, AlertState, IncidentSeverity
from labledger.alerts.wording import Phrase, phrase, stored_wording
from labledger.findings import Status

# A chart's signal is never an incident by itself, and these are only if they stand out among all the tests.
TESTED_RULES = (AlertRule.PRECISION_EXCEEDED, AlertRule.BIAS)

_SEVERITIES = {
    AlertRule.ATTESTATION_EXPIRING: IncidentSeverity.MINOR,
    AlertRule.CERTIFICATE_EXPIRING: IncidentSeverity.MINOR,
    AlertRule.CONTROLS_OVERDUE: IncidentSeverity.MINOR,
    AlertRule.MONITORING_DUE: IncidentSeverity.MINOR,
    AlertRule.MONITORING_REPEAT: IncidentSeverity.MINOR,
    AlertRule.STUDY_STATUS: IncidentSeverity.MINOR,
    AlertRule.ATTESTATION_LAPSED: IncidentSeverity.CRITICAL,
    AlertRule.CERTIFICATE_FLAGGED: IncidentSeverity.CRITICAL,
}
_BAD_NEWS = (Status.BLOCKED, Status.REVIEW, Status.FAILED)
# The first day of poor precision or of a bias is an estimate, or a month's first.
_SAME_ONSET = timedelta(days=31)
_MOST_NAMED, _MOST_SYMPTOMS = 6, 3
_SENTENCES = {
    AlertRule.PRECISION_EXCEEDED: wording.IMPRECISE,
    AlertRule.BIAS: wording.BIASED,
    AlertRule.SUSPECT_RESULT: wording.SUSPECT,
}


@dataclass(frozen=True, kw_only=True)
class Symptom:
    """What holds for each of these analytes. `side` is +1, −1, or 0 for scatter.

    A size is one figure, or the least and the greatest. There is no `percent` of a zero.
    """

    analyte_ids: frozenset[int]
    analytes_measured: int
    since: date
    until: date
    single_run: bool
    ongoing: bool
    side: int
    replicates_only: bool
    sigmas: tuple[float, ...]
    percent: tuple[float, ...]
    intermittent: bool = False


@dataclass(frozen=True, kw_only=True)
class Fault:
    """A method out of control."""

    laboratory_id: int
    method_id: int
    since: date
    until: date
    ongoing: bool
    analyte_ids: frozenset[int]
    series_ids: frozenset[int]
    symptoms: tuple[Symptom, ...]
    gross: bool
    signals: int


@dataclass
class Case:
    """An incident as the job sees it now: a fault with its alerts, or alerts of one rule.

    `outlasting` are those that keep it up when the fault is over. It is then headed by them.
    """

    fault: Fault | None
    alerts: list[StoredAlert] = field(default_factory=list)
    outlasting: list[StoredAlert] = field(default_factory=list)

    @property
    def rule(self) -> AlertRule:
        heading = self.outlasting if self.fault else self.alerts
        return AlertRule(heading[0].rule) if heading else AlertRule.CONTROL_RULE

    @property
    def links(self) -> dict[str, int | None]:
        about = self.fault or self.alerts[0].about
        study_id = None if self.fault else self.alerts[0].about.study_id
        return {"laboratory_id": about.laboratory_id, "method_id": about.method_id, "study_id": study_id}

    @property
    def since(self) -> date:
        return self.fault.since if self.fault else min(alert.since for alert in self.alerts)

    @property
    def until(self) -> date | None:
        if self.fault:
            return self.fault.until
        last = max(alert.until or date.max for alert in self.alerts)
        return None if last == date.max else last

    @property
    def analyte_ids(self) -> frozenset[int]:
        named = frozenset(alert.about.analyte_id for alert in self.alerts if alert.about.analyte_id)
        return self.fault.analyte_ids if self.fault else named

    @property
    def severity(self) -> IncidentSeverity:
        if self.fault and self.fault.gross:
            return IncidentSeverity.CRITICAL
        return _SEVERITIES.get(self.rule, IncidentSeverity.MAJOR)

    def words(self, analytes: Mapping[int, str]) -> str:
        """What its alerts do not say by themselves."""
        heading = [it for it in (self.outlasting if self.fault else self.alerts) if it.rule == self.rule]
        names = sorted({analytes[it.about.analyte_id] for it in heading if it.about.analyte_id})
        who = phrase(wording.ANALYTES, count=len(names), names=_listed(names))
        told = []
        if self.rule in _SENTENCES:
            told = [phrase(_SENTENCES[self.rule], who=who if len(names) > _MOST_NAMED else _listed(names))]
        elif len(names) > 1:
            # What they all say alike is said once.
            told = [
                *(json.loads(heading[0].wording) if len({it.wording for it in heading}) == 1 else ()),
                who,
            ]
        return stored_wording(*told, *(_fault_phrases(self.fault, analytes) if self.fault else ()))


def find_cases(
    faults: Iterable[Fault], alerts: Iterable[StoredAlert], decisive: Collection[int]
) -> list[Case]:
    """`decisive` holds the alerts of TESTED_RULES that chance does not explain."""
    cases = [Case(fault) for fault in faults]
    of_analyte: dict[object, list[Case]] = defaultdict(list)
    for case in cases:
        for analyte_id in case.analyte_ids:
            of_analyte[case.links["laboratory_id"], case.links["method_id"], analyte_id].append(case)
    groups: dict[object, Case] = {}
    for alert in sorted(alerts, key=lambda alert: (alert.since, alert.id)):
        about = alert.about
        candidates = of_analyte[about.laboratory_id, about.method_id, about.analyte_id]
        deserving = deserves_incident(alert, decisive)
        if about.series_id and (shared := _sharing_days(alert, candidates, deserving)):
            shared.alerts.append(alert)
            if deserving and alert.ongoing and shared.fault and not shared.fault.ongoing:
                shared.outlasting.append(alert)
        elif deserving:
            topic, reach = _topic(alert)
            if topic not in groups or alert.since - groups[topic].alerts[0].since > reach:
                groups[topic] = Case(None)
                cases.append(groups[topic])
            groups[topic].alerts.append(alert)
    return cases


def _topic(alert: StoredAlert) -> tuple[object, timedelta]:
    """Alerts of one topic are one incident if they begin within this time of the first."""
    about, same_day = alert.about, timedelta(0)
    if about.laboratory_id:
        reach = _SAME_ONSET if alert.rule in TESTED_RULES else same_day
        return (alert.rule, about.laboratory_id, about.method_id), reach
    if alert.rule == AlertRule.STUDY_STATUS:
        return (alert.rule, about.material_id, wording.status_told(alert.wording)), same_day
    return ((alert.rule, about.material_id), _SAME_ONSET) if about.material_id else (alert.id, same_day)


def deserves_incident(alert: StoredAlert, decisive: Collection[int]) -> bool:
    if alert.rule == AlertRule.STUDY_STATUS:
        return wording.status_told(alert.wording) in _BAD_NEWS
    return alert.id in decisive if alert.rule in TESTED_RULES else alert.rule != AlertRule.CONTROL_RULE


def lasting_alerts(case: Case, decisive: Collection[int]) -> Iterator[StoredAlert]:
    """Those that keep an incident up by themselves."""
    unresolved = (alert for alert in case.alerts if alert.state != AlertState.RESOLVED)
    return (alert for alert in unresolved if deserves_incident(alert, decisive))


def is_going_on(fault: Fault | None, horizon: Horizon | None) -> bool:
    """A lot that was used up in mid-excursion has no quiet runs to end it."""
    return bool(fault and horizon and fault.ongoing and fault.until >= horizon.dormant)


def _sharing_days(alert: StoredAlert, cases: Sequence[Case], deserving: bool) -> Case | None:
    """Of the faults in its days: one in its own series, that goes on with it, and began nearest to it.

    A window holds a year of days. It goes with the latest fault of its analyte alone, and with a fault of
    several only if they began together, or the fault is what tipped it. An alert that is no incident by
    itself, and still signals a month after the fault, has some other cause, such as a tolerated bias.
    """
    last, window = alert.until or date.max, alert.rule in TESTED_RULES
    shared = [
        (
            alert.about.series_id not in fault.series_ids,
            alert.ongoing and not fault.ongoing,
            abs(fault.since - (last if window else alert.since)),
            place,
        )
        for place, case in enumerate(cases)
        if (fault := case.fault) and fault.since <= last and alert.since <= fault.until
        if not window or len(fault.analyte_ids) == 1 or _came_with(alert, fault)
        if deserving or fault.ongoing or not alert.ongoing or last - fault.until <= _SAME_ONSET
    ]
    return cases[min(shared)[-1]] if shared else None


def _came_with(alert: StoredAlert, fault: Fault) -> bool:
    raised = alert.raised_at.date() if alert.raised_at else date.min
    # The moment is in UTC, which may be a day behind the laboratory.
    tipped = fault.since - timedelta(days=1) <= raised <= fault.since + _SAME_ONSET
    return tipped or fault.since <= alert.since + _SAME_ONSET


def _fault_phrases(fault: Fault, analytes: Mapping[int, str]) -> Iterator[Phrase]:
    for symptom in fault.symptoms[:_MOST_SYMPTOMS]:
        yield _symptom_phrase(symptom, sorted(analytes[one] for one in symptom.analyte_ids))
    if others := {
        analytes[one] for symptom in fault.symptoms[_MOST_SYMPTOMS:] for one in symptom.analyte_ids
    }:
        yield phrase(wording.ALSO, who=_listed(sorted(others)))


def _symptom_phrase(symptom: Symptom, names: Sequence[str]) -> Phrase:
    who: str | Phrase = _listed(names)
    if len(names) > _MOST_NAMED and len(names) == symptom.analytes_measured:
        who = phrase(wording.ALL_ANALYTES, count=len(names))
    elif len(names) > _MOST_NAMED:
        who = phrase(wording.SOME_ANALYTES, count=len(names), total=symptom.analytes_measured, names=who)
    when = phrase(wording.IN_RUN if symptom.single_run else wording.SINCE_RUN, day=symptom.since)
    if symptom.intermittent:
        when = phrase(wording.IN_SOME_RUNS, first=symptom.since, last=symptom.until)
    elif not (symptom.single_run or symptom.ongoing):
        when = phrase(wording.IN_RUNS, first=symptom.since, last=symptom.until)
    if not symptom.side:
        return phrase(
            wording.REPLICATES_APART if symptom.replicates_only else wording.SCATTER, who=who, when=when
        )
    size = phrase(wording.IN_SIGMAS, sigmas=_size(symptom.sigmas))
    if symptom.percent:
        size = phrase(wording.IN_PERCENT, percent=_size(symptom.percent), sigmas=size)
    return phrase(wording.HIGH if symptom.side > 0 else wording.LOW, who=who, size=size, when=when)


def _size(figures: Sequence[float]) -> float | Phrase:
    least, most = _two_digits(figures[0]), _two_digits(figures[-1])
    return least if least == most else phrase(wording.FROM_TO, least=least, most=most)


def _two_digits(figure: float) -> float:
    rounded = float(f"{figure:.2g}")
    return int(rounded) if rounded.is_integer() else rounded


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + ("…" if len(names) > _MOST_NAMED else "")
