"""Showing what the library has already worded: its tables, its steps and its findings."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from dashboard.widgets.markup import Html, joined, sentence, symbols, tag
from dashboard.widgets.status import Tone, badge, mark, tone_of
from dashboard.widgets.tables import Column, Number, table
from dashboard.widgets.text import facts, heading
from labledger.findings import Finding, Severity
from labledger.studies.campaign import FindingGroup, alike
from labledger.tables import Facts, Table
from labledger.tables.findings import findings_table
from labledger.tables.table import cell_text
from labledger.translations import _, format_value

_STEP_DIGITS = 4
# The first columns name a row, so they are never taken for a verdict.
_NAMES = 2
_CASES_LISTED = 40
_TONES = {
    Severity.COLLECTING: Tone.NOTE,
    Severity.BLOCKED: Tone.BAD,
    Severity.REVIEW: Tone.WATCH,
    Severity.WARNING: Tone.UNKNOWN,
}


def worded_table(
    worded: Table,
    *,
    name: str,
    title: str | None = None,
    help: str = "",
    formulas: Mapping[str, str] | None = None,
    symbolic: bool = False,
    verdicts: Mapping[Any, str] | None = None,
) -> None:
    """Nothing for an empty one. `formulas` go by header, and `verdicts` name the codes to set as badges.

    A `symbolic` first column names the product's symbols.
    """
    if not worded:
        return
    if title := title or worded.title:
        heading(symbols(title), help=help)
    columns = [Column(header, (formulas or {}).get(header, "")) for header in worded.headers]
    tones = {_(name): tone_of(code) for code, name in (verdicts or {}).items()}
    rows = [[_cell(one, worded.digits) for one in row] for row in worded.rows]
    for row in rows:
        row[0] = sentence(str(row[0])) if symbolic else row[0]
        row[_NAMES:] = [
            badge(tones[one], one) if isinstance(one, str) and one in tones else one for one in row[_NAMES:]
        ]
    table(columns, rows, name=name)


def worded_facts(steps: Facts) -> None:
    facts((symbols(name), cell_text(figure, _STEP_DIGITS)) for name, figure in steps if figure is not None)


def show_findings(
    title: str, findings: Sequence[Finding], accepted: Collection[str] = (), *, name: str = "findings"
) -> None:
    """The worst first, and once for all the entries that share one."""
    if not findings:
        return
    groups = alike(findings)
    worded = findings_table([one.first for one in groups])
    rows = [
        (severity_badge(one.first, accepted), *clause, sentence(one.message))
        for one, (_severity, *clause, _message) in zip(groups, worded.rows, strict=True)
    ]
    heading(title)
    table(worded.headers, rows, name=name, size=10)


def severity_badge(finding: Finding, accepted: Collection[str] = ()) -> Html:
    words = findings_table([finding], accepted).rows[0][0]
    return badge(Tone.GOOD if finding.code in accepted else _TONES[finding.severity], words)


def every_case(group: FindingGroup, labels: Mapping[str, str]) -> Html:
    """A group's sentence. Where that does not tell who has what, the cases unfold under it."""
    lead = f"{labels[group.subjects[0]]}: " if group.differs else ""
    told = sentence(lead + group.message)
    entries = {one.details.get("entry") for _subject, one in group.cases}
    if not group.differs and len(group.cases) >= len(entries) * len(group.subjects):
        return told
    lines = [f"{labels[subject]}: {one.message}" for subject, one in group.cases[:_CASES_LISTED]]
    lines += ["…"] * (len(group.cases) > _CASES_LISTED)
    title = tag("summary", _("Cases: {n}", n=len(group.cases)))
    return joined([told, tag("details", title, sentence("\n".join(lines)))], "")


def _cell(value: object, digits: int) -> object:
    if isinstance(value, bool):
        return mark(Tone.GOOD if value else Tone.BAD, format_value(value))
    return Number(cell_text(value, digits), value) if isinstance(value, float) else value
