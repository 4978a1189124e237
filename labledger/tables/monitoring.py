"""Windows of precision and of bias, and the standing of laboratories."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import polars as pl

from labledger.monitoring import ATTESTATION_NAMES, GRADE_NAMES, SPAN_NAMES, VERDICT_NAMES, Span, Standing
from labledger.monitoring.notes import describe_precision
from labledger.reporting import round_error, round_result
from labledger.scores import PERFORMANCE_NAMES
from labledger.tables.scores import SCORE_SYMBOLS
from labledger.tables.table import Table, shown_mean, to_places
from labledger.translations import N_, _

Row = Mapping[str, Any]

_QUARTERS = {"Q1": N_("{year}-Q1"), "Q2": N_("{year}-Q2"), "Q3": N_("{year}-Q3"), "Q4": N_("{year}-Q4")}
_CONDITIONS = {"T": N_("time"), "C": N_("calibration"), "O": N_("operator"), "E": N_("instrument")}


def conditions_name(letters: str | None) -> str:
    """What changed in a window, from ISO 5725-3's letters."""
    return ", ".join(_(_CONDITIONS[letter]) for letter in letters or "")


def window_name(window: str) -> str:
    """For a reader. Programs get the window as it is stored, such as 2025-Q1."""
    if window in (Span.TRAILING, Span.ALL):
        return _(SPAN_NAMES[Span(window)])
    year, part = window.split("-")
    return _(_QUARTERS[part], year=year) if part in _QUARTERS else _("{year}-{month}", year=year, month=part)


def standings_table(standings: Sequence[Standing]) -> Table:
    headers = [_("Laboratory"), _("Method"), _("Attestation"), _("Precision"), _("Standing"), _("Why")]
    rows = [
        (
            one.lab,
            one.method,
            _(ATTESTATION_NAMES[one.attestation]),
            _(VERDICT_NAMES[one.precision]),
            _(GRADE_NAMES[one.grade]),
            " ".join(one.reasons),
        )
        for one in standings
    ]
    return Table(_("Standing over the dates measured"), headers, rows)


def precision_table(windows: pl.DataFrame, heading: str, names: Sequence[str]) -> Table:
    """Rows of a precision frame under their `names`. An asterisk marks a provisional figure."""
    rows = [
        (
            name,
            row["n"],
            row["censored"] + row["withdrawn"] + row["unpaired"] + len((row["mistyped"] or "").split())
            or None,
            _sd(row["s_r"]),
            _sd(row["attested_r"]),
            _sd(row["s_i"]),
            _sd(row["attested"]),
            to_places(row["df"], 1),
            _(VERDICT_NAMES[row["verdict"]]) + (" *" if row["provisional"] else ""),
        )
        for name, row in zip(names, windows.iter_rows(named=True), strict=True)
    ]
    headers = [heading, "n", _("Not used"), "s_r", "σ_r", "s_I", "σ_I", "ν", _("Verdict")]
    return Table(None, headers, rows).filled()


def bias_table(windows: pl.DataFrame, heading: str, names: Sequence[str]) -> Table:
    """Rows of a bias frame under their `names`."""
    rows = [
        (
            name,
            row["n"],
            row["censored"] or None,
            row["withdrawn"] or None,
            *_bias(row),
            row["significant"],
            *score_cells(row),
        )
        for name, row in zip(names, map(_as_shown, windows.iter_rows(named=True)), strict=True)
    ]
    headers = [
        heading,
        "n",
        _("Censored"),
        _("Withdrawn"),
        _("Bias"),
        "±",
        _("Significant"),
        *SCORE_SYMBOLS.values(),
        _("Verdict"),
    ]
    return Table(None, headers, rows).filled()


def window_notes(windows: pl.DataFrame, names: Sequence[str], describe: Callable[[Row], str]) -> list[str]:
    """Each remark once, after the `names` of the windows that share it. One on all of many needs none."""
    told: dict[str, list[str]] = {}
    for name, row in zip(names, windows.iter_rows(named=True), strict=True):
        told.setdefault(describe(row), []).append(name)
    if len(told) == 1 and len(names) > 2:
        return [text for text in told if text]
    return [f"{'; '.join(sharing)}: {text}" for text, sharing in told.items() if text]


def precision_notes(windows: pl.DataFrame, names: Sequence[str]) -> list[str]:
    """What stands under a `precision_table`."""

    def changed(row: Row) -> str:
        return (
            _("What changed: {names}.", names=conditions_name(row["conditions"])) if row["conditions"] else ""
        )

    return [*window_notes(windows, names, changed), *window_notes(windows, names, describe_precision)]


def score_cells(row: Row) -> list[object]:
    """z, z′, ζ, E_n and their verdict."""
    verdict = _(PERFORMANCE_NAMES[row["verdict"]]) if row["verdict"] else _("not judged")
    return [*(to_places(row[name], 2) for name in SCORE_SYMBOLS), verdict]


def _sd(figure: float | None) -> object:
    return round_error(figure) if figure else figure


def _as_shown(row: Row) -> Row:
    """Limits that prove nothing give no figure: "<20" for a reference value of 10 is no bias of 10."""
    if row["n"] or row["verdict"]:
        return row
    return {**row, **dict.fromkeys(("bias", "bias_error", *SCORE_SYMBOLS))}


def _bias(row: Row) -> tuple[object, object]:
    if row["bias"] is None:
        return None, None
    if not row["bias_error"]:
        return shown_mean(row["bias"], abs(row["bias"])), row["bias_error"]
    statement = round_result(row["bias"], row["bias_error"])
    return statement.value, statement.error
