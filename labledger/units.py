"""Units of measurement in Latin and Cyrillic spellings, and exact conversion within a quantity.

Case counts: mBq is not MBq. A unit that is not known equals only itself. Every factor is a power of
ten, so a conversion moves the decimal point and keeps the digits.
"""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import TYPE_CHECKING

from labledger.decimals import EXACT, to_decimal
from labledger.errors import InputError
from labledger.translations import _, current_language

if TYPE_CHECKING:
    import polars as pl


@dataclass(frozen=True)
class _Unit:
    symbol: str
    quantity: str
    exponent: int


_PREFIXES = {
    "p": (-12, "p п"),
    "n": (-9, "n н"),
    "μ": (-6, "μ u mc мк"),
    "m": (-3, "m м"),
    "c": (-2, "c с"),
    "d": (-1, "d д"),
    "k": (3, "k к"),
    "M": (6, "M М"),
    "G": (9, "G Г"),
}

# Symbol: quantity, spellings, the prefixes in use, and the power that a prefix is raised to.
_BASES = {
    "g": ("mass", "g г", "pnμmk", 1),
    "L": ("volume", "L l л", "nμmcd", 1),
    "mol": ("amount", "mol моль", "pnμmk", 1),
    "eq": ("equivalents", "eq экв", "μm", 1),
    "Bq": ("activity", "Bq Бк", "μmkMG", 1),
    "Ci": ("activity in curies", "Ci Ки", "pnμm", 1),
    "Sv": ("dose equivalent", "Sv Зв", "nμm", 1),
    "Gy": ("absorbed dose", "Gy Гр", "nμmk", 1),
    "m": ("length", "m м", "nμmcdk", 1),
    "m2": ("area", "m2 м2", "mcd", 2),
    "m3": ("volume", "m3 м3", "mcd", 3),
    "Pa": ("pressure", "Pa Па", "mkMG", 1),
    "S": ("conductance", "S См", "μm", 1),
    "V": ("voltage", "V В", "μmk", 1),
    "J": ("energy", "J Дж", "mkM", 1),
    "s": ("time", "s с", "nμm", 1),
    "h": ("time in hours", "h ч", "", 1),
}

_FRACTION = "mass/mass"

# A bare % or ppm is taken by mass, as is usual in the analysis of solids.
_WHOLE_UNITS = {
    _Unit("%", _FRACTION, -2): "% wt% wt.% %wt mass% %mass %m/m %(m/m) %w/w %(w/w) %масс %мас масс.% мас.%"
    " масс% мас% percent",
    _Unit("‰", _FRACTION, -3): "‰",
    _Unit("ppm", _FRACTION, -6): "ppm PPM млн-1",
    _Unit("ppb", _FRACTION, -9): "ppb PPB млрд-1",
    _Unit("vol%", "volume/volume", -2): "vol% vol.% %vol %v/v %(v/v) об.% об% %об",
    _Unit("°C", "Celsius temperature", 0): "°C °С",
    _Unit("t", "mass", 6): "t т",
}


def _spellings() -> dict[str, _Unit]:
    units = {spelling: unit for unit, spellings in _WHOLE_UNITS.items() for spelling in spellings.split()}
    for symbol, (quantity, spellings, prefixes, power) in _BASES.items():
        base = 3 if symbol == "m3" else 0  # volumes are counted in litres
        for spelling in spellings.split():
            units[spelling] = _Unit(symbol, quantity, base)
            for prefix in prefixes:
                exponent, written = _PREFIXES[prefix]
                unit = _Unit(prefix + symbol, quantity, base + exponent * power)
                units |= {start + spelling: unit for start in written.split()}
    return units


def _russian_symbols() -> dict[str, str]:
    symbols = {"%": "%", "‰": "‰", "ppm": "млн⁻¹", "ppb": "млрд⁻¹", "vol%": "% об.", "°C": "°C", "t": "т"}
    for symbol, (_quantity, spellings, prefixes, _power) in _BASES.items():
        russian = spellings.split()[-1].translate(str.maketrans("23", "²³"))
        symbols[symbol] = russian
        symbols |= {prefix + symbol: _PREFIXES[prefix][1].split()[-1] + russian for prefix in prefixes}
    return symbols


