"""Alerts on exceeded precision and significant bias, from the stored windows."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from itertools import pairwise
from operator import itemgetter

from labledger.alerts import wording
from labledger.alerts.episodes import About, Diagnosis, Episode, Explanation, Horizon, StoredAlert
from labledger.alerts.kinds import AlertRule
from labledger.alerts.wording import Phrase, kept, phrase, sd_phrase, stored_wording, variance_phrase
from labledger.monitoring import History, Kind, Span, VarianceSplit
from labledger.monitoring.across_series import bias_tail
from labledger.monitoring.mistyped import without_mistyped
from labledger.monitoring.onsets import bias_onset, scatter_onset
from labledger.monitoring.verdicts import EXCEEDED_ALPHA, WARNING_ALPHA, tail_area
from labledger.monitoring.windows import trailing_start, window_days

_LONG = (Span.TRAILING, Span.ALL)
# At 1 % each, twelve months and four quarters would alarm a quarter of all sound series every year.
_WINDOWS_IN_A_YEAR = 16
_DERIVED_FROM = {"reproducibility_sd": "σ_R", "reproducibility_limit": "R", "error": "Δ"}


@dataclass(frozen=True, kw_only=True)
class PrecisionWindow:
    """An exceeded window. `last_result` is its whole series' last day, and `revision` its last change."""

    about: About
    unit: str | None = None
    revision: int = 0
    kind: str = Kind.CONTROL
    period: str
    n: int
    first_day: date
    last_day: date
    last_result: date
    s_i: float | None = None
    attested: float | None = None
    df: float = 0
    s_r: float | None = None
    attested_r: float | None = None
    df_r: float = 0
    ratio_i: float | None = None
    tested_df: float | None = None
    ratio_r: float | None = None
    tested_df_r: float | None = None
    attested_from: str | None = None


@dataclass(frozen=True, kw_only=True)
class BiasWindow:
    """A trailing year with an excessive bias."""

    about: About
    unit: str | None = None
    first_day: date
    last_day: date
    bias: float
    bias_error: float
    runs: int = 0
    reference_error: float = 0
    theta: float | None = None


class WindowTests:
    """Whether an alert's test still fails when its risk is shared among the method's `tested` series."""

    def __init__(
        self,
        exceeded: Iterable[PrecisionWindow],
        biased: Iterable[BiasWindow],
        tested: Mapping[tuple[int, int], int],
    ) -> None:
        self._exceeded = defaultdict(list)
        for window in exceeded:
            self._exceeded[window.about.series_id, window.kind].append(window)
        self._biased, self._tested = {window.about.series_id: window for window in biased}, tested

    def stands_out(self, alert: StoredAlert) -> bool:
        about = alert.about
        among = self._tested.get((about.laboratory_id or 0, about.method_id or 0), 1)
        if among == 1:
            return True
        if alert.rule == AlertRule.BIAS:
            it = self._biased.get(about.series_id)
            tail = bias_tail(it.bias, it.bias_error, it.reference_error, it.theta or 0, it.runs) if it else 1
            return bool(tail * among < WARNING_ALPHA)
        return any(
            _is_decisive(window, among if window.period in _LONG else among * _WINDOWS_IN_A_YEAR)
            for window in self._exceeded[about.series_id, alert.subject]
            if window.first_day <= (alert.until or date.max) and alert.since <= window.last_day
            if window.period not in _LONG or alert.ongoing
        )


@dataclass(frozen=True)
class Lookup:
    """What a diagnosis asks for, if one is needed: a series between two days, and its variance split."""

    history: Callable[[About, date, date], History]
    split: Callable[[History, Kind], VarianceSplit | None]


def precision_episodes(
    exceeded: Iterable[PrecisionWindow], horizon: Horizon, lookup: Lookup
) -> list[Episode]:
    by_series = defaultdict(list)
    for window in exceeded:
        by_series[window.about, window.kind].append(window)
    return [
        _precision_episode(stretch, horizon, lookup)
        for windows in by_series.values()
        for stretch in _stretches(windows, horizon)
    ]


@dataclass
class _Stretch:
    """Exceeded months and quarters that overlap or follow one another, and the longer window that goes on.

    `end` is the calendar's end of the last, and `after` that of the stretch before.
    """

    end: date
    calendar: list[PrecisionWindow]
    longer: Sequence[PrecisionWindow] = ()
    after: date = date.min


def _stretches(windows: Sequence[PrecisionWindow], horizon: Horizon) -> list[_Stretch]:
    """The trailing window prolongs the last stretch in it, and joins no stretch to another."""
    stretches = [it for it in _adjoining(windows, horizon.today) if any(map(_is_decisive, it.calendar))]
    trailing = [window for window in windows if window.period == Span.TRAILING]
    if trailing and stretches and stretches[-1].end >= trailing_start(horizon.today):
        stretches[-1].longer = trailing
    elif trailing:
        stretches.append(_Stretch(horizon.today, [], trailing))
    for before, stretch in pairwise(stretches):
        stretch.after = before.end
    # A series that is out of use has left the trailing window, so all its time speaks for it.
    retired = [it for it in windows if it.period == Span.ALL and it.last_result < horizon.dormant]
    return [_Stretch(horizon.today, [], retired)] if retired and not stretches else stretches


