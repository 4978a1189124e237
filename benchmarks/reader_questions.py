"""How often the reader asks about a clean table, and what becomes of means and results that look alike.

Run `python -m benchmarks.reader_questions [TABLES]`. All data are simulated, from a fixed seed.
"""

import random
import statistics
import sys
from collections import Counter
from collections.abc import Callable
from datetime import date, timedelta

from labledger.errors import FileError
from labledger.reading import Pasted, ReadOptions, questions_in, read_file

_NAMES = {"lab": "A", "method": "M", "material": "RM"}
_ANALYTES = ("Cu", "Zn", "SiO2", "Pb", "Moisture", "63Ni")

# A day, and its results as they are printed.
Groups = list[tuple[date, list[str]]]
Shape = Callable[[Groups], list[str]]


def _groups(draw: random.Random, sd: float) -> Groups:
    """1 to 30 days of 2 to 5 results with two decimals. Some days lose a result."""
    days, size = draw.choice([1, 2, 3, 5, 10, 30]), draw.choice([2, 3, 4, 5])
    uneven = draw.random() < 0.3
    groups = []
    for day in range(days):
        mean, count = draw.gauss(5.47, sd), size - (uneven and size > 2 and draw.random() < 0.2)
        groups.append(
            (date(2025, 3, 1) + timedelta(day), [f"{draw.gauss(mean, sd):.2f}" for _ in range(count)])
        )
    return groups


def _dated(groups: Groups) -> list[str]:
    return ["date,value", *(f"{day},{x}" for day, results in groups for x in results)]


def _dated_once(groups: Groups) -> list[str]:
    return [
        "date,value",
        *(f"{'' if n else day},{x}" for day, results in groups for n, x in enumerate(results)),
    ]


def _numbered(groups: Groups, *, last: bool = True) -> list[str]:
    rows = [f"{'' if n else day},{n + 1},{x}" for day, results in groups for n, x in enumerate(results)]
    return ["date,replicate,value", *rows[:-1], rows[-1] if last else f",,{groups[-1][1][-1]}"]


def _analytes_across(groups: Groups) -> list[str]:
    width = min(len(results) for _day, results in groups)
    rows = (f"{day},S{day.day},{','.join(results[:width])},1.00{day.day}" for day, results in groups)
    return [f"date,sample,{','.join(_ANALYTES[:width])},Mass", *rows]


def _with_means(groups: Groups) -> Groups:
    return [(day, [*xs, f"{statistics.mean(map(float, xs)):.2f}"]) for day, xs in groups]


_SHAPES: dict[str, Shape] = {
    "clean: a date in every row": _dated,
    "clean: a date once for each day": _dated_once,
    "clean: numbered replicates": _numbered,
    "clean: analytes across": _analytes_across,
    "the last result lacks its number": lambda groups: _numbered(groups, last=False),
    "each day ends with its mean, dated": lambda groups: _dated(_with_means(groups)),
    "each day ends with its mean, undated": lambda groups: _dated_once(_with_means(groups)),
}


def _outcome(lines: list[str], results: int) -> str:
    wide = "value" not in lines[0]
    options = ReadOptions(set=_NAMES if wide else _NAMES | {"analyte": "Cu"})
    try:
        report = read_file(Pasted("\n".join(lines)), options=options).report
    except FileError as error:
        return "asked" if questions_in(error) else "refused"
    expected = (len(lines) - 1) * (lines[0].count(",") - 2) if wide else results
    if report.rows < expected:
        return "result dropped"
    return ("right" if report.rows == expected else "mean kept") + (
        ", with a warning" if report.warnings else ""
    )


def main(tables: int) -> None:
    for name, shape in _SHAPES.items():
        draw, outcomes = random.Random(name), Counter[str]()
        for _table in range(tables):
            sd = draw.choice([0.003, 0.01, 0.03, 0.1, 0.3])
            groups = _groups(draw, sd)
            outcome = _outcome(shape(groups), sum(len(results) for _day, results in groups))
            flat = outcome == "mean kept" and sd <= 0.01
            outcomes[outcome + (" (an SD within the last digit)" if flat else "")] += 1
        print(f"{name}: {dict(outcomes.most_common())}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 400)
