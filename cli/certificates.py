"""`labledger certificate`: prepare, issue, verify, show, trace or withdraw."""

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

import click

from cli.certificate_tables import answer_certificate, print_trace, print_verification
from cli.command import Group
from cli.options import DAY, reason_option
from cli.output import answer, say, warn
from cli.warehouse import open_warehouse, password
from db import certificates
from db.certificates import (
    Figure,
    Verification,
    serves_as_reference,
    trace as trace_results,
)
from db.ledger import Warehouse
from db.studies import find_campaign, set_lines, set_logo, value_rows
from db.upkeep import warehouse_notices
from labledger.drafts import replacing
from labledger.errors import InputError
from labledger.studies import Certificate
from labledger.studies.extending import shelf_life_notice
from labledger.studies.material_certificate import MaterialCertificate, ValueKind, typed_line
from labledger.translations import N_, _

certificate = Group(
    "certificate",
    lazy={
        "monitoring": (
            "cli.certificate_lifetime:monitoring",
            N_("Show a certificate's monitoring, and until when the data allow an extension."),
        ),
        "extend": (
            "cli.certificate_lifetime:extend",
            N_("Extend a certificate's validity, as a new version with the same values."),
        ),
    },
)

_number_argument = click.argument("number")
_out_option = click.option(
    "--out",
    multiple=True,
    type=click.Path(path_type=Path),
    metavar="FILE",
    help=N_("A .pdf, .json or, for a campaign, .xml file to write; it may be repeated."),
)
_label_option = click.option(
    "--label",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help=N_("A .pdf file for the material's label."),
)
_campaign_argument = click.argument("name", metavar="CAMPAIGN")


def signing_options(act: Callable[..., None]) -> Callable[..., None]:
    """Those of every command that issues a certificate."""
    options = (
        _out_option,
        _label_option,
        click.option(
            "--signer",
            "signers",
            multiple=True,
            metavar="TEXT",
            help=N_("Who signs: “name, function”; it may be repeated."),
        ),
        click.option("--draft", is_flag=True, help=N_("Store nothing, and mark every page as a draft.")),
        click.option(
            "--number", metavar="TEXT", help=N_("Its number; by default the year and a serial number.")
        ),
    )
    for option in reversed(options):
        act = option(act)
    return act


@certificate.command(help=N_("Issue the certificate of a campaign or a study that is ready."))
@click.argument("name", metavar="CAMPAIGN|STUDY")
@signing_options
@click.option("--name-participants", is_flag=True, help=N_("Name a campaign's laboratories."))
@click.option(
    "--valid-from", type=DAY, metavar="DATE", help=N_("The first day of validity; by default today.")
)
@click.option(
    "--valid-to",
    type=DAY,
    metavar="DATE",
    help=N_("The last day; by default the shelf life's, or in five years."),
)
@click.option(
    "--supersede",
    "supersede_reason",
    metavar="REASON",
    help=N_("Replace the study's certificate, for this reason."),
)
def issue(
    name: str, out: tuple[Path, ...], label: Path | None, *, name_participants: bool, **options: Any
) -> None:
    def act(warehouse: Warehouse, **signing: Any) -> Certificate | MaterialCertificate:
        with warehouse.read() as connection:
            campaign = find_campaign(connection, name)
        if campaign:
            return certificates.issue_material(
                warehouse, name, name_participants=name_participants, **signing
            )
        return certificates.issue(warehouse, name, **signing)

    perform(partial(act, **options), out, label, draft=options["draft"])


def perform(
    act: Callable[..., Certificate | MaterialCertificate],
    out: tuple[Path, ...],
    label: Path | None,
    *,
    draft: bool,
) -> None:
    """Issue by this act, write the files, and print the answer."""
    files, warehouse, written = _files(out, label), open_warehouse(), list[Path]()
    with warehouse.read() as connection:
        notices = warehouse_notices(connection)
    try:
        issued = act(
            warehouse,
            password=password() if warehouse.actor.account_id and not draft else None,
            deliver=lambda ready: _write(ready, notices, files, written),
        )
    except BaseException:
        # No paper may remain of a certificate that was not stored.
        for path in written:
            path.unlink(missing_ok=True)
        raise
    with warehouse.read() as connection:
        rows = [] if issued.draft else value_rows(connection, issued.number)
        if not all(serves_as_reference(connection, row) for row in rows):
            warn(_("The material has a reference value on record, which stays in use until it ends."))
    if notice := shelf_life_notice(issued):
        warn(notice)
    answer_certificate(issued, tuple(files))


