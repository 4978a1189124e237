"""`labledger calc scores`: each laboratory's result against an assigned value."""

from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path

import click

from cli.command import command
from cli.numbers import DECIMAL, FLOAT
from cli.output import answer, facts, table, warn
from cli.read_options import read_options, read_table
from labledger.calculators.selection import BASIS, refuse_relative
from labledger.distributions import COVERAGE
from labledger.errors import FileError, InputError
from labledger.reading import Column, ReadOptions, Row, Type, column
from labledger.scores import PERFORMANCE_NAMES, Assigned, RobustMean, Score, Scores, algorithm_a, score_result
from labledger.tables.scores import SCORE_SYMBOLS
from labledger.translations import N_, _, format_number

_SIZES = ("error", "U", "u", "k")
_COLUMNS = [
    column("value", required=True),
    *map(column, ("lab", "method", "material", "analyte", "unit", "error")),
    Column("U", Type.NUMBER, in_unit=True),
    Column("u", Type.NUMBER, synonyms=("standard uncertainty", "стандартная неопределенность"), in_unit=True),
    Column("k", Type.NUMBER, synonyms=("coverage factor", "коэффициент охвата")),
    BASIS,
]


@dataclass(frozen=True)
class _Entry:
    """A censored result has no `scores`."""

    row: Row
    error: float | None
    scores: Scores | None

    @property
    def judged(self) -> dict[str, Score | None]:
        return {name: getattr(self.scores, name) if self.scores else None for name in SCORE_SYMBOLS}

    def shown(self) -> dict[str, object]:
        return {
            "lab": self.row.optional_text("lab"),
            "method": self.row.optional_text("method"),
            "value": self.row.optional_number("value"),
            "censored": self.row.censored,
            "error": self.error,
            "bias": self.scores and self.scores.bias,
            **{name: score and score.value for name, score in self.judged.items()},
            "verdicts": {name: score and score.verdict for name, score in self.judged.items()},
            "verdict": self.scores and self.scores.verdict,
        }


@command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--assigned", type=DECIMAL, help=N_("The assigned value X. Default: the robust mean."))
@click.option("--assigned-error", type=FLOAT, help=N_("The error, or expanded uncertainty, of X."))
@click.option("--coverage", type=FLOAT, help=N_("The coverage factor of that error. Default: 1.96."))
@click.option("--sigma-pt", type=FLOAT, help=N_("The SD for proficiency assessment."))
@click.option("--inside", is_flag=True, help=N_("X is the weighted mean of these results: errors subtract."))
@read_options
def scores(
    file: Path,
    assigned: Decimal | None,
    assigned_error: float | None,
    coverage: float | None,
    sigma_pt: float | None,
    inside: bool,
    read: ReadOptions,
) -> None:
    for option, used in (("--coverage", coverage is not None), ("--inside", inside)):
        if used and assigned_error is None:
            raise InputError(_("{option} needs {needed}.", option=option, needed="--assigned-error"))
    if assigned is None and assigned_error is not None:
        raise InputError(_("{option} needs {needed}.", option="--assigned-error", needed="--assigned"))
    rows = read_table(file, _COLUMNS, read, keep_censored=True)
    refuse_relative(rows)
    _check(rows)
    robust = None
    if assigned is None:
        robust = _robust_mean(rows)
        target = Assigned(robust.mean, COVERAGE * robust.u, sigma_pt=robust.sd)
        target = target if sigma_pt is None else replace(target, sigma_pt=sigma_pt)
    else:
        target = Assigned(assigned, assigned_error, COVERAGE if coverage is None else coverage, sigma_pt)
    entries = [_scored(row, target, inside) for row in rows]
    unit = next(filter(None, (row.optional_text("unit") for row in rows)), None)
    censored = sum(entry.scores is None for entry in entries)
    _explain_gaps(target, censored)
    listed = [entry.shown() for entry in entries]
    document = {"assigned": target, "unit": unit, "robust": robust, "censored": censored, "results": listed}
    answer(document, lambda: _show(target, unit, robust, entries))


def _check(rows: list[Row]) -> None:
    problems = [
        row.problem(name, _("{symbol} must be greater than zero, but it is {x}.", symbol=name, x=size))
        for row in rows
        for name in _SIZES
        if (size := row.optional_number(name)) is not None and size <= 0
    ]
    for name in ("material", "analyte"):
        named = [row for row in rows if row.optional_text(name)]
        others = [row for row in named if row.text(name) != named[0].text(name)]
        cause = _("One assigned value serves one material and one analyte, and here another begins.")
        problems += [row.problem(name, cause) for row in others[:1]]
    if problems:
        raise FileError(problems)


def _robust_mean(rows: list[Row]) -> RobustMean:
    try:
        return algorithm_a(row.number("value") for row in rows if not row.censored)
    except InputError as reason:
        raise InputError(f"{reason} " + _("Give the assigned value with --assigned.")) from reason


def _scored(row: Row, target: Assigned, inside: bool) -> _Entry:
    if row.censored:
        return _Entry(row, None, None)
    error, expanded, u, k = (float(row.optional_number(name) or 0) or None for name in _SIZES)
    error = expanded or error
    coverage = k or (error / u if error and u else COVERAGE)
    error = error or (u and u * coverage)
    found = score_result(row.number("value"), target, error=error, coverage=coverage, inside=inside)
    return _Entry(row, error, found)


def _explain_gaps(target: Assigned, censored: int) -> None:
    if censored:
        warn(_("Censored results, listed but not scored: {n}.", n=censored))
    if target.sigma_pt is None:
        warn(_("Without --sigma-pt there is no z or z′."))
    if target.error is None:
        warn(_("Without --assigned-error there is no z′, ζ or E_n."))


def _show(target: Assigned, unit: str | None, robust: RobustMean | None, entries: list[_Entry]) -> None:
    summary: list[tuple[str, object]] = [
        (_("Robust mean X (Algorithm A)") if robust else _("Assigned value X"), target.value),
        (_("Error of X"), target.error),
        (_("Coverage factor"), target.coverage),
        ("σ_pt", target.sigma_pt),
    ]
    facts(summary + ([(_("Robust SD"), robust.sd)] if robust else []) + ([(_("Unit"), unit)] if unit else []))
    rows = [
        (
            entry.row.optional_text("lab"),
            entry.row.optional_text("method"),
            _value(entry.row),
            entry.error,
            entry.scores and entry.scores.bias,
            *(score and _two_places(score.value) for score in entry.judged.values()),
            _worst(entry),
        )
        for entry in entries
    ]
    names = [_("Laboratory"), _("Method"), _("Value"), _("Error"), "x − X"]
    table([*names, *SCORE_SYMBOLS.values(), _("Worst verdict")], rows)


def _value(row: Row) -> str:
    value = row.optional_number("value")
    return row.text("value_written") if value is None else (row.censored or "") + format_number(value)


def _two_places(score: float) -> Decimal:
    return Decimal(f"{score:z.2f}")


def _worst(entry: _Entry) -> str | None:
    verdict = entry.scores and entry.scores.verdict
    return _(PERFORMANCE_NAMES[verdict]) if verdict else None
