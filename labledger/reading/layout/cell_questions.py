"""The bad cells that an answer can settle: an unknown choice, a word or a gap in place of a result."""

import re
from dataclasses import replace

from labledger.errors import Problem
from labledger.reading.columns import Column, Type
from labledger.reading.layout.analytes import is_analyte
from labledger.reading.layout.asking import skipping
from labledger.reading.layout.deep_headers import unit_in
from labledger.reading.layout.sample_kinds import kind_labels
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.options import ReadOptions
from labledger.reading.questions import Answer, Cell, ask
from labledger.reading.values.marks import UNCALCULATED
from labledger.reading.values.numbers import NO_VALUE, SPREADSHEET_ERROR
from labledger.translations import _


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
    if column.name == "kind" and column.type is Type.CHOICE and written:
        text, meanings = _("What kind of sample is “{name}”?", name=written), skipping() | kind_labels()
    elif column.type is Type.VALUE and written and not re.search(r"\d", written):
        text, meanings = problem.cause, skipping() | {"n.d.": _("the analyte was not detected")}
    else:
        return problem
    return layout.asker.of_cells(text, heading, written, [problem.row], meanings)
