"""Putting a question about one table: its columns, its rows, or what a cell says."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from labledger.errors import Problem
from labledger.reading.layout.headings import Header, Heading
from labledger.reading.options import ReadOptions, rows_text
from labledger.reading.questions import Answer, Cell, Question, ask
from labledger.reading.values.marks import STORED_NUMBER
from labledger.translations import _

# What a cell may mean, beside another text or some labels.
SKIPPED, AS_WRITTEN = "-", "as-is"


@dataclass(frozen=True)
class Asker:
    """`open` gathers the questions that the header and the first rows raise."""

    file: str
    sheet: str | None
    header: Header
    open: list[Question] = field(default_factory=list)

    def mapping(self, label: str, heading: Heading, target: str) -> Answer:
        return Answer(label, ReadOptions(map={heading.key(self.header.headings): target}))

    def leave_out(self, heading: Heading) -> Answer:
        return self.mapping(_("leave the column out"), heading, SKIPPED)

    def of_columns(
        self, text: str, headings: Sequence[Heading], answers: Sequence[Answer], *, propose: bool = False
    ) -> Question:
        title = headings[0].shown if len(headings) == 1 else None
        cells = [Cell(self.header.row, item.index, item.shown) for item in headings]
        place = Problem(self.file, text, self.header.row or None, title, self.sheet)
        return ask(place, answers, cells, propose=propose)

    def of_rows(
        self, text: str, rows: Mapping[int, str], skip: Answer | None = None, *, propose: bool = False
    ) -> Question:
        """Whether these rows, each with its text, are results."""
        numbers = rows_text(self.sheet, list(rows))
        answers = [
            skip or Answer(_("leave them out"), ReadOptions(skip_rows=numbers)),
            Answer(_("results, with the labels of the row above"), ReadOptions(keep_rows=numbers)),
        ]
        cells = [Cell(row, None, shown) for row, shown in rows.items()]
        return ask(Problem(self.file, text, min(rows), None, self.sheet), answers, cells, propose=propose)

    def of_cells(
        self,
        text: str,
        heading: Heading,
        written: str,
        rows: Sequence[int],
        meanings: Mapping[str, str],
        *,
        propose: bool = False,
        pattern: str | None = None,
        column: str | None = None,
    ) -> Question:
        """What `written` means in a column. `meanings` takes each possible meaning to its label.

        The answer holds for all texts that fit `pattern`, and under every header that is read as `column`.
        """
        written = written.removeprefix(STORED_NUMBER)
        literal = written.replace("*", "\\*")
        key = f"{column or heading.key(self.header.headings)}:{pattern or literal}"
        answers = [Answer(label, ReadOptions(means={key: meaning})) for meaning, label in meanings.items()]
        cells = [Cell(row, heading.index, written) for row in rows]
        return ask(
            Problem(self.file, text, rows[0], heading.shown, self.sheet), answers, cells, propose=propose
        )


def skipping() -> dict[str, str]:
    return {SKIPPED: _("leave such results out")}
