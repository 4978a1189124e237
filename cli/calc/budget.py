"""`labledger calc budget`."""

from dataclasses import replace
from pathlib import Path

import click

from cli.calc import selection, verdicts
from cli.calc.rounding import rounding_option, unit_option
from cli.command import command
from cli.output import answer, facts, findings, say, table
from cli.read_options import read_options, read_table
from labledger import certification
from labledger.calculators.selection import BASIS, refuse_relative
from labledger.certification import Budget, Quantity
from labledger.decimals import to_decimal
from labledger.reading import Column, ReadOptions, Type, column
from labledger.reporting import format_result, round_result
from labledger.translations import N_, _

# `value` is a plain number here: each quantity keeps its own unit, and nothing may be converted.
_COLUMNS = (
    Column("name", Type.TEXT, required=True, synonyms=("quantity", "symbol", "величина", "обозначение")),
    replace(column("value", required=True), type=Type.NUMBER),
    column("theta", required=True),
    BASIS,
)


@command(
    N_(
        "Find the systematic error of an indirect measurement.\n\n"
        "The file has a row for each quantity of the formula: name, value and theta."
    )
)
@selection.file_argument
@click.option(
    "--formula", required=True, help=N_("The result in terms of the quantities, such as 100*(m1-m0)/m.")
)
@rounding_option
@unit_option
@read_options
def budget(file: Path, formula: str, rounding: str, unit: str | None, read: ReadOptions) -> None:
    rows = read_table(file, _COLUMNS, read)
    refuse_relative(rows)
    quantities = [
        Quantity(row.text("name"), float(row.number("value")), float(row.number("theta"))) for row in rows
    ]
    result = certification.budget(formula, quantities)
    statement = round_result(result.value, result.theta, rounding=rounding).shown() if result.theta else None
    stated = format_result(result.value, result.theta, unit, rounding=rounding)
    answer(verdicts.document_of(result, statement=statement), lambda: _print(result, stated))


def _print(result: Budget, stated: str) -> None:
    say(stated)
    say()
    table(
        [_("Quantity"), _("Value"), "θ_i", "∂f/∂a_i", "|∂f/∂a_i · θ_i|", _("Share, %")],
        [
            (
                one.name,
                to_decimal(one.value),
                one.theta,
                one.sensitivity,
                one.contribution,
                None if one.share is None else round(100 * one.share, 1),
            )
            for one in result.terms
        ],
    )
    facts(
        [
            ("√Σ(∂f/∂a_i · θ_i)²", result.root_sum_of_squares),
            ("K", result.coefficient),
            ("θ (6.6)", result.theta),
        ]
    )
    findings(result.findings)
