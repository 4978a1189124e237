"""A certificate, its verification and its trace, as tables for a person and as JSON."""

from pathlib import Path

from cli.output import answer, facts, findings, say, table, warn
from cli.warehouse import settings
from db.certificates import (
    FIGURE_NAMES,
    TracedResult,
    Verification,
)
from labledger.studies import SCHEME_NAMES, STATE_NAMES, Certificate
from labledger.studies.disclosure import disclose
from labledger.studies.material_certificate import Line, MaterialCertificate
from labledger.tables import Facts
from labledger.tables.certificates import certified_table, uncertified_table
from labledger.tables.disclosure import disclosed_sentences, observation_facts
from labledger.translations import _


def answer_certificate(issued: Certificate | MaterialCertificate, files: tuple[Path, ...]) -> None:
    """A draft has no number and no state."""
    state, ending = None if issued.draft else issued.state(settings().today()), issued.ending
    own, own_rows = _of_material(issued) if isinstance(issued, MaterialCertificate) else _of_study(issued)
    copied = ("valid_from", "valid_to", "issued_at", "issued_by", "signers", "draft", "supersedes", "ending")
    document = {"number": None if issued.draft else issued.number, **own, "state": state, "files": files}
    extension = (issued.parts[0] if isinstance(issued, MaterialCertificate) else issued).extension
    document["extended_from"] = extension and extension.valid_to_before
    rows = [
        (_("Certificate"), _("Draft, not valid") if issued.draft else issued.number),
        (_("State"), state and _(STATE_NAMES[state])),
        *own_rows,
        (_("Valid from"), issued.valid_from),
        (_("Valid to"), issued.valid_to),
        (_("Signers"), "; ".join(issued.signers)),
        (_("Issued by"), issued.issued_by),
        (_("Supersedes"), issued.supersedes),
        (_("Extended from"), extension and extension.valid_to_before),
        (_("Superseded by"), ending and ending.successor),
        (_("Reason"), ending and ending.reason),
        *((_("File"), path) for path in files),
    ]

    def shown() -> None:
        facts(row for row in rows if row[1])
        if isinstance(issued, MaterialCertificate):
            for values in filter(None, (certified_table(issued), uncertified_table(issued))):
                table(values.headers, values.texts())

    answer(document | {name: getattr(issued, name) for name in copied}, shown)


def _of_material(issued: MaterialCertificate) -> tuple[dict[str, object], Facts]:
    if lacking := issued.lacking():
        warn(f"{_('A certificate cannot be issued without:')} {'; '.join(lacking)}.")
    document = {name: getattr(issued, name) for name in ("campaign", "material", "version", "history")}
    rows = [
        (_("Campaign"), issued.campaign),
        (_("Material"), issued.material),
        (_("Document version"), issued.version),
    ]
    return document | {"values": [one.shown() for one in issued.values]}, rows


def _of_study(issued: Certificate) -> tuple[dict[str, object], Facts]:
    definition, statement = issued.definition, issued.statement
    disclosure = issued.disclosure or disclose(issued.evaluation)
    line = Line(
        definition.analyte,
        value=statement.value,
        unit=issued.unit,
        error=statement.error,
        coverage=issued.evaluation.coverage,
    )
    document = {
        **{name: getattr(definition, name) for name in ("study", "material", "analyte", "scheme")},
        "statement": issued.statement.shown(),
        "unit": issued.unit,
        "values": [line.shown()],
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
    }
    rows = [
        (_("Study"), definition.study),
        (_("Material"), definition.material),
        (_("Analyte"), definition.analyte),
        (_("Scheme"), _(SCHEME_NAMES[definition.scheme])),
        (_("Certified value"), issued.statement.text(issued.unit)),
        *observation_facts(disclosure),
        *((_("Note"), sentence) for sentence in disclosed_sentences(disclosure)),
    ]
    return document, rows


def print_verification(found: Verification) -> None:
    say(found.verdict)
    facts(found.facts)
    findings(found.flags)


def print_trace(found: list[TracedResult]) -> None:
    columns = {
        "figure": _("Goes into"),
        "analyte": _("Analyte"),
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
