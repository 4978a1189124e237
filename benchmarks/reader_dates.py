"""How often the reader asks about sound dates, and misreads those with the year first or turned round.

Run `python -m benchmarks.reader_dates [TABLES]`. All data are simulated, from a fixed seed.
"""

import io
import random
import sys
from collections import Counter
from collections.abc import Callable
from datetime import date, timedelta

import xlsxwriter

from labledger.errors import FileError
from labledger.reading import Pasted, ReadOptions, questions_in, read_file

_OPTIONS = ReadOptions(set={"lab": "A", "method": "M", "material": "RM", "analyte": "Cu"})

# A day as it stands in its cell: a text, or a spreadsheet's date.
Writer = Callable[[date, random.Random], str | date]


def _turned(day: date, _draw: random.Random) -> str | date:
    """Typed day first into a spreadsheet that expects the month first."""
    return date(day.year, day.day, day.month) if day.day <= 12 else f"{day:%d/%m/%Y}"


_SHAPES: dict[str, Writer] = {
    "sound: 14.03.25": lambda day, _draw: f"{day:%d.%m.%y}",
    "year first: 25.03.14": lambda day, _draw: f"{day:%y.%m.%d}",
    "year first: 25/03/14": lambda day, _draw: f"{day:%y/%m/%d}",
    "sound: a third of the date cells are text": lambda day, draw: (
        f"{day:%d.%m.%Y}" if draw.random() < 1 / 3 else day
    ),
    "turned round by a spreadsheet": _turned,
}


def _days(draw: random.Random) -> list[date]:
    """2 to 30 days of 2015 or later, about a day, a week or a month apart."""
    count, step = draw.choice([2, 3, 5, 10, 30]), draw.choice([1, 7, 30])
    first = date(2015, 1, 1) + timedelta(draw.randrange(3650))
    return [first + timedelta(step * n + draw.randrange(step)) for n in range(count)]


def _file(cells: list[str | date]) -> Pasted | bytes:
    if all(isinstance(cell, str) for cell in cells):
        return Pasted("\n".join(["date,value", *(f"{cell},5.47" for cell in cells)]))
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True, "default_date_format": "dd.mm.yyyy"}) as book:
        sheet = book.add_worksheet()
        for row, pair in enumerate([("date", "value"), *((cell, 5.47) for cell in cells)]):
            sheet.write_row(row, 0, pair)
    return stream.getvalue()


def _outcome(days: list[date], cells: list[str | date]) -> str:
    try:
        found = read_file(_file(cells), options=_OPTIONS).frame()["date"].to_list()
    except FileError as error:
        return "asked" if questions_in(error) else "refused"
    if found == days:
        return "right"
    return "misread" if any(isinstance(cell, str) for cell in cells) else "misread (no date is left as text)"


def main(tables: int) -> None:
    for name, write in _SHAPES.items():
        draw, outcomes = random.Random(name), Counter[str]()
        for _table in range(tables):
            days = _days(draw)
            outcomes[_outcome(days, [write(day, draw) for day in days])] += 1
        print(f"{name}: {dict(outcomes.most_common())}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 400)