@certificate.command(help=N_("Say how an analyte is to stand on a campaign's certificate."))
@_campaign_argument
@click.argument("analyte")
@click.argument("kind", type=click.Choice([one.value for one in ValueKind]))
@click.argument("figure", metavar="[VALUE]", required=False)
@click.option("--unit", metavar="UNIT", help=N_("The unit of a typed value; by default the study's."))
@click.option("--words-en", "en", metavar="TEXT", help=N_("The property in English words."))
@click.option("--words-ru", "ru", metavar="TEXT", help=N_("The property in Russian words."))
def value(name: str, analyte: str, kind: str, figure: str | None, unit: str | None, **words: str) -> None:
    set_lines(open_warehouse(), name, [typed_line(analyte, kind, figure, unit, words)])
    answer({"campaign": name, "analyte": analyte, "kind": kind}, lambda: say(_("The values are stored.")))


@certificate.command(help=N_("Give a campaign's certificate a logo or, with no file, take it away."))
@_campaign_argument
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path), required=False)
def logo(name: str, file: Path | None) -> None:
    set_logo(open_warehouse(), name, file.read_bytes() if file else None)
    words = _("The logo is stored.") if file else _("The logo is removed.")
    answer({"campaign": name, "logo": file}, lambda: say(words))


@certificate.command(help=N_("Show a certificate, or write its files again."))
@_number_argument
@_out_option
@_label_option
def show(number: str, out: tuple[Path, ...], label: Path | None) -> None:
    files = _files(out, label)
    with open_warehouse().read() as connection:
        issued, notices = certificates.document_of(connection, number), warehouse_notices(connection)
        _warn_of_doubts(certificates.verify(connection, issued.number))
    _write(issued, notices, files, [])
    answer_certificate(issued, tuple(files))


@certificate.command(
    help=N_("Compute a certificate again from what it froze. Exit with 1 if it is not valid.")
)
@_number_argument
def verify(number: str) -> int:
    with open_warehouse().read() as connection:
        found = certificates.verify(connection, number)
    shown = {
        "present": found.present and found.present.shown(),
        "flags": [one.shown() for one in found.flags],
    }
    answer(vars(found) | shown, lambda: print_verification(found))
    _warn_of_doubts(found)
    return 0 if found.valid else 1


@certificate.command(help=N_("List the results under a certificate, each with its file and row."))
@_number_argument
@click.option("--lab", metavar="NAME", help=N_("Only this laboratory."))
@click.option(
    "--figure",
    type=click.Choice([one.value for one in Figure]),
    help=N_("Only the results under this figure."),
)
def trace(number: str, lab: str | None, figure: str | None) -> None:
    with open_warehouse().read() as connection:
        found = trace_results(connection, number, lab=lab, figure=Figure(figure) if figure else None)
    answer(found, lambda: print_trace(found))


@certificate.command(help=N_("Withdraw a certificate. It stays on record."))
@_number_argument
@reason_option
def withdraw(number: str, reason: str) -> None:
    certificates.withdraw(open_warehouse(), number, reason=reason)
    answer({"number": number}, lambda: say(_("The certificate {number} is withdrawn.", number=number)))
    warn(
        _(
            "Controls of earlier days are still judged by its value. "
            "If the value was wrong, withdraw that reference value too."
        )
    )


def _warn_of_doubts(found: Verification) -> None:
    """On standard error, so that whoever runs a program which reads only `valid` sees it too."""
    if found.flags or not found.valid:
        warn(" ".join([found.verdict, *(flag.message for flag in found.flags)]))


def _files(out: tuple[Path, ...], label: Path | None) -> dict[Path, str]:
    """Each file with the form that it gets."""
    files = {path: path.suffix.lower().removeprefix(".") for path in out}
    for path, form in files.items():
        if form not in ("pdf", "json", "xml"):
            raise InputError(
                _("{file}: the name must end in .pdf or .json, or for a campaign in .xml.", file=path)
            )
    if label and (label.suffix.lower() != ".pdf" or label in files):
        raise InputError(_("{file}: the label needs a .pdf file of its own.", file=label))
    return files | ({label: "label"} if label else {})


def _write(
    issued: Certificate | MaterialCertificate, notices: list[str], paths: dict[Path, str], written: list[Path]
) -> None:
    """Every file is complete before the first one takes its place."""
    from labledger.documents.certificate_files import certificate_file  # typesetting is slow to load

    drafts = [(path, ExitStack()) for path in paths]
    with ExitStack() as pending:
        for path, placing in drafts:
            draft = pending.enter_context(placing).enter_context(replacing(path))
            draft.write_bytes(certificate_file(issued, paths[path], notices))
        for path, placing in drafts:
            placing.close()
            written.append(path)
