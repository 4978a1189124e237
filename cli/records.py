"""`backup`, `restore`, `verify` and `migrate`."""

from pathlib import Path

import click

from cli.command import command
from cli.options import overwrite_option
from cli.output import answer, facts, say, warn
from cli.warehouse import location, open_warehouse, signed_in
from db import storage, upkeep
from labledger.translations import N_, _


@command()
@click.argument("file", type=click.Path(path_type=Path))
@overwrite_option
def backup(file: Path, overwrite: bool) -> None:
    upkeep.back_up(open_warehouse(), file, overwrite=overwrite)
    answer({"file": file}, lambda: say(_("The backup is in {file}.", file=file)))


@command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--overwrite", is_flag=True, help=N_("Replace a warehouse that holds data, after backing it up.")
)
@click.option("--unverified", is_flag=True, help=N_("Restore even records that fail verification."))
def restore(file: Path, overwrite: bool, unverified: bool) -> None:
    done = upkeep.restore(file, location(), overwrite=overwrite, unverified=unverified, sign_in_to=signed_in)
    for problem in done.verification.problems:
        warn(problem)
    if done.replaced:
        warn(_("What the warehouse held before is in {file}.", file=done.replaced))
    results = done.verification.results
    message = _("Restored. Results, with their earlier versions: {count}.", count=results)
    answer({"results": results, "replaced": done.replaced}, lambda: say(message))


@command()
@click.option(
    "--expect", metavar="HASH", help=N_("A head of the chain, noted earlier, that must still be in it.")
)
def verify(expect: str | None) -> int:
    found = upkeep.verify(open_warehouse(service=True), expect=expect)

    def readable() -> None:
        facts(
            [
                (_("Audit entries"), found.entries),
                (_("Results, with their earlier versions"), found.results),
                (_("Head of the chain"), found.head),
            ]
        )
        for problem in found.problems:
            say(problem)
        say(_("The records agree with the audit chain.") if found.valid else _("Verification failed."))

    answer(found, readable)
    return 0 if found.valid else 1


@command()
def migrate() -> None:
    warehouse = open_warehouse(create=True, service=True)
    message = _("The warehouse is up to date, at format {format}.", format=storage.CURRENT)
    answer({"format": storage.CURRENT, "backup": warehouse.upgrade_backup}, lambda: say(message))
