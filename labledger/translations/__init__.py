"""Every text that a user sees, in English and Russian.

The English text is the key. `_` translates at once, into the language of the current context;
`N_` only marks a text for the catalogue, to be passed to `_` when it is shown.
"""

from labledger.translations.catalogue import N_, _, format_value
from labledger.translations.languages import LANGUAGES, current_language, use_language
from labledger.translations.notation import format_date, format_number

__all__ = [
    "LANGUAGES",
    "N_",
    "_",
    "current_language",
    "format_date",
    "format_number",
    "format_value",
    "use_language",
]
