"""Verdicts in words, for the terminal, the pages and documents alike."""

from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any

import polars as pl

from labledger.bench.chance import Tally, tally
from labledger.bench.choices import CHOICE_LABELS, CHOICE_NAMES, Choices
from labledger.bench.codes import REASON_NAMES, RunVerdict
from labledger.translations import N_, _

_ADVICE: dict[str, str] = {
    RunVerdict.ACCEPT: N_("Accept: the results may be reported."),
    RunVerdict.REPEAT: N_("Repeat: do not report what failed until its repeat passes."),
    RunVerdict.STOP: N_("Stop: the repeat failed too. Find and remove the cause before going on."),
    RunVerdict.NOT_JUDGED: N_("Not judged: some of the results could not be checked."),
}
TOO_MANY = N_("So large an import is not judged at once: the journal of runs has its verdicts.")
CHOICE_HELP = {
    "rules": N_("The alarm rules: each control chart's own, or the set after RMG 76."),
    "indices": N_(
        "Reduced: the laboratory takes 0.84 of its method's Δ and σ_R. Not for indices that it found itself."
    ),
    "plan": N_("If replicates disagree: as many again for a cheap test, one more for a costly one."),
    "scope": N_(
        "Limits hold at P = 0.95 for each check, or are widened to hold for all the checks of a run."
    ),
    "samples": N_("Daily: a name that comes again on another day is another sample, in precision too."),
}

_STILL_NEWS = timedelta(days=7)
_MOST_NAMED = 12
_TOLD = ("reasons", "notes", "needs")


def remarks(run: Mapping[str, Any]) -> str:
    """Why a run has its verdict, then what else to know of it."""
    parts = [_(REASON_NAMES[code]) for code in run["reasons"]]
    if run["needs"]:
        parts.append(_("replicates still needed: {n}", n=run["needs"]))
    return "; ".join([*parts, *(_("note: {text}", text=_(REASON_NAMES[code])) for code in run["notes"])])


def with_remarks(runs: pl.DataFrame) -> pl.DataFrame:
    """Worded once for each distinct case."""
    keyed = runs.with_columns(
        case=pl.struct(pl.col("reasons", "notes").list.join(" "), "needs").rank("dense")
    )
    cases = keyed.unique("case").sort("case").select(_TOLD).iter_rows(named=True)
    texts = pl.Series([remarks(case) or None for case in cases], dtype=pl.String)
    return runs.with_columns(remarks=texts.gather(keyed["case"] - 1))


def advice(runs: pl.DataFrame) -> tuple[RunVerdict, str]:
    """What to do now. Of runs in the order of time only each series' last counts: an old stop is over."""
    latest = _latest(runs)
    verdict = tally(latest).verdict
    text = _(_ADVICE[verdict])
    return verdict, text if latest.height == runs.height else _("The latest runs. {advice}", advice=text)


def unresolved(runs: pl.DataFrame) -> pl.DataFrame:
    """Of runs in the order of time, those that failed and have no later run."""
    return _latest(runs).filter(pl.col("verdict").is_in([RunVerdict.REPEAT, RunVerdict.STOP]))


def news_of(runs: pl.DataFrame) -> tuple[pl.DataFrame, list[str]]:
    """Of an import's runs, those that bear on today's work, and the lines that sum all of them up.

    They are those of each method's last day, and failures of the week before it that nothing has followed.
    """
    age = pl.col("day").max().over("lab", "method") - pl.col("day")
    waiting = pl.col("id").is_in(unresolved(runs)["id"].implode())
    current = (age == timedelta(0)) | (waiting & (age <= _STILL_NEWS))
    news, earlier = runs.filter(current), runs.filter(~current)
    found = tally(news)
    lines = [advice(news)[1], counts_text(found), _unjudged_text(news), chance_text(found)]
    if earlier.height:
        days = {"first": earlier["day"].min(), "last": earlier["day"].max()}
        lines.append(
            _("Earlier runs, {first} to {last}. {counts}", **days, counts=counts_text(tally(earlier)))
        )
    return news, list(filter(None, lines))


def _unjudged_text(runs: pl.DataFrame) -> str | None:
    names = sorted(set(runs.filter(verdict=RunVerdict.NOT_JUDGED.value)["analyte"]))
    listed = ", ".join(names[:_MOST_NAMED]) + ("…" if len(names) > _MOST_NAMED else "")
    return _("Could not be checked: {names}.", names=listed) if names else None


def _latest(runs: pl.DataFrame) -> pl.DataFrame:
    return runs.unique(["series_id", "kind", "sample"], keep="last", maintain_order=True)


def counts_text(found: Tally) -> str:
    return _("Accept: {accept}. Repeat: {repeat}. Stop: {stop}. Not judged: {not_judged}.", **found.counts)


def chance_text(found: Tally) -> str | None:
    """Said only where chance alone is likely to fail something."""
    if not found.failed or not found.most or found.judged < 2:
        return None
    return _(
        "Failed: {failed} of {judged}. In a method exactly as good as attested, chance alone would fail "
        "about {expected}, and seldom more than {most}.",
        failed=found.failed,
        judged=found.judged,
        expected=round(found.expected, 1),
        most=found.most,
    )


def choices_rows(choices: Choices) -> Iterable[tuple[str, str]]:
    return [
        (_(label), _(CHOICE_NAMES[name][getattr(choices, name)])) for name, label in CHOICE_LABELS.items()
    ]
