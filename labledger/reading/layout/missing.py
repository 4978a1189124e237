"""Questions about the required columns that a table lacks."""

import re
from collections.abc import Sequence
from dataclasses import replace

from labledger.errors import FileError
from labledger.reading.columns import Column, Type
from labledger.reading.layout.analytes import is_beside_analytes
from labledger.reading.layout.headings import Heading
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.layout.summaries import is_summary_header
from labledger.reading.layout.wide import across_answers, is_day, replicates_among
from labledger.reading.options import BLANK, ReadOptions
from labledger.reading.questions import Answer, Question
from labledger.translations import N_, _

_MOST_OFFERED = 6
_OTHER_DATES = r"(?i)exp|print|report|birth|receiv|sampl|collect|prep|calib|годн|печат|отбор|поступ|градуир"
_QUESTIONS = {
    "lab": N_("Which laboratory is this from?"),
    "method": N_("Which method was used?"),
    "material": N_("Which material was analysed?"),
    "analyte": N_("Which analyte was determined?"),
    "date": N_("When were the results obtained?"),
    "value": N_("Where are the results?"),
}


def require_complete(layout: Layout, kind: str | None = None) -> None:
    """`kind` is what the file was taken for. The results come first: their headers may give other columns."""
    missing = layout.missing
    if layout.holds_results and not {"date", "study"} & layout.present:
        missing.append("date")
    if not missing:
        return
    columns = [layout.matcher.columns[name] for name in missing]
    causes = [_("Missing columns: {columns}.", columns=", ".join(missing))]
    if unused := ", ".join(heading.shown for heading in layout.unused)[:300]:
        causes.append(_("Headers that were not recognised: {headers}.", headers=unused))
    if kind not in (None, "results"):
        causes.append(_("The file was taken for {kind}; --kind says otherwise.", kind=kind))
    if layout.value in columns and layout.value and _candidates(layout, layout.value):
        columns = [layout.value]
    first, *others = (_question(layout, column, missing) for column in columns)
    raise FileError([replace(first, cause=" ".join([*causes, first.cause])), *others])


def _question(layout: Layout, column: Column, missing: Sequence[str]) -> Question:
    name, candidates, asker = column.name, _candidates(layout, column), layout.asker
    text = _(_QUESTIONS[name]) if name in _QUESTIONS else _("What gives the column {column}?", column=name)
    answers = [
        asker.mapping(_("the column “{header}”", header=item.shown), item, name)
        for item in (candidates or (layout.unused if column.type is Type.VALUE else []))[:_MOST_OFFERED]
    ]
    same = Answer(_("the same in every row"), ReadOptions(set={name: BLANK}))
    if column.type not in (Type.VALUE, Type.DATE):
        if name == "material" and "sample" in layout.fields:
            answers.append(Answer(_("each sample's name"), ReadOptions(means={"sample:*": "material:*"})))
        return asker.of_columns(text, [], [same, *answers])
    # Only the sole column of numbers, or of dates, can be proposed.
    plain = [item for item in candidates if column.type is Type.DATE or item.holds_fractions]
    propose = len(candidates) == len(plain) == 1 and is_plain(plain[0], column)
    if column.type is Type.DATE or not answers:
        answers.append(same)
    elif len(candidates) > 1 and not any(_begins_as_value(item, layout) for item in candidates):
        numbered = replicates_among(candidates, layout.matcher)
        wanted = across_answers([] if numbered else [name for name in missing if name in ("analyte", "lab")])
        answers = [*wanted, *across_answers(["replicate"]), *answers]
        propose = bool(numbered) and all(item.group for item in numbered) and is_plain(numbered[0], column)
    return asker.of_columns(text, candidates, answers, propose=propose)


def _begins_as_value(heading: Heading, layout: Layout) -> bool:
    """Of `Conc (Calib)` and `Conc (Samp)`, only one holds the results."""
    first, bracket, _remark = heading.title.partition(" (")
    return bool(bracket) and layout.matcher.is_value(first)


def _candidates(layout: Layout, column: Column) -> list[Heading]:
    filled = [item for item in layout.unused if any(item.cells) and item.told is None]
    if column.type is Type.DATE:
        return [item for item in filled if item.holds(is_day)]
    if column.is_numeric:
        return [item for item in filled if item.holds_numbers and not item.holds(is_day)]
    return [item for item in filled if not item.holds(is_day) and not item.holds_fractions]


def is_plain(heading: Heading, column: Column) -> bool:
    """Whether nothing in the header speaks against the column: not every date is that of the analysis."""
    if column.type is Type.DATE:
        return not re.search(_OTHER_DATES, heading.shown)
    return not is_summary_header(heading.title) and not is_beside_analytes(heading.shown)
