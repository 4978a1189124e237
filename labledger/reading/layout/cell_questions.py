"""The bad cells that an answer can settle: an unknown choice, a word or a gap in place of a result."""

import re
from dataclasses import replace

from labledger.errors import Problem
from labledger.reading.columns import Column, Type
from labledger.reading.layout.analytes import is_analyte
from labledger.reading.layout.asking import skipping
from labledger.reading.layout.deep_headers import unit_in
from labledger.reading.layout.sample_kinds import is_calibrator, kind_labels
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.options import ReadOptions
from labledger.reading.questions import Answer, Cell, ask
from labledger.reading.values.marks import UNCALCULATED
from labledger.reading.values.numbers import NO_VALUE, SPREADSHEET_ERROR
from labledger.translations import _

_FLAGGED = re.compile(r"-?[0-9]+(?:[.,][0-9]+)? ([A-Za-z]{1,2})")


def as_question(problem: Problem, layout: Layout, column: Column, written: str | None) -> Problem:
    """The problem as it is, unless an answer settles it. `written` is the cell's text."""
    heading = next(
        (item for item, name in layout.used if name == column.name and item.shown == problem.column), None
    )
    if heading is None or problem.row is None or written == UNCALCULATED:
        return problem
    if column.type is Type.VALUE and (not written or re.match(f"{NO_VALUE}|{SPREADSHEET_ERROR}", written)):
        place = replace(problem, cause=_("Some results are missing. Leave them out?"))
        skip = Answer(_("leave such results out"), ReadOptions(skip_empty=True))
        cells = [Cell(problem.row, heading.index, written or "")]
        return replace(ask(place, [skip], cells, propose=True), cause=problem.cause)
    if column.type is Type.VALUE and written and (unit_in(written) or is_analyte(written)):
        # To leave out only the words of a header's row would let its numbers in.
        return replace(
            problem, cause=f"{problem.cause} {_('If the row is part of the header, give --header-rows.')}"
        )
    if not written:
        return problem
    asker, rows = layout.asker, [problem.row]
    if column.name == "kind" and column.type is Type.CHOICE:
        text, meanings = _("What kind of sample is “{name}”?", name=written), skipping() | kind_labels()
        return asker.of_cells(text, heading, written, rows, meanings, propose=is_calibrator(written))
    if column.type is not Type.VALUE:
        return problem
    meanings = skipping() | {"n.d.": _("the analyte was not detected")}
    if flagged := _FLAGGED.fullmatch(written):
        text, pattern = _("What does “{text}” say of the result?", text=flagged[1]), f"* {flagged[1]}"
        meanings |= {
            "<*": _("the result is below this number"),
            ">*": _("the result is above this number"),
            "*": _("the number was measured"),
        }
        return asker.of_cells(text, heading, written, rows, meanings, pattern=pattern, column=column.name)
    return (
        problem
        if re.search(r"\d", written)
        else asker.of_cells(problem.cause, heading, written, rows, meanings)
    )
