"""`labledger certificate`: issue, verify, show, trace or withdraw."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from cli.command import Group
from cli.options import DAY, reason_option
from cli.output import answer, facts, findings, say, table, warn
from cli.warehouse import open_warehouse, password, settings
from db import certificates
from db.certificates import (
    FIGURE_NAMES,
    Figure,
    TracedResult,
    Verification,
    serves_as_reference,
    trace as trace_results,
)
from db.studies import require_certificate
from db.upkeep import warehouse_notices
from labledger.drafts import replacing
from labledger.errors import InputError
from labledger.serialisation import to_json
from labledger.studies import SCHEME_NAMES, STATE_NAMES, Certificate
from labledger.studies.disclosure import disclose
from labledger.tables.disclosure import disclosed_sentences, observation_facts
from labledger.translations import N_, _

certificate = Group("certificate")

_number_argument = click.argument("number")
_out_option = click.option(
    "--out",
    multiple=True,
    type=click.Path(path_type=Path),
    metavar="FILE",
    help=N_("A .pdf or .json file to write; it may be given twice."),
)


@certificate.command(help=N_("Issue the certificate of a study that is ready."))
@click.argument("name", metavar="STUDY")
@_out_option
@click.option("--number", metavar="TEXT", help=N_("Its number; by default the year and a serial number."))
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
def issue(name: str, out: tuple[Path, ...], **options: Any) -> None:
    _check_suffixes(out)
    warehouse, written = open_warehouse(), list[Path]()
    with warehouse.read() as connection:
        notices = warehouse_notices(connection)
    try:
        issued = certificates.issue(
            warehouse,
            name,
            password=password() if warehouse.actor.account_id else None,
            deliver=lambda ready: _write(ready, notices, out, written),
            **options,
        )
    except BaseException:
        # No paper may remain of a certificate that was not stored.
        for path in written:
            path.unlink(missing_ok=True)
        raise
    with warehouse.read() as connection:
        if not serves_as_reference(connection, require_certificate(connection, issued.number)):
            warn(_("The material has a reference value on record, which stays in use until it ends."))
    _answer_certificate(issued, out)


@certificate.command(help=N_("Show a certificate, or write it again as PDF or JSON."))
@_number_argument
@_out_option
def show(number: str, out: tuple[Path, ...]) -> None:
    _check_suffixes(out)
    with open_warehouse().read() as connection:
        issued, notices = certificates.certificate_of(connection, number), warehouse_notices(connection)
        _warn_of_doubts(certificates.verify(connection, number))
    _write(issued, notices, out, [])
    _answer_certificate(issued, out)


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
    answer(vars(found) | shown, lambda: _print_verification(found))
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
    answer(found, lambda: _print_trace(found))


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


def _check_suffixes(paths: tuple[Path, ...]) -> None:
    for path in paths:
        if path.suffix.lower() not in (".pdf", ".json"):
            raise InputError(_("{file}: the name must end in .pdf or .json.", file=path))


def _write(issued: Certificate, notices: list[str], paths: tuple[Path, ...], written: list[Path]) -> None:
    """Every file is complete before the first one takes its place."""
    drafts = [(path, ExitStack()) for path in paths]
    with ExitStack() as pending:
        for path, placing in drafts:
            draft = pending.enter_context(placing).enter_context(replacing(path))
            draft.write_bytes(_content(issued, notices, path))
        for path, placing in drafts:
            placing.close()
            written.append(path)


def _content(issued: Certificate, notices: list[str], path: Path) -> bytes:
    if path.suffix.lower() == ".json":
        return to_json(issued, exact=True, indent=2).encode()
    from labledger.documents import certificate_pdf  # typesetting is slow to load

    return certificate_pdf(issued, notices)


def _answer_certificate(issued: Certificate, files: tuple[Path, ...]) -> None:
    definition, ending, state = issued.definition, issued.ending, issued.state(settings().today())
    disclosure = issued.disclosure or disclose(issued.evaluation)
    document = {
        "number": issued.number,
        **{name: getattr(definition, name) for name in ("study", "material", "analyte", "scheme")},
        "statement": issued.statement.shown(),
        "unit": issued.unit,
        "state": state,
        "files": files,
        "rules": issued.evaluation.inputs.rules,
        "observations": disclosure.observations,
        "confirming": disclosure.confirming,
        "remarks": [one.shown() for one in disclosure.remarks],
        "accepted": [one.shown() for one in disclosure.accepted],
        "linked": [
            {
                "study": linked.study,
                "remarks": [one.shown() for one in linked.remarks],
                "accepted": [one.shown() for one in linked.accepted],
            }
            for linked in disclosure.linked
        ],
        **{
            name: getattr(issued, name)
            for name in ("valid_from", "valid_to", "issued_at", "issued_by", "supersedes", "ending")
        },
    }
    rows = [
        (_("Certificate"), issued.number),
        (_("State"), _(STATE_NAMES[state])),
        (_("Study"), definition.study),
        (_("Material"), definition.material),
        (_("Analyte"), definition.analyte),
        (_("Scheme"), _(SCHEME_NAMES[definition.scheme])),
        (_("Certified value"), issued.statement.text(issued.unit)),
        (_("Valid from"), issued.valid_from),
        (_("Valid to"), issued.valid_to),
        *observation_facts(disclosure),
        *((_("Note"), sentence) for sentence in disclosed_sentences(disclosure)),
        (_("Issued by"), issued.issued_by),
        (_("Supersedes"), issued.supersedes),
        (_("Superseded by"), ending and ending.successor),
        (_("Reason"), ending and ending.reason),
        *((_("File"), path) for path in files),
    ]
    answer(document, lambda: facts(row for row in rows if row[1]))


def _print_verification(found: Verification) -> None:
    say(found.verdict)
    facts(found.facts)
    findings(found.flags)


def _print_trace(found: list[TracedResult]) -> None:
    columns = {
        "figure": _("Goes into"),
        "lab": _("Laboratory"),
        "method": _("Method"),
        "value": _("Value"),
        "unit": _("Unit"),
        "day": _("Date"),
        "id": "ID",
        "file": _("File"),
        "sheet": _("Sheet"),
        "row": _("Row"),
        "stored_by": _("Recorded by"),
        "current": _("Unchanged since"),
    }
    rows = [vars(one) | {"figure": _(FIGURE_NAMES[one.figure])} for one in found]
    kept = [key for key in columns if any(row[key] is not None for row in rows)]
    table([columns[key] for key in kept], [[row[key] for key in kept] for row in rows])
