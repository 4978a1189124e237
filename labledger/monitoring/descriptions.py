"""An episode, and a split of variance, told in a sentence or two."""

from collections.abc import Sequence
from datetime import date

from labledger.monitoring.changes import FACTOR_NAMES, Change
from labledger.monitoring.chart_rules import RULE_NAMES, ChartRule
from labledger.monitoring.episodes import SignalEpisode
from labledger.monitoring.split import DAY, RUN, SAMPLE, VarianceSplit
from labledger.monitoring.standouts import Standout, Trait
from labledger.precision import RESIDUAL
from labledger.reporting import format_characteristic, round_error, round_like
from labledger.translations import N_, _, format_number

SOURCE_NAMES = {factor.value: name for factor, name in FACTOR_NAMES.items()} | {
    SAMPLE: N_("sample"),
    DAY: N_("day"),
    RUN: N_("run"),
    RESIDUAL: N_("repeatability"),
}

_TRAIT_TEXTS = {
    Trait.SPREAD: N_("Runs scatter more with {factor} {label}: SD {figure} against {others} for the others."),
    Trait.REPLICATES: N_(
        "Replicates scatter more with {factor} {label}: SD {figure} against {others} for the others."
    ),
    Trait.OFFSET: N_("The mean differs with {factor} {label}: {figure} against {others} for the others."),
}


def describe_episode(episode: SignalEpisode) -> str:
    return describe_signals(episode.rules, episode.direction, episode.onset, episode.changes)


def describe_signals(
    rules: Sequence[ChartRule], direction: int | None, onset: date | None, changes: Sequence[Change]
) -> str:
    sentences = [_("Broken: {rules}.", rules="; ".join(_(RULE_NAMES[rule]) for rule in rules))]
    if direction == 1:
        sentences.append(_("Results are high from about {day}.", day=onset))
    elif direction == -1:
        sentences.append(_("Results are low from about {day}.", day=onset))
    if changes:
        listed = "; ".join(map(_describe_change, changes))
        sentences.append(
            _("This coincides with a change, which is no proof of cause: {changes}.", changes=listed)
        )
    if len(changes) > 1:
        sentences.append(_("These data cannot tell them apart."))
    return " ".join(sentences)


def describe_split(split: VarianceSplit) -> str:
    return describe_variance(split.standouts, (split.leading, *split.confounded), split.shares[split.leading])


def describe_variance(standouts: Sequence[Standout], sources: Sequence[str], share: float) -> str:
    """`sources` are the leading one and those that it hides; `share` is theirs, from 0 to 1."""
    source, percent = " + ".join(_(SOURCE_NAMES[name]) for name in sources), round(100 * share)
    leading = _("The largest part of the variance ({share} %): {source}.", share=percent, source=source)
    caveat = [_("These data cannot tell them apart.")] if len(sources) > 1 else []
    return " ".join([*map(_describe_standout, standouts), leading, *caveat])


def _describe_change(change: Change) -> str:
    factor = _(FACTOR_NAMES[change.factor])
    if not change.label:
        return _("another {factor} from {day}", factor=factor, day=change.day)
    return _("{factor} {label} from {day}", factor=factor, label=change.label, day=change.day)


def _describe_standout(standout: Standout) -> str:
    figures = {"figure": standout.figure, "others": standout.others}
    if standout.trait is Trait.OFFSET:
        # Two digits of the difference tell the means apart, however large they are.
        place = round_error(abs(standout.figure - standout.others))
        shown = {name: format_number(round_like(mean, place)) for name, mean in figures.items()}
    else:
        shown = {name: format_characteristic(sd) for name, sd in figures.items()}
    factor = _(FACTOR_NAMES[standout.factor])
    if standout.rival:
        return _(
            "The means differ between {label} and {rival} ({factor}): {figure} against {others}."
            " These data do not say which is off.",
            factor=factor,
            label=standout.label,
            rival=standout.rival,
            **shown,
        )
    return _(_TRAIT_TEXTS[standout.trait], factor=factor, label=standout.label, **shown)
