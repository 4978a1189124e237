"""`python -m benchmarks`, which `make bench` runs. docs/performance.md gives the method."""

import time
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from benchmarks import report
from benchmarks.databases import Database
from benchmarks.measuring import Figure
from benchmarks.plan import USUAL_PARTS, Part, measurements

_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
_FILE = click.Path(dir_okay=False, path_type=Path)
_PAGE = Path(__file__).parent.parent / "docs" / "performance.md"
_DATABASES = ("sqlite", "postgresql")


@click.command(context_settings={"show_default": True})
@click.option(
    "--millions", type=click.FloatRange(0.01), multiple=True, default=(1, 10), help="A size; repeatable."
)
@click.option("--database", type=click.Choice(_DATABASES), multiple=True, help="Only this database.")
@click.option(
    "--part", type=click.Choice(list(map(str, Part))), multiple=True, help="Only this part; repeatable."
)
@click.option(
    "--postgres",
    metavar="URL",
    envvar="LABLEDGER_TEST_POSTGRES",
    show_envvar=True,
    help="A server on which to make and drop databases.",
)
@click.option("--folder", type=_FOLDER, help="For temporary files, in place of the system's folder.")
@click.option("--output", type=_FILE, default="build/benchmark.md", help="Saved after every measurement.")
@click.option("--update-docs", is_flag=True, help="Put the finished tables into docs/performance.md.")
def main(
    millions: tuple[float, ...],
    database: tuple[str, ...],
    part: tuple[str, ...],
    postgres: str | None,
    folder: Path | None,
    output: Path,
    update_docs: bool,
) -> None:
    """Measure labledger and its baselines side by side, and print the tables."""
    servers = _servers(database, postgres)
    sizes, parts = [round(each * 10**6) for each in millions], [Part(each) for each in part] or USUAL_PARTS
    machine, start = report.machine(servers[-1]), time.monotonic()
    options = {"millions": [f"{each:g}" for each in millions], "database": database, "part": part}
    command = "".join(f" --{name} {value}" for name, values in options.items() for value in values)
    figures: list[Figure] = []
    text = ""
    output.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix="labledger-bench-", dir=folder) as name:
        databases = [Database(Path(name), server) for server in servers]
        for figure in measurements(parts, sizes, databases, Path(name)):
            figures.append(figure)
            minutes = (time.monotonic() - start) / 60
            click.echo(
                f"{minutes:4.1f} min  {figure.database} {figure.work}: {figure.seconds:.2f} s", err=True
            )
            run = f"`python -m benchmarks{command}` on {date.today()}, in {minutes:.0f} min."
            text = f"{run}\n{machine}\n\n{report.tables(figures)}"
            output.write_text(f"{text}\n", encoding="utf-8")
    click.echo(text)
    if update_docs:
        report.rewrite(_PAGE, text)


def _servers(asked: tuple[str, ...], postgres: str | None) -> list[str | None]:
    """None stands for SQLite."""
    if not postgres and "postgresql" in asked:
        raise click.UsageError("PostgreSQL needs --postgres URL or LABLEDGER_TEST_POSTGRES.")
    if not postgres and not asked:
        click.echo("PostgreSQL is left out: give --postgres URL or set LABLEDGER_TEST_POSTGRES.", err=True)
        return [None]
    return [
        server
        for name, server in zip(_DATABASES, (None, postgres), strict=True)
        if name in (asked or _DATABASES)
    ]


if __name__ == "__main__":
    main()
