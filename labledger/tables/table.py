"""A table, and the digits that its working figures keep."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from labledger.translations import _, format_number, format_value
from labledger.units import shown_unit

Facts = Sequence[tuple[str, object]]

_TYPED_DIGITS, _MEAN_DIGITS = 12, 6


@dataclass(frozen=True)
class Table:
    """The title and headers are translated. As text, a float keeps `digits` digits and a Decimal all."""

    title: str | None
    headers: Sequence[str]
    rows: Sequence[Sequence[object]]
    digits: int = 4

    def __bool__(self) -> bool:
        return bool(self.rows and self.headers)

    @property
    def numeric(self) -> list[bool]:
        """Which columns hold numbers only."""
        return [all(_is_number(row[index]) for row in self.rows) for index in range(len(self.headers))]

    def texts(self) -> list[list[str]]:
        return [[cell_text(cell, self.digits) for cell in row] for row in self.rows]

    def filled(self) -> "Table":
        """Without the columns that are empty in every row."""
        columns = range(len(self.headers))
        kept = [index for index in columns if any(row[index] not in (None, "") for row in self.rows)]
        rows = [[row[index] for index in kept] for row in self.rows]
        return replace(self, headers=[self.headers[index] for index in kept], rows=rows)


def titled(title: str, unit: str | None) -> str:
    return f"{title}, {shown_unit(unit)}" if unit else title


def cell_text(cell: object, digits: int) -> str:
    return format_number(cell, digits) if isinstance(cell, float) else format_value(cell)


def shown_mean(mean: float, spread: float | None) -> Decimal:
    """To the third digit of the spread: a few digits of its own would hide it in a precise result.

    With no spread, a figure short enough to have been typed is kept whole, and a computed one is cut.
    """
    written = Decimal(f"{mean:z.15g}")
    if not spread:
        typed = written == Decimal(f"{mean:z.{_TYPED_DIGITS}g}")
        return (
            written if typed else written.quantize(Decimal(1).scaleb(written.adjusted() + 1 - _MEAN_DIGITS))
        )
    place = max(Decimal(spread).adjusted() - 2, written.adjusted() - 15)
    return written.quantize(Decimal(1).scaleb(place)) + 0


def to_places(figure: float | None, places: int) -> Decimal | None:
    return None if figure is None else Decimal(f"{figure:z.{places}f}")


def estimable(figure: float | None) -> float | str:
    return _("not estimable") if figure is None else figure


def _is_number(cell: object) -> bool:
    return isinstance(cell, int | float | Decimal | None) and not isinstance(cell, bool)