_UNITS, _RUSSIAN = _spellings(), _russian_symbols()
_TO_LATIN = str.maketrans("аеорсухкмАВЕКМНОРСТХ", "aeopcyxkmABEKMHOPCTX")
_TO_CYRILLIC = str.maketrans("aeopcyxkABEKMHOPCTX", "аеорсухкАВЕКМНОРСТХ")


def is_known(text: str) -> bool:
    return _parse(text) is not None


def quantity_of(text: str) -> str | None:
    """What a known unit measures, such as `mass/volume`."""
    unit = _parse(text)
    return unit.quantity if unit else None


def unit_key(text: str) -> str:
    """One spelling for each unit: `мг/кг` and `mg kg⁻¹` both give `mg/kg`."""
    unit = _parse(text)
    return unit.symbol if unit else _compact(text)


def shown_unit(text: str) -> str:
    """As the current language prints it: in Russian, a known unit in Latin letters takes Russian symbols."""
    unit = _parse(text) if current_language() == "ru" and re.search("[a-zA-Z]", text) else None
    if unit is None:
        return text
    above, slash, below = unit.symbol.partition("/")
    hundred = "100 " if below.startswith("100") else ""
    return f"{_RUSSIAN[above]}{slash}{hundred}{_RUSSIAN.get(below.removeprefix('100'), '')}"


def same_unit(first: str, second: str) -> bool:
    """Whether a number means the same in both: ppm, mg/kg and г/т are the same."""
    return _shift(first, second) == 0


def conversion_factor(source: str, target: str) -> Decimal:
    return convert(Decimal(1), source, target)


def convert(number: Decimal, source: str, target: str) -> Decimal:
    """`number` in the unit `target`, with the same significant digits."""
    return number.scaleb(_required_shift(source, target), EXACT)


def convert_figure(figure: float | None, source: str | None, target: str | None) -> float | None:
    """A stored float, rounded only once. Where either unit is not given, the two are taken to be the same."""
    if figure is None or source is None or target is None:
        return figure
    return float(convert(to_decimal(figure), source, target))


def convert_column(exact: "pl.Series", source: str, target: str) -> "pl.Series":
    """Decimal texts as floats in the unit `target`, rounded only once: 0.07 % is exactly 700 mg/kg."""
    import polars as pl

    parts = pl.col(exact.name).str.to_lowercase().str.split_exact("e", 1).struct
    exponent = parts[1].cast(pl.Int64).fill_null(0) + _required_shift(source, target)
    shifted = pl.concat_str(parts[0], pl.lit("e"), exponent).cast(pl.Float64)
    return exact.to_frame().select(shifted.alias(exact.name)).to_series()


def _required_shift(source: str, target: str) -> int:
    shift = _shift(source, target)
    if shift is None:
        raise InputError(_("“{source}” cannot be converted to “{target}”.", source=source, target=target))
    return shift


def _shift(source: str, target: str) -> int | None:
    first, second = _parse(source), _parse(target)
    if first and second and first.quantity == second.quantity:
        return first.exponent - second.exponent
    return 0 if _compact(source) == _compact(target) else None


@lru_cache(maxsize=4096)
def _parse(text: str) -> _Unit | None:
    if unit := _simple(_compact(text)):
        return unit
    quotient = re.sub(r"[ ·⋅*.]+(\w+) ?-1$", r"/\1", _plain(text))
    above, _slash, below = _compact(quotient).partition("/")
    hundred = below.startswith("100")
    top, bottom = _simple(above), _simple(below.removeprefix("100"))
    if not top or not bottom:
        return None
    return _Unit(
        f"{top.symbol}/{'100' if hundred else ''}{bottom.symbol}",
        f"{top.quantity}/{bottom.quantity}",
        top.exponent - bottom.exponent - (2 if hundred else 0),
    )


def _simple(text: str) -> _Unit | None:
    text = text.removesuffix(".")
    if text in _UNITS:
        return _UNITS[text]
    # Look-alikes are tried only in a word that mixes alphabets: a Latin "c" alone is not a second.
    if re.search("[a-zA-Z]", text) and re.search("[а-яА-Я]", text):
        return _UNITS.get(text.translate(_TO_LATIN)) or _UNITS.get(text.translate(_TO_CYRILLIC))
    return None


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("−", "-").replace("^", "").strip()


def _compact(text: str) -> str:
    return "".join(_plain(text).split())
