"""One reader for every file of results or records, as laboratories really save them."""

from typing import TYPE_CHECKING

import lazy_loader

from labledger.reading.columns import Column, FileKind, Sign, Type
from labledger.reading.kinds import KINDS
from labledger.reading.options import DATE_ORDERS, DECIMALS, ReadOptions
from labledger.reading.questions import Answer, Cell, Question, questions_in
from labledger.reading.report import ColumnRole, Report, Role, RowRole, TableRoles
from labledger.reading.rows import Row
from labledger.reading.source import Pasted
from labledger.reading.vocabulary import column, factor

if TYPE_CHECKING:
    from labledger.reading.examination import Examination, Preview, examine, preview
    from labledger.reading.reader import Reading, read_file
else:
    # A listing needs only the columns, and does not wait for the reader to load.
    _LATER = {
        "examination": ["Examination", "Preview", "examine", "preview"],
        "reader": ["Reading", "read_file"],
    }
    __getattr__ = lazy_loader.attach(__name__, submod_attrs=_LATER)[0]

__all__ = [
    "DATE_ORDERS",
    "DECIMALS",
    "KINDS",
    "Answer",
    "Cell",
    "Column",
    "ColumnRole",
    "Examination",
    "FileKind",
    "Pasted",
    "Preview",
    "Question",
    "ReadOptions",
    "Reading",
    "Report",
    "Role",
    "Row",
    "RowRole",
    "Sign",
    "TableRoles",
    "Type",
    "column",
    "examine",
    "factor",
    "preview",
    "questions_in",
    "read_file",
]
