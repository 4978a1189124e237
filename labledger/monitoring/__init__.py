"""Watching series over time: precision by window, control charts, bias and standing."""

from labledger.monitoring.across_series import PrecisionTest, pooled_test
from labledger.monitoring.baselines import (
    ADVISED_BASELINE_RUNS,
    ESTIMATOR_NAMES,
    Baseline,
    BaselineLimits,
    Estimator,
    baseline_limits,
)
from labledger.monitoring.bias import bias_windows, with_scores
from labledger.monitoring.changes import FACTOR_NAMES, Change, Factor
from labledger.monitoring.characteristics import Attested, Characteristics
from labledger.monitoring.chart_rules import (
    CUSUM_LIMIT,
    RULE_CHARTS,
    RULE_NAMES,
    RULE_SET_NAMES,
    ChartRule,
    RuleSet,
)
from labledger.monitoring.charts import chart_points
from labledger.monitoring.descriptions import SOURCE_NAMES, describe_episode, describe_signals, describe_split
from labledger.monitoring.episodes import Charted, SignalEpisode, signal_episodes
from labledger.monitoring.history import KIND_NAMES, History, Kind
from labledger.monitoring.intermediate import precision_windows, with_intervals
from labledger.monitoring.notes import Note
from labledger.monitoring.split import VarianceSplit, split_variance
from labledger.monitoring.standing import ATTESTATION_NAMES, GRADE_NAMES, AttestationState, Grade, Standing
from labledger.monitoring.standouts import Standout, Trait
from labledger.monitoring.verdicts import VERDICT_NAMES, Verdict
from labledger.monitoring.windows import SPAN_NAMES, Span

__all__ = [
    "ADVISED_BASELINE_RUNS",
    "ATTESTATION_NAMES",
    "CUSUM_LIMIT",
    "ESTIMATOR_NAMES",
    "FACTOR_NAMES",
    "GRADE_NAMES",
    "KIND_NAMES",
    "RULE_CHARTS",
    "RULE_NAMES",
    "RULE_SET_NAMES",
    "SOURCE_NAMES",
    "SPAN_NAMES",
    "VERDICT_NAMES",
    "AttestationState",
    "Attested",
    "Baseline",
    "BaselineLimits",
    "Change",
    "Characteristics",
    "ChartRule",
    "Charted",
    "Estimator",
    "Factor",
    "Grade",
    "History",
    "Kind",
    "Note",
    "PrecisionTest",
    "RuleSet",
    "SignalEpisode",
    "Span",
    "Standing",
    "Standout",
    "Trait",
    "VarianceSplit",
    "Verdict",
    "baseline_limits",
    "bias_windows",
    "chart_points",
    "describe_episode",
    "describe_signals",
    "describe_split",
    "pooled_test",
    "precision_windows",
    "signal_episodes",
    "split_variance",
    "with_intervals",
    "with_scores",
]
