"""An alert's text as it is stored: its sentences' keys and details, to be read in any language."""

import json
from dataclasses import asdict, replace
from datetime import date
from typing import TYPE_CHECKING, Any

from labledger.findings import STATUS_NAMES, Status
from labledger.findings.sentences import declare, present_text
from labledger.job_names import JOB_NAMES
from labledger.reporting.rounding import format_characteristic, format_result
from labledger.translations import N_, _

if TYPE_CHECKING:
    from labledger.monitoring import VarianceSplit

Phrase = dict[str, Any]


WINDOW = declare("alert.window", N_("Results from {first} to {last}: {count}."))
INTERMEDIATE = declare(
    "alert.intermediate", N_("Intermediate precision: s_I = {found} against the attested {attested}.")
)
REPEATABILITY = declare(
    "alert.repeatability", N_("Repeatability: s_r = {found} against the attested {attested}.")
)
DERIVED = declare("alert.derived", N_("This σ_I is derived from the attested {figure}."))
BIAS = declare("alert.bias", N_("Bias against the reference value from {first} to {last}: {bias}."))
MISTYPED = declare(
    "alert.mistyped",
    N_(
        "Result {id} of {day}, {value}, stands alone far from the others. It is left out of precision and"
        " bias: check the record, then amend or withdraw it."
    ),
)
WITHOUT_MISTYPED = declare(
    "alert.without_mistyped",
    N_("Over all time s_I = {without} without such results, and {included} with them."),
)
LAST_CONTROL = declare("alert.last_control", N_("The last control result is of {day}."))
EXPIRING = declare(
    "alert.attestation_expiring", N_("The attestation is valid until {day}, and no renewal follows it.")
)
LAPSED = declare(
    "alert.attestation_lapsed", N_("The attestation was valid until {day}, and was not renewed in time.")
)
STATUS_CHANGED = declare("alert.status_changed", N_("The status changed from “{before}” to “{after}”."))
FIRST_STATUS = declare("alert.first_status", N_("The first evaluation gives the status “{status}”."))
CERTIFICATE = declare("alert.certificate", N_("Certificate {number}."))
JOB_FAILED = declare("alert.job_failed", N_("The job “{job}” failed. Failures: {count}. The first: {cause}"))
NOT_IMPORTED = declare("alert.not_imported", N_("Not imported: {cause}"))
HIGH = declare("incident.high", N_("{who}: {size} high {when}."))
LOW = declare("incident.low", N_("{who}: {size} low {when}."))
SCATTER = declare("incident.scatter", N_("{who}: results stray to both sides {when}."))
REPLICATES_APART = declare("incident.replicates", N_("{who}: replicates lie too far apart {when}."))
ALL_ANALYTES = declare("incident.all_analytes", N_("All {count} analytes"))
SOME_ANALYTES = declare("incident.some_analytes", N_("{count} of {total} analytes ({names})"))
ANALYTES = declare("incident.analytes", N_("Analytes ({count}): {names}"))
IN_RUN = declare("incident.in_run", N_("in the run of {day}"))
SINCE_RUN = declare("incident.since_run", N_("since the run of {day}"))
IN_RUNS = declare("incident.in_runs", N_("in the runs from {first} to {last}"))
IN_SOME_RUNS = declare("incident.in_some_runs", N_("in some of the runs from {first} to {last}"))
FROM_TO = declare("incident.from_to", N_("{least}–{most}"))
IMPRECISE = declare("incident.imprecise", N_("{who}: the attested precision is exceeded."))
BIASED = declare("incident.biased", N_("{who}: the bias is significant."))
SUSPECT = declare("incident.suspect", N_("{who}: a result looks mistyped."))
ALSO = declare("incident.also", N_("Signals in other runs: {who}."))
IN_PERCENT = declare("incident.in_percent", N_("{percent} % ({sigmas})"))
IN_SIGMAS = declare("incident.in_sigmas", N_("{sigmas}σ"))
STATUSES: dict[str, str] = {status: declare(f"status.{status}", STATUS_NAMES[status]) for status in Status}
JOBS = {job: declare(f"job.{job}", name) for job, name in JOB_NAMES.items()}


def phrase(key: str, /, **details: str | float | date | Phrase) -> Phrase:
    """A detail may be another phrase. A plain string is never translated."""
    stored = {name: {"day": it.isoformat()} if isinstance(it, date) else it for name, it in details.items()}
    return {"key": key, "details": stored}


def sd_phrase(figure: float, unit: str | None) -> Phrase:
    return {"sd": kept(figure), "unit": unit}


def kept(figure: float) -> float:
    """A sum's last digits depend on how the series were batched, and must not count as a change."""
    return float(f"{figure:.12g}")


def variance_phrase(split: "VarianceSplit") -> Phrase:
    sources, standouts = [split.leading, *split.confounded], [asdict(one) for one in split.standouts]
    return {"sources": sources, "share": split.shares[split.leading], "standouts": standouts}


def stored_wording(*sentences: Phrase) -> str:
    return json.dumps(sentences, ensure_ascii=False, allow_nan=False)


def read_wording(stored: str) -> str:
    return " ".join(_read(sentence) for sentence in json.loads(stored))


def status_told(stored: str) -> str | None:
    """The status that a study's alert announces."""
    details = json.loads(stored)[0]["details"]
    told = details.get("after") or details["status"]
    text = present_text(told.get("key", ""), told.get("text", ""))
    return next((status for status in Status if STATUS_NAMES[status] == text), None)


def result_told(stored: str) -> int:
    """The number of the result that an alert calls mistyped."""
    return int(json.loads(stored)[0]["details"]["id"])


def _read(detail: Any) -> Any:
    match detail:
        case {"day": day}:
            return date.fromisoformat(day)
        case {"details": details}:
            text = present_text(detail.get("key", ""), detail.get("text", ""))
            return _(text, **{name: _read(value) for name, value in details.items()})
        case {"sd": sd, "unit": unit}:
            return format_characteristic(sd, unit)
        case {"value": value, "error": error, "unit": unit}:
            return format_result(value, error, unit)
        case {"sources": sources, "share": share, "standouts": standouts}:
            return _read_variance(standouts, sources, share)
        case {"signals": signals}:
            return _read_signals(signals)
    return detail


def _read_variance(standouts: list[dict[str, Any]], sources: list[str], share: float) -> str:
    from labledger.monitoring import Standout, Trait
    from labledger.monitoring.descriptions import describe_variance

    named = [replace(Standout(**one), trait=Trait(one["trait"])) for one in standouts]
    return describe_variance(named, sources, share)


def _read_signals(signals: dict[str, Any]) -> str:
    from labledger.monitoring import Change, ChartRule, Factor, describe_signals

    changes = [
        Change(factor, signals.get(factor, ""), date.fromisoformat(signals[f"{factor}_day"]))
        for factor in Factor
        if f"{factor}_day" in signals and (factor in signals or factor is Factor.OPERATOR)
    ]
    onset = date.fromisoformat(signals["onset"]) if "onset" in signals else None
    rules = tuple(map(ChartRule, signals["rules"].split()))
    return describe_signals(rules, signals.get("direction"), onset, changes)
