"""When two spellings are one name: case, spacing and Latin–Cyrillic look-alikes."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from difflib import get_close_matches

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"))
_DASHES = dict.fromkeys(map(ord, "‐‑‒–—−"), "-")
_QUOTES = dict.fromkeys(map(ord, "«»“”„"), '"') | dict.fromkeys(map(ord, "‘’"), "'")
_PUNCTUATION = _INVISIBLE | _DASHES | _QUOTES

_LOOK_ALIKES = str.maketrans("АВЕЁКМНОРСТУХІаеёорсухі", "ABEEKMHOPCTYXIaeeopcyxi")
# With case gone, "в" stands for "В" too, and so for the Latin "B".
_CASELESS_LOOK_ALIKES = str.maketrans("авеёкмнорстухі", "abeekmhopctyxi")

_NEAR = 0.8

# At four bytes a letter, this still fits an index of PostgreSQL.
LONGEST_NAME = 500


def tidy(text: str) -> str:
    """The name as it is shown: composed letters, single spaces, nothing invisible."""
    return " ".join(unicodedata.normalize("NFC", text).translate(_INVISIBLE).split())


def name_key(text: str) -> str:
    """Equal for two spellings of one laboratory, method, material or person.

    >>> name_key("Lab 1") == name_key("LАB1")  # the second has a Cyrillic А
    True
    """
    return _compact(text).casefold().translate(_CASELESS_LOOK_ALIKES)


def analyte_key(text: str) -> str:
    """Like `name_key`, but case counts: Co is not CO."""
    return _compact(text).translate(_LOOK_ALIKES)


class Spellings:
    """Each name as it was first written, however it is spelt later."""

    def __init__(self, names: Iterable[str | None], key: Callable[[str], str] = name_key) -> None:
        self._key = key
        self._first = {key(name): name for name in reversed(dict.fromkeys(names)) if name}

    def of(self, name: str) -> str:
        return self._first.get(self._key(name), name)


def near_match(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` may be a slip for. "Lab 1" and "Lab 2" are two names, not a slip."""
    key = name_key(name)
    keys = {name_key(other): other for other in known if other != name}
    stem, numbers = re.sub(r"\d+", "", key), re.findall(r"\d+", key)
    candidates = [
        other for other in keys if re.findall(r"\d+", other) == numbers or re.sub(r"\d+", "", other) != stem
    ]
    closest = get_close_matches(key, candidates, n=1, cutoff=_NEAR)
    return keys[closest[0]] if closest else None


def _compact(text: str) -> str:
    plain = unicodedata.normalize("NFKC", text).translate(_PUNCTUATION)
    # A space between digits stays: lot "1 23" is not lot "12 3".
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(plain.split()))
