"""Keeping text from being run as a formula when a spreadsheet opens a CSV file.

Such text gets an apostrophe in front, and the reader takes it off. Text that already begins with
apostrophes before such a sign gets one more, so that the two steps always cancel.
"""

import re

import polars as pl

_FORMULA = r"^'*[=+\-@\t\r]"
_NUMBER = r"^[-+]?[0-9]+([.,][0-9]+)?([eE][-+]?[0-9]+)?$"


def guarded(text: pl.Expr) -> pl.Expr:
    risky = text.str.contains(_FORMULA) & ~text.str.contains(_NUMBER)
    return pl.when(risky).then("'" + text).otherwise(text)


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and re.match(_FORMULA, text) else text
