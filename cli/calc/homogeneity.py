"""`labledger calc homogeneity`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from cli.calc import selection
from cli.command import command
from cli.output import answer, facts, findings, print_table
from cli.read_options import read_options
from labledger.calculators.selection import Match, refuse_mixture
from labledger.materials import Homogeneity, assess_homogeneity
from labledger.reading import ReadOptions
from labledger.tables.materials import homogeneity_figures
from labledger.tables.precision import anova_table
from labledger.translations import N_


@command(N_("Estimate the variation between units.\n\nThe file has the columns sample and value."))
@selection.file_argument
@selection.only_option
@selection.exclude_option
@read_options
def homogeneity(file: Path, only: Sequence[Match], exclude: Sequence[Match], read: ReadOptions) -> None:
    rows = selection.selected_rows(file, read, labels=["sample"], only=only, exclude=exclude)
    refuse_mixture(rows, ["analyte"])
    selection.warn_of_mixture([rows])
    result = assess_homogeneity([row.number("value") for row in rows], [row.text("sample") for row in rows])
    result = replace(result, findings=(*selection.censoring(rows), *result.findings))
    figures = {name: figure for name, figure in vars(result).items() if name != "anova"}
    between, within = result.anova.sources
    document = {
        **figures,
        "n": result.anova.n,
        "ms_between": between.ms,
        "ms_within": within.ms,
        "findings": [finding.shown() for finding in result.findings],
    }
    answer(document, lambda: print_homogeneity(result))


def print_homogeneity(result: Homogeneity) -> None:
    facts(homogeneity_figures(result))
    print_table(anova_table(result.anova))
    findings(result.findings)
