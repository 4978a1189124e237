"""Numbers and dates as each language writes them."""

from datetime import date, datetime
from decimal import Decimal

from labledger.translations.languages import current_language


def format_number(number: float | Decimal, digits: int = 6) -> str:
    """A Decimal keeps exactly its digits; a float is cut to `digits` significant ones, whole part kept."""
    if isinstance(number, Decimal):
        text = f"{number:f}" if abs(number.adjusted()) < 20 else f"{number:e}"
    elif 10 ** (digits - 1) <= abs(number) < 1e15:
        text = f"{number:.0f}"
    else:
        text = f"{number + 0.0:.{digits}g}"
        if 1e-7 <= abs(number) < 1e-4:
            text = f"{Decimal(text):f}"
    return text.replace(".", ",") if current_language() == "ru" else text


def format_date(moment: date) -> str:
    """A day, or a moment to the minute with its time zone."""
    day = f"{moment:%d.%m.%Y}" if current_language() == "ru" else f"{moment:%Y-%m-%d}"
    return f"{day} {moment:%H:%M %Z}".rstrip() if isinstance(moment, datetime) else day
