"""Looking a text up in the gettext catalogues that lie beside this file."""

import json
import re
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path

from labledger.translations.languages import current_language
from labledger.translations.notation import format_date, format_number

_ENTRY = re.compile(r'^msgid (".*"(?:\n".*")*)\nmsgstr (".*"(?:\n".*")*)', re.MULTILINE)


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
    """Babel's parser would double the time of a short command. A test holds this reading equal to Babel's."""
    files = sorted((Path(__file__).parent / language).glob("*.po"))
    entries = (entry for path in files for entry in _ENTRY.findall(path.read_text(encoding="utf-8")))
    # A catalogue continues a string on the next line, and escapes it as JSON does.
    listed = ",".join(f"[{key},{text}]" for key, text in entries).replace('"\n"', "")
    return {key: text for key, text in json.loads(f"[{listed}]", strict=False) if key and text}


def _written(value: object) -> object:
    if isinstance(value, float | Decimal):
        return format_number(value)
    return format_date(value) if isinstance(value, date) else value


def format_value(value: object) -> str:
    """Any table cell as text: a dash for what is unknown."""
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    return "—" if value is None else str(_written(value))
