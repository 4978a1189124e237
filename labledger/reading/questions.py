"""What the reader asks where it is not sure. Each answer is a change of the reading options."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from labledger.errors import FileError, Problem
from labledger.reading.options import BLANK, ReadOptions, shell_line
from labledger.translations import _

_CELLS_KEPT = 200


@dataclass(frozen=True)
class Cell:
    """`row` is as the user sees it; `column` counts from 0, and is None for a whole row."""

    row: int
    column: int | None = None
    text: str = ""


@dataclass(frozen=True)
class Answer:
    """`earlier.overridden_by(answer.options)` gives it. One that `needs_text` is `filled` first."""

    label: str
    options: ReadOptions

    @property
    def needs_text(self) -> bool:
        return BLANK in self.options.set.values()

    @property
    def is_local(self) -> bool:
        """Whether the rest of the table reads alike under any other answer."""
        given = self.options
        return bool(given.means or given.skip_rows) or set(given.map.values()) == {"-"}

    def filled(self, text: str) -> "Answer":
        given = {name: text if old == BLANK else old for name, old in self.options.set.items()}
        return Answer(self.label, replace(self.options, set=given))


@dataclass(frozen=True, kw_only=True)
class Question(Problem):
    """A problem that an answer settles. `text` is in plain words, and `cause` names the options too.

    `proposed` is one of the `answers`, and only ever one that neither stores anything wrong nor leaves out
    what may be a true result.
    """

    text: str
    cells: tuple[Cell, ...] = field(default=(), compare=False)
    answers: tuple[Answer, ...] = field(default=(), compare=False)
    proposed: Answer | None = field(default=None, compare=False)

    @property
    def arguments(self) -> list[str]:
        """The proposed answer on a command line; failing that, an option with a blank, which is refused."""
        if self.proposed:
            return self.proposed.options.arguments()
        (option, value, *_rest), *others = (answer.options.arguments() for answer in self.answers)
        if others and {option, others[0][0]} == {"--skip-rows", "--keep-rows"}:
            return [f"--{BLANK}-rows", value]
        header, _equals, target = value.rpartition("=")
        # What is open is which column it is, unless the answers differ in what this one means.
        if option == "--map" and target != "-" and not any(f"{header}=-" in other for other in others):
            return [option, f"{BLANK}={target}"]
        return [option, f"{value.rpartition('=')[0]}={BLANK}" if "=" in value else BLANK]


def ask(
    place: Problem, answers: Sequence[Answer], cells: Iterable[Cell] = (), *, propose: bool = False
) -> Question:
    """The cause of `place` is the question. With `propose`, the first answer is the proposed one."""
    listed = "; ".join(f"{answer.label} ({shell_line(answer.options.arguments())})" for answer in answers)
    return Question(
        place.file,
        _("{question} Answers: {answers}.", question=place.cause, answers=listed),
        place.row,
        place.column,
        place.sheet,
        text=place.cause,
        cells=tuple(cells)[:_CELLS_KEPT],
        answers=tuple(answers),
        proposed=answers[0] if propose else None,
    )


def questions_in(error: Exception) -> list[Question]:
    """The questions among an error's problems. One that many rows raise stands once, with all their cells."""
    merged: dict[tuple[str, ...], Question] = {}
    for problem in error.problems if isinstance(error, FileError) else ():
        if isinstance(problem, Question):
            key = (problem.file, problem.text, *problem.arguments)
            first = merged.get(key)
            same_sheet = first and first.sheet == problem.sheet
            cells = (*first.cells, *problem.cells)[:_CELLS_KEPT] if first and same_sheet else None
            merged[key] = replace(first, cells=cells or first.cells) if first else problem
    return list(merged.values())