def _adjoining(windows: Sequence[PrecisionWindow], today: date) -> list[_Stretch]:
    calendar = [(window_days(it.period, today), it) for it in windows if it.period not in _LONG]
    stretches: list[_Stretch] = []
    for (start, end), window in sorted(calendar, key=itemgetter(0)):
        if stretches and start - stretches[-1].end <= timedelta(days=1):
            stretches[-1].calendar.append(window)
            stretches[-1].end = max(end, stretches[-1].end)
        else:
            stretches.append(_Stretch(end, [window]))
    return stretches


def _is_decisive(window: PrecisionWindow, among: int = _WINDOWS_IN_A_YEAR) -> bool:
    """By the ratio that was tested, or where none is given by s/σ."""
    tests = (
        (window.ratio_i, window.s_i, window.attested, window.tested_df or window.df),
        (window.ratio_r, window.s_r, window.attested_r, window.tested_df_r or window.df_r),
    )
    return any(
        tail_area(ratio or found / attested, df) < EXCEEDED_ALPHA / among
        for ratio, found, attested, df in tests
        if found and attested
    )


def _precision_episode(stretch: _Stretch, horizon: Horizon, lookup: Lookup) -> Episode:
    windows = [*stretch.calendar, *stretch.longer]
    since = min(window.first_day for window in stretch.calendar or windows)
    until = max(window.last_day for window in windows)
    # Of the windows that reach the end, the longest has the most to say about the cause.
    shown = max(windows, key=lambda window: (window.last_day, window.n))
    # The first results of a new month are too few to show that the trouble is over.
    ongoing = bool(stretch.longer) or until >= min(horizon.recent, shown.last_result)
    ongoing = ongoing and until >= horizon.dormant
    told = stored_wording(*_precision_phrases(shown))
    basis = f"{since} {stretch.after} {shown.period} {shown.n} {shown.revision if ongoing else told}"
    return Episode(
        AlertRule.PRECISION_EXCEEDED,
        shown.about,
        since,
        told,
        until=until,
        subject=shown.kind,
        ongoing=ongoing,
        newsworthy=ongoing,
        start_drifts=not stretch.calendar,
        signalled=max((window.first_day for window in stretch.calendar), default=None),
        diagnosis=Diagnosis(basis, partial(_explain_precision, lookup, stretch, shown, horizon.today)),
    )


def _precision_phrases(window: PrecisionWindow) -> Iterator[Phrase]:
    yield phrase(wording.WINDOW, first=window.first_day, last=window.last_day, count=window.n)
    tests = (
        (wording.INTERMEDIATE, window.s_i, window.attested),
        (wording.REPEATABILITY, window.s_r, window.attested_r),
    )
    for key, found, attested in tests:
        if found is not None and attested is not None:
            yield phrase(key, found=sd_phrase(found, window.unit), attested=sd_phrase(attested, window.unit))
    if window.attested_from in _DERIVED_FROM:
        yield phrase(wording.DERIVED, figure=_DERIVED_FROM[window.attested_from])


def _explain_precision(lookup: Lookup, stretch: _Stretch, shown: PrecisionWindow, today: date) -> Explanation:
    """The trouble had begun by the end of its first decisive window, and is sought in the year before."""
    kind = Kind(shown.kind)
    latest = min((it.last_day for it in stretch.calendar if _is_decisive(it)), default=shown.last_day)
    earliest = trailing_start(latest) if stretch.calendar else shown.first_day
    sought, window = (max(earliest, stretch.after + timedelta(1)), latest), window_days(shown.period, today)
    history = without_mistyped(lookup.history(shown.about, min(*sought, *window), max(*sought, *window)))
    split = lookup.split(history.between(*window), kind)
    told = stored_wording(variance_phrase(split)) if split else None
    return Explanation(scatter_onset(history.between(*sought), kind), told)


def _explain_bias(lookup: Lookup, window: BiasWindow) -> Explanation:
    history = without_mistyped(lookup.history(window.about, window.first_day, window.last_day))
    return Explanation(bias_onset(history, window.bias))


def bias_episode(window: BiasWindow, horizon: Horizon, lookup: Lookup) -> Episode:
    told = phrase(
        wording.BIAS,
        first=window.first_day,
        last=window.last_day,
        bias={"value": kept(window.bias), "error": kept(window.bias_error), "unit": window.unit},
    )
    in_use = window.last_day >= horizon.dormant
    return Episode(
        AlertRule.BIAS,
        window.about,
        window.first_day,
        stored_wording(told),
        until=window.last_day,
        ongoing=in_use,
        newsworthy=in_use,
        start_drifts=True,
        # Its start is sought when it appears, and again each month rather than after every result.
        diagnosis=Diagnosis(
            f"{window.first_day:%Y-%m} {window.bias > 0}", partial(_explain_bias, lookup, window)
        ),
    )
