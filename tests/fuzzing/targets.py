"""What must hold of each parser whatever it is given: an `InputError`, or an answer that is sound."""

import ast
import io
import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal
from zipfile import ZipFile

import polars as pl

from labledger.certification import formula
from labledger.errors import InputError
from labledger.reading import ReadOptions
from labledger.reading.formats import delimited, ods, xlsx, xml2003  # noqa: F401, loaded to be instrumented
from labledger.reading.formats.cell_formulas import source_row
from labledger.reading.formats.grid import frames
from labledger.reading.formats.markup import Page
from labledger.reading.formats.opening import open_grids
from labledger.reading.formats.stored_cells import NumberFormat, cell_text
from labledger.reading.source import Source
from labledger.reading.values.dates import parse_day, parse_time, readings_of
from labledger.reading.values.numbers import looks_numeric, marks_in, parse_quantity
from tests.fuzzing import seeds


@dataclass(frozen=True)
class Target:
    check: Callable[[bytes], None]
    seeds: tuple[str, ...]
    words: str


def _text(content):
    return content.decode(errors="ignore")


def _read_out(grid):
    rows = [row for frame in grid.batches(range(grid.width)) for row in frame[:, -1]]
    assert rows == sorted(set(rows)), "each row comes once, in order"
    assert {row for row, _cells in grid.head} <= set(rows), "no row of the head is lost"


def _open(content):
    with suppress(InputError):
        grids, _report = open_grids(Source("file", content), ReadOptions(), _known)
        for grid in grids:
            _read_out(grid)


def _known(cells):
    return sum(text in ("date", "value", "lab") for text in cells)


def check_delimited(content):
    _open(content)
    text = io.StringIO(_text(content), newline=None).read()
    count = text.count("\n") + (not text.endswith("\n"))
    if text and (quick := delimited._regular(text, ";", 6, count)) is not None:
        slow = pl.concat(frames(delimited._records(Source("file", b""), io.StringIO(text), ";"), 6))
        bare = pl.col(quick.columns).fill_null("").str.strip_chars()
        assert quick.select(bare).equals(slow.select(bare)), "Polars and the csv module agree"


def check_html(content):
    """A browser shows any page, so nothing in one may pass for damage."""
    with suppress(InputError):
        _read_out(Page(Source("file", b"")).grid(_text(content)))


def check_sheets(content):
    """The first letter chooses the format, and the rest is the inside of its sheet."""
    around = {b"x": seeds.XLSX, b"o": seeds.ODS}.get(content[:1])
    if around is None:
        _open(seeds.XML2003.encode().replace(b"@", content[1:]))
        return
    stream = io.BytesIO()
    with ZipFile(stream, "w") as archive:
        for name, part in around.items():
            archive.writestr(name, part.encode().replace(b"@", content[1:]))
    _open(stream.getvalue())


def check_numbers(content):
    text = _text(content)
    looks_numeric(text), marks_in(text)
    for thousands in ("", ".", ","):
        with suppress(InputError):
            found = parse_quantity(text, thousands)
            assert all(math.isfinite(float(part)) for part in (found.exact, found.error) if part)
            if found.exact is not None:
                assert parse_quantity(found.exact).exact == found.exact
                assert found.censored or not re.search("[<>≤≥]", text), "a limit's sign is kept"
            if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?(e-?[0-9]+)?", text) and not thousands:
                assert Decimal(found.exact) == Decimal(text)
    for number in (0, -0.005, 1234.5, 1e-12):
        shown = cell_text(number, NumberFormat.of(text))
        with suppress(InputError):
            found = parse_quantity(shown)
            # A format may put a limit of its own in the number's place, but never another value.
            assert found.censored or float(found.exact) in (number, number * 100)


def check_dates(content):
    text = _text(content)
    readings_of(text)
    for order in (None, "mdy", "ymd"):
        with suppress(InputError):
            day, _clock = parse_day(text, order)
            if day:
                assert day >= date(1900, 1, 1)
                assert parse_day(day.isoformat()) == (day, None)
    clock = None
    with suppress(InputError):
        clock = parse_time(text)
    if clock:
        time.fromisoformat(clock)
        assert parse_time(clock) == clock


def check_formulas(content):
    text = _text(content)
    source_row(text, 1, 10**7)
    try:
        steps = formula.parse(text)
    except InputError:
        return
    # Python's grammar has the same precedence, so it must put the operations in the same order.
    if re.fullmatch(r"[a-d+\-*/^() ]+", text):
        with suppress(SyntaxError):
            tree = ast.parse(text.strip().replace("^", "**"), mode="eval").body
            assert [step.text for step in steps] == _postfix(tree)
    for step in (step for step in steps if step.kind is formula.Kind.NUMBER):
        with suppress(InputError):
            assert math.isfinite(step.number)


def _postfix(node):
    signs = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
    match node:
        case ast.BinOp():
            return [*_postfix(node.left), *_postfix(node.right), signs[type(node.op)]]
        case ast.UnaryOp():
            return _postfix(node.operand) + ["-"] * isinstance(node.op, ast.USub)
        case ast.Call():
            return [*_postfix(node.args[0]), node.func.id]
    return [node.id]


TARGETS = {
    "delimited": Target(check_delimited, seeds.DELIMITED, '" "" ; , | sep= date value lab \ufeff \x1a'),
    "sheets": Target(check_sheets, seeds.SHEETS, seeds.SHEET_WORDS),
    "html": Target(check_html, seeds.HTML, seeds.HTML_WORDS),
    "numbers": Target(check_numbers, seeds.NUMBERS, "± +/- ×10^ ⁻³ e999 ≤ менее n.d. ND OVER % мг/кг [<0] ;"),
    "dates": Target(check_dates, seeds.DATES, "march мая года pm utc msk +19:59 -03 T 24:00 29.02. ٣ ²"),
    "formulas": Target(
        check_formulas, seeds.FORMULAS, "sqrt( ** ^ 1e999 × − = AVERAGE( ABS( $B$2 B2:B4 ! [.B2]"
    ),
}
