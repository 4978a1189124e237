"""`labledger calc levels`."""

from collections.abc import Sequence
from pathlib import Path

import click

from cli.calc import selection
from cli.calc.nested import analysed
from cli.command import command
from cli.output import answer, findings, table, warn
from cli.read_options import read_options, read_table
from labledger.calculators.selection import Match
from labledger.decimals import Number
from labledger.errors import InputError
from labledger.precision import RELATION_FORMULAS, NestedAnova, PrecisionByLevel, precision_by_level
from labledger.reading import Column, ReadOptions, Type
from labledger.reading.columns import Sign
from labledger.tables.precision import factor_name, sd_names
from labledger.translations import N_, _

Points = list[tuple[Number, Number]]

_MEAN = Column("mean", Type.NUMBER, required=True, synonyms=("m", "average", "среднее", "среднее значение"))
_SD_SYNONYMS = ("s", "standard deviation", "СКО", "стандартное отклонение")


@command(
    N_(
        "Fit precision as a function of level.\n\n"
        "The file has a row for each level, with the columns mean and sd; "
        "or, with --factors, the results themselves."
    )
)
@selection.file_argument
@click.option("--sd", "sds", type=selection.NAMES, help=N_("The columns of SDs to fit; sd by default."))
@click.option("--factors", type=selection.NAMES, help=N_("The factors' columns, outermost first: lab,day."))
@click.option(
    "--by", metavar="COLUMN", help=N_("The column that names the levels of the results; level by default.")
)
@selection.negative_option
@selection.only_option
@selection.exclude_option
@read_options
def levels(
    file: Path,
    sds: list[str] | None,
    factors: list[str] | None,
    by: str | None,
    negative: str,
    only: Sequence[Match],
    exclude: Sequence[Match],
    read: ReadOptions,
) -> None:
    if sds if factors else by or only or exclude:
        raise click.UsageError(_("--sd is for a table of SDs; --by, --only and --exclude go with --factors."))
    if factors:
        by = by or "level"
        rows = selection.selected_rows(file, read, labels=[*factors, by], only=only, exclude=exclude)
        anovas = analysed(rows, factors, by, negative)
        points, names = _from_results(anovas), sd_names(next(iter(anovas.values())))
        titles = {source: f"{_('Factors that change')} — {name}" for source, name in names.items()}
    else:
        points, titles = _from_table(file, sds or ["sd"], read), {}
    results = {name: precision_by_level(*zip(*pairs, strict=True)) for name, pairs in points.items()}

    def readable() -> None:
        for name, result in results.items():
            _print(result, titles.get(name, name))

    document = [
        {"name": name, **vars(result), "findings": [finding.shown() for finding in result.findings]}
        for name, result in results.items()
    ]
    answer(document, readable)


def _from_table(file: Path, names: Sequence[str], read: ReadOptions) -> dict[str, Points]:
    columns = [
        Column(
            name,
            Type.NUMBER,
            required=True,
            synonyms=_SD_SYNONYMS if name == "sd" else (),
            sign=Sign.NOT_NEGATIVE,
        )
        for name in dict.fromkeys(names)
        if name != _MEAN.name
    ]
    rows = read_table(file, [_MEAN, *columns], read)
    return {name: [(row.number("mean"), row.number(name)) for row in rows] for name in names}


def _from_results(anovas: dict[str | None, NestedAnova]) -> dict[str, Points]:
    points: dict[str, Points] = {}
    for level, anova in anovas.items():
        for source in anova.sources:
            if source.sd:
                points.setdefault(source.name, []).append((anova.mean, source.sd.value))
            else:
                warn(
                    _(
                        "Level {level}: the SD of “{name}” is not estimable.",
                        level=level,
                        name=factor_name(source.name),
                    )
                )
    if not points:
        raise InputError(_("No variance is estimable from a single result."))
    return points


def _print(result: PrecisionByLevel, title: str) -> None:
    formulas = [RELATION_FORMULAS[fit.relation] for fit in result.fits]
    table(
        [_("Level m"), _("SD"), *formulas],
        zip(result.levels, result.sds, *(fit.fitted for fit in result.fits), strict=True),
        title,
    )
    table(
        [_("Relation"), _("a or c"), _("b or d"), _("Relative misfit, %")],
        [
            (formula, fit.intercept, fit.slope, round(100 * fit.misfit, 1))
            for formula, fit in zip(formulas, result.fits, strict=True)
        ],
    )
    findings(result.findings)
