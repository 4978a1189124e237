"""Looking a text up in the gettext catalogues that lie beside this file."""

from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path

from labledger.translations.languages import current_language
from labledger.translations.notation import format_date, format_number


def _(text: str, /, **values: object) -> str:
    """Translate `text` and fill its `{names}`. Floats, Decimals and dates follow the language too."""
    language = current_language()
    template = text if language == "en" else catalogue(language).get(text, text)
    if not values:
        return template
    return template.format_map({name: _written(value) for name, value in values.items()})


def N_(text: str) -> str:
    return text


@cache
def catalogue(language: str) -> dict[str, str]:
    from babel.messages.pofile import read_po  # English needs no catalogue, and starts faster without

    texts: dict[str, str] = {}
    for path in sorted((Path(__file__).parent / language).glob("*.po")):
        with path.open(encoding="utf-8") as file:
            texts |= {
                str(entry.id): str(entry.string) for entry in read_po(file) if entry.id and entry.string
            }
    return texts


def _written(value: object) -> object:
    if isinstance(value, float | Decimal):
        return format_number(value)
    return format_date(value) if isinstance(value, date) else value


def format_value(value: object) -> str:
    """Any table cell as text: a dash for what is unknown."""
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    return "—" if value is None else str(_written(value))
