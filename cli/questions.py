"""Printing the reader's questions, and the line that runs the command again with their answers."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from cli.command import invocation
from cli.output import say
from labledger.errors import FileError
from labledger.reading import Answer, Question, questions_in
from labledger.reading.options import BLANK, shell_line
from labledger.serialisation import to_json
from labledger.translations import _

_PASSWORD = re.compile(r"(://[^:/@]*:).*(@)|((?:password|pwd)=)[^&;]*", re.IGNORECASE)


def advise(error: FileError, files: Sequence[Path]) -> None:
    """Ends the error's message with the line to run. `files` are those of a command that takes several."""
    if not (questions := questions_in(error)):
        return
    lines = _lines(questions, files)
    advice = []
    if any(question.proposed for question in questions):
        advice.append(_("The line below gives the first answer wherever that can store nothing wrong."))
    if not all(question.proposed for question in questions):
        advice.append(_("Put your own answer in place of each {blank}.", blank=BLANK))
    error.args = ("\n".join([str(error), "", *advice, _("Run again:"), *(f"  {line}" for line in lines)]),)
    if invocation().json:
        say(to_json({"questions": list(map(_as_data, questions)), "run_again": lines}, indent=2))


def _lines(questions: Sequence[Question], files: Sequence[Path]) -> list[str]:
    """One file's answers may be wrong for another, so of several files each gets a line of its own."""
    typed = [
        _PASSWORD.sub(lambda found: f"{found[1] or found[3]}{BLANK}{found[2] or ''}", text)
        for text in invocation().arguments
    ]
    end = typed.index("--") if "--" in typed else len(typed)
    before, after = typed[:end], typed[end:]
    answers: dict[str, dict[tuple[str, ...], None]] = {}
    for question in questions:
        answers.setdefault(question.file, {})[tuple(question.arguments)] = None
    added = {file: [text for answer in given for text in answer] for file, given in answers.items()}
    if len(files) < 2 and not any("*" in file.name for file in files):
        return [shell_line(["labledger", *before, *given, *after]) for given in added.values()]
    before = [text for text in before if Path(text) not in files]
    found = [
        path for file in files for path in ([file] if file.exists() else sorted(file.parent.glob(file.name)))
    ]
    others = [str(path) for path in found if str(path) not in added]
    runs: list[tuple[list[str], list[str]]] = [(others, [])] if others else []
    runs += [([file], given) for file, given in added.items()]
    return [shell_line(["labledger", *before, *given, *after[:1], *names]) for names, given in runs]


def _as_data(question: Question) -> dict[str, Any]:
    def answer(item: Answer) -> dict[str, Any]:
        return {"label": item.label, "arguments": item.options.arguments()}

    return {
        "file": question.file,
        "sheet": question.sheet,
        "text": question.text,
        "cells": [
            {"row": cell.row, "column": None if cell.column is None else cell.column + 1, "text": cell.text}
            for cell in question.cells
        ],
        "answers": list(map(answer, question.answers)),
        "proposed": answer(question.proposed) if question.proposed else None,
    }
