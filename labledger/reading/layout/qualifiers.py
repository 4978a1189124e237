"""Parts of a result that stand in cells of their own: `<` beside a limit, or `±` and an error after it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from labledger.reading.formats.grid import cell
from labledger.reading.layout.header_rows import Heading
from labledger.reading.values.marks import STORED_NUMBER

_HEADER = re.compile(
    r"(?i)(.*[ _])?(qualifier|flag)|prefix|sign|censored|censoring|знак( результата)?|[<>/]+"
)
_SIGN = "^(?:[<>]=?|[≤≥])$"
_ABOVE = "^[>≥]"
# Under a qualifier's header these too say that the number is a limit; U is the US EPA's "undetected".
_BELOW = r"(?i)^(?:[<≤].*|n\.?d\.?|н/о|b[dq]l|u|менее)$"
_YES = "(?i)^(?:true|yes|y|1|да)$"
_PLUS_MINUS = ("±", "+/-")


@dataclass(frozen=True)
class Qualifier:
    """`headings` is the column of limit signs, or else the columns of `±` and of the errors."""

    value: Heading
    headings: tuple[Heading, ...]

    def joined(self) -> pl.Expr:
        """The column of results, as if each had been written in one cell."""
        name = cell(self.value.index)
        value, last = pl.col(name), pl.col(cell(self.headings[-1].index)).str.strip_chars()
        stored = (
            pl.when(value.str.starts_with(STORED_NUMBER)).then(pl.lit(STORED_NUMBER)).otherwise(pl.lit(""))
        )
        if len(self.headings) > 1:
            whole = value + "±" + last.str.strip_prefix(STORED_NUMBER)
        else:
            below = f"{_BELOW}|{_YES}" if self.headings[0].title.lower() == "censored" else _BELOW
            sign = (
                pl.when(last.str.contains(below))
                .then(pl.lit("<"))
                .when(last.str.contains(_ABOVE))
                .then(pl.lit(">"))
            )
            number = value.str.strip_prefix(STORED_NUMBER)
            whole = pl.when(number.str.contains("^[-+.,0-9]")).then(stored + sign + number)
        return whole.fill_null(value).alias(name)


def qualifiers(values: Sequence[Heading], spare: Sequence[Heading]) -> list[Qualifier]:
    """`spare` are the columns that mean nothing else."""
    free = {heading.index: heading for heading in spare}
    signs = {index: heading for index, heading in free.items() if holds_signs(heading)}
    # In a wide table signs stand before the numbers, unless the last column of results has them after it.
    side = 1 if values and values[-1].index + 1 in signs else -1
    found = []
    for value in values:
        mark, error = free.get(value.index + 1), free.get(value.index + 2)
        if mark and error and any(text in _PLUS_MINUS for text in mark.cells):
            found.append(Qualifier(value, (mark, error)))
        elif len(values) == 1:
            found += [Qualifier(value, (heading,)) for heading in signs.values() if _is_for(heading, value)]
        elif sign := signs.get(value.index + side):
            found.append(Qualifier(value, (sign,)))
    return found


def holds_signs(heading: Heading) -> bool:
    return bool(_HEADER.fullmatch(heading.title)) or any(re.match(_SIGN, text) for text in heading.cells)


def _is_for(signs: Heading, value: Heading) -> bool:
    """Elsewhere than just before the result, bare signs may belong to a specification limit."""
    return signs.index == value.index - 1 or bool(re.search("(?i)qualif|censor|flag", signs.title))
