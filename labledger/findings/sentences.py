"""Sentences that are stored, each under a key that never changes, so that it can be reworded freely.

A rewording may drop a `{detail}`, but one that needs a new detail is a new sentence with a new key.
"""

import json
from functools import cache
from importlib import import_module
from pathlib import Path

_FOLDER = Path(__file__).parent

_texts: dict[str, str] = {}


def declare(key: str, text: str) -> str:
    """Returns the key."""
    if _texts.setdefault(key, text) != text:
        raise ValueError(f"two sentences have the key {key!r}")
    return key


def present_text(key: str, stored_text: str = "") -> str:
    """Today's English for a key. Version 1.0 stored only the text, and its key is then looked up."""
    key = key or released_keys().get(stored_text, "")
    return _texts.get(key) or declared().get(key) or stored_text or key


def declared() -> dict[str, str]:
    """With the findings of every subject, though its statistics may not be loaded."""
    _load_findings()
    return _texts


@cache
def released_keys() -> dict[str, str]:
    """By the English text of version 1.0. The file is never edited."""
    keys: dict[str, str] = json.loads((_FOLDER / "keys-of-1.0.json").read_text(encoding="utf-8"))
    return keys


@cache
def _load_findings() -> None:
    for path in _FOLDER.glob("of_*.py"):
        import_module(f"{__package__}.{path.stem}")
