"""Questions about the required columns that a table lacks."""

import re
from collections.abc import Sequence
from dataclasses import replace

from labledger.errors import Problem
from labledger.reading.columns import Column, Type
from labledger.reading.layout.header_rows import Heading
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.layout.wide import is_day, replicates_among
from labledger.reading.options import BLANK, ReadOptions
from labledger.reading.questions import Answer, Cell, Question, ask
from labledger.translations import N_, _

_MOST_OFFERED = 6
_QUESTIONS = {
    "lab": N_("Which laboratory is this from?"),
    "method": N_("Which method was used?"),
    "material": N_("Which material was analysed?"),
    "analyte": N_("Which analyte was determined?"),
    "date": N_("When were the results obtained?"),
    "value": N_("Where are the results?"),
}
_ACROSS = {
    "analyte": N_("each column is an analyte"),
    "lab": N_("each column is a laboratory"),
    "replicate": N_("each column is a replicate"),
}


def ask_for_missing(file: str, layout: Layout, missing: Sequence[str], kind: str | None) -> list[Question]:
    """`kind` is what the file was taken for. The results come first: their headers may give other columns."""
    columns = [layout.matcher.columns[name] for name in missing]
    causes = [_("Missing columns: {columns}.", columns=", ".join(missing))]
    if unused := ", ".join(heading.shown for heading in layout.unused)[:300]:
        causes.append(_("Headers that were not recognised: {headers}.", headers=unused))
    if kind not in (None, "results"):
        causes.append(_("The file was taken for {kind}; --kind says otherwise.", kind=kind))
    if layout.value in columns and layout.value and _candidates(layout, layout.value):
        columns = [layout.value]
    first, *others = (_question(file, layout, column, missing) for column in columns)
    return [replace(first, cause=" ".join([*causes, first.cause])), *others]


def across_answers(layout_columns: Sequence[str]) -> list[Answer]:
    return [Answer(_(_ACROSS[name]), ReadOptions(across=name)) for name in _ACROSS if name in layout_columns]


def _question(file: str, layout: Layout, column: Column, missing: Sequence[str]) -> Question:
    name, candidates = column.name, _candidates(layout, column)
    text = _(_QUESTIONS[name]) if name in _QUESTIONS else _("What gives the column {column}?", column=name)
    answers = [
        Answer(
            _("the column “{header}”", header=item.shown),
            ReadOptions(map={item.key(layout.header.headings): name}),
        )
        for item in candidates[:_MOST_OFFERED]
    ]
    same = Answer(_("the same in every row"), ReadOptions(set={name: BLANK}))
    # Only the sole column of numbers, or of dates, can be proposed.
    sole = len(candidates) == 1 and column.type in (Type.VALUE, Type.DATE)
    if column.type is not Type.VALUE:
        answers = [*answers, same] if column.type is Type.DATE else [same, *answers]
    elif len(candidates) > 1:
        numbered = bool(replicates_among(candidates, layout.matcher))
        answers = [*across_answers(["replicate"] if numbered else [*missing, "replicate"]), *answers]
    place = Problem(file, text, layout.header.row or None, sheet=layout.grid.sheet)
    concerned = candidates if column.type in (Type.VALUE, Type.DATE) else []
    cells = [Cell(layout.header.row, item.index, item.shown) for item in concerned]
    return ask(place, answers or [same], cells, propose=sole and _is_plain(candidates[0], column))


def _candidates(layout: Layout, column: Column) -> list[Heading]:
    filled = [item for item in layout.unused if any(item.cells)]
    if column.type is Type.DATE:
        return [item for item in filled if item.holds(is_day)]
    if column.is_numeric:
        return [item for item in filled if item.holds_numbers and not item.holds(is_day)]
    return [item for item in filled if not item.holds(is_day) and not item.holds_fractions]


def _is_plain(heading: Heading, column: Column) -> bool:
    """Whole numbers may be codes, a mean is no result, and not every date is that of the analysis."""
    other = r"(?i)exp|print|birth|receiv|sampl|collect|годн|печат|отбор|поступ|mean|aver|sd|средн|ско"
    return not re.search(other, heading.shown) and (column.type is Type.DATE or heading.holds_fractions)
