"""What a window's verdict rests on, and what was not judged: the stored codes, and their words."""

from collections.abc import Iterator, Mapping
from enum import StrEnum
from math import inf
from typing import Any

import polars as pl

from labledger.monitoring.derivation import Derivation, describe_derivation
from labledger.monitoring.verdicts import Verdict
from labledger.reporting import format_characteristic
from labledger.translations import N_, _

Window = Mapping[str, Any]


class Note(StrEnum):
    NO_SPREAD = "no_spread"
    ALL_ALIKE = "all_alike"
    ATTESTATION_CHANGED = "attestation_changed"
    ATTESTATION_UNIT = "attestation_unit"
    PARTLY_ATTESTED = "partly_attested"
    ENDS_UNATTESTED = "ends_unattested"
    TOO_COARSE = "too_coarse"
    REPLICATES_TOO_COARSE = "replicates_too_coarse"
    CENSORED_UNDECIDED = "censored_undecided"
    CENSORED_ESTIMATED = "censored_estimated"
    CENSORED_BOUND = "censored_bound"
    NOT_DETECTED = "not_detected"
    RUNS_ALIKE = "runs_alike"
    STRAY_RUN = "stray_run"
    THETA_IMPLIED = "theta_implied"


# The notes of a window that has data enough, and yet cannot be given a pass.
WITHHELD = (Note.ALL_ALIKE, Note.TOO_COARSE, Note.CENSORED_UNDECIDED)

_TEXTS: dict[str, str] = {
    Note.NO_SPREAD: N_("The SD is zero: the results may be rounded too coarsely."),
    Note.ALL_ALIKE: N_("Identical results confirm no precision: check that they were not copied."),
    Note.RUNS_ALIKE: N_("The bias is not judged: every run reads the same, so rounding may hide it."),
    Note.THETA_IMPLIED: N_("θ is derived from the attested error: √(Δ² − (1.96σ)²)."),
    Note.ATTESTATION_CHANGED: N_(
        "The attestation changed inside the window: each run is tested against that of its own day, "
        "and the σ shown is their average."
    ),
    Note.ATTESTATION_UNIT: N_("An attestation's unit cannot be converted to the unit of the series."),
    Note.PARTLY_ATTESTED: N_("Some runs lie on days with no attested σ, and are not judged."),
    Note.ENDS_UNATTESTED: N_("The latest runs lie on days with no attested σ, and are not judged."),
    Note.TOO_COARSE: N_("The rounding is too coarse to confirm σ_I: record one more digit."),
    Note.REPLICATES_TOO_COARSE: N_("The rounding is too coarse to confirm σ_r: record one more digit."),
    Note.CENSORED_UNDECIDED: N_("Not judged: the censored results could hide a fault."),
    Note.CENSORED_ESTIMATED: N_("The bias is estimated with the censored results, by maximum likelihood."),
    Note.CENSORED_BOUND: N_("Censored results are counted at their limits, so the bias is only a bound."),
    Note.NOT_DETECTED: N_(
        "Every result is “not detected”. The figures are those that a result of zero would give."
    ),
}


def noted(*notes: Note) -> pl.Expr:
    """Whether a window has any of these notes."""
    return pl.col("note").str.contains(rf"\b({'|'.join(notes)})\b").fill_null(False)


def describe_precision(window: Window) -> str:
    """For a row of `precision_windows`: what is missing, what is derived, and what was allowed for."""
    return " ".join(filter(None, _on_precision(window)))


def describe_bias(window: Window) -> str:
    """For a row of `with_scores`."""
    return " ".join(filter(None, _on_bias(window)))


def describe_limits(points: pl.DataFrame) -> list[str]:
    """For a control chart: what its limits are derived from, and how censored results are drawn."""
    codes = dict.fromkeys(" ".join(points["derived"].drop_nulls().unique(maintain_order=True)).split())
    told = [describe_derivation(" ".join(codes))]
    if runs := (points["censored"] > 0).sum():
        told.append(
            _(
                "Runs with censored results: {n}. Such a result is drawn at its expected value, or at its "
                "limit if that is beyond the action line; “not detected” is drawn at zero.",
                n=runs,
            )
        )
    return [text for text in told if text]


def lacks_attestation(window: Window) -> bool:
    """Whether some SD of a precision window was compared with nothing."""
    untested_r = window["s_r"] is not None and window["attested_r"] is None
    return untested_r or window["attested"] is None or Note.ENDS_UNATTESTED in _codes(window)


def is_derived(window: Window) -> bool:
    """Whether the σ_I of a precision window is not the attested figure itself."""
    return window["attested_from"] not in (None, "intermediate_sd") or Derivation.MEAN in _codes(window)


def is_withheld(window: Window) -> bool:
    return any(code in WITHHELD for code in _codes(window))


def has_stray_run(window: Window) -> bool:
    """It makes a bias window questionable, whatever its scores."""
    return Note.STRAY_RUN in _codes(window)


def _codes(window: Window) -> list[str]:
    return str(window["note"] or "").split()


def _on_precision(window: Window) -> Iterator[str]:
    if window["verdict"] == Verdict.INSUFFICIENT and not is_withheld(window):
        yield _("There are too few results for a verdict.")
    if window["attested"] is None and window["s_i"] is not None:
        yield _("s_I is not judged: no σ_I, σ_R, R or Δ is attested for these days and this level.")
    if window["attested_r"] is None and window["s_r"] is not None:
        yield _("s_r is not judged: no σ_r or r is attested.")
    yield describe_derivation(window["note"] or "")
    if window["attested_percent"] and window["ratio_i"] and window["kind"] == "routine":
        yield _(
            "Each sample is tested at its own level: s_I is {found} % of it, against {attested} %.",
            found=float(f"{window['ratio_i'] * window['attested_percent']:.3g}"),
            attested=float(f"{window['attested_percent']:.3g}"),
        )
    if window["resolution"]:
        yield _("Results are rounded to {step}, which the test allows for.", step=window["resolution"])
    yield from (_(_TEXTS[code]) for code in _codes(window) if code in _TEXTS)
    yield _mistyped(window)
    if window["s_i_with_mistyped"] is not None:
        yield _("With all results, s_I = {sd}.", sd=format_characteristic(window["s_i_with_mistyped"]))


def _on_bias(window: Window) -> Iterator[str]:
    codes = _codes(window)
    if window["significant"] and window["excessive"] is False:
        yield _("The bias is not shown to exceed the attested θ, and is no fault.")
    if window["significant"] is False and abs(window["bias"]) > (window["bias_error"] or inf):
        yield _("The bias is not significant once the reference value's error is added to its own.")
    if window["verdict"] is None and not {Note.CENSORED_UNDECIDED, Note.RUNS_ALIKE} & set(codes):
        yield _("The scores need an attested σ_R, R, Δ or θ.")
    yield from (_(_TEXTS[code]) for code in codes if code in _TEXTS)
    if has_stray_run(window):
        yield _("One run lies {z}σ from the window's mean.", z=round(abs(window["worst_z"]), 1))
    yield _mistyped(window)


def _mistyped(window: Window) -> str:
    if not window["mistyped"]:
        return ""
    ids = ", ".join(window["mistyped"].split())
    return _("Judged without the results that look mistyped: № {ids}. Check them.", ids=ids)
