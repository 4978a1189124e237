"""How much a reading of some bytes looks like the words of a laboratory's file.

A score is the natural logarithm of a rough chance of meeting the word's characters outside ASCII.
"""

import math
import re
from collections import Counter
from functools import cache
from importlib.resources import files
from itertools import pairwise

from labledger.units import is_known

_RUSSIAN = "абвгдежзийклмнопрстуфхцчшщъыьэюя"
_AS_RUSSIAN = str.maketrans("ёіїєґў", "еииегу")
_CYRILLIC = _RUSSIAN + "ёіїєґў"
_LOOK_ALIKES = "аеорсухАВЕКМНОРСТХ"
_WESTERN_ALPHABETS = ("àâæçèéêëîïôùûüœ", "äöüßé", "áéíñóúü", "àáâãçéêíóôõú", "àèéìòù", "åæøé", "åäöõüšž")
_WESTERN = "".join(_WESTERN_ALPHABETS)
_CZECH_AS_WESTERN = "áčďéěíňóřšúůýž".encode("cp1250").decode("cp1252")
_SIGNS = dict.fromkeys("±µ°№²³–\xa0", -4.5) | dict.fromkeys("‰×§©®™€£«»—·’‘“”„…ºª½¼¾", -7.0)
_ODD = -14.0

# Words of the trade that are too short to be told by their letters.
_USUAL = re.compile(
    "(?i)н/[од]|да|нет|ед|шт|мин|лаб|обр|масс?|отн|общ|цех|гсо|гост|медь|цинк|сера|йод|бор|хлор"
)
_SURNAME = re.compile(r"(..+)(?:[ое]ва?|ина?|ский|ская|енко|ук|юк)")
_EDGE = " "


def word_score(word: str) -> float:
    if is_known(word) or _USUAL.fullmatch(word):
        return -4.0 if "/" in word or "µ" in word or "°" in word else -6.0
    score = 0.0
    for piece in re.findall(r"[^\W\d_µºª²³½¼¾]+|[^/]", word):
        if not piece.isascii():
            score += _SIGNS.get(piece) or _letters_score(piece)
    # A sign stands beside a word or a number, not inside a word or in a heap.
    inner = re.findall(r"(?<=[^\W\d])[±×§©®™€£№°«»…‘“”„·](?=[^\W\d])|[a-z]{3}°$", word)
    heaped = [pair for pair in pairwise(word) if all(sign in _SIGNS and sign != "\xa0" for sign in pair)]
    unclosed = sum(opening in word[:1] and word[-1] not in "»’“”" for opening in "‘„")
    return score - 8 * len(inner) - 5 * (len(heaped) + unclosed)


def is_garbled(word: str) -> bool:
    """What another code page leaves: letters of no one language, or capitals strewn through a word."""
    if is_known(word):
        return False
    letters = {letter for letter in word.lower() if not letter.isascii() and letter not in _SIGNS}
    if not (letters <= set(_WESTERN) or letters <= set(_CYRILLIC)):
        return True
    if letters <= set(_CZECH_AS_WESTERN) and not any(letters <= set(own) for own in _WESTERN_ALPHABETS):
        return True
    # A conjunction is small in an abbreviation, as in КИПиА, and two words may be joined, as in СибЛаб.
    return bool(re.search(r"[а-зй-я][А-Я](?![а-я]{2}|[А-Я]|$)|^[а-я][А-Я]{2}|[А-Я]{2}[а-я]{2}.*[А-Я]", word))


def _letters_score(word: str) -> float:
    foreign = [letter for letter in word if not letter.isascii()]
    small = "".join(foreign).lower()
    if len(foreign) == len(word) and set(small) <= set(_CYRILLIC):
        return _cyrillic_score(word)
    if set(small) <= set(_WESTERN):
        adjacent = sum(not first.isascii() and not second.isascii() for first, second in pairwise(word))
        alone = -3 if len(foreign) == len(word) or len(word) == 2 else 0
        miscased = len(re.findall("[a-zà-ÿ][À-Þ]|[A-Z]{2}[à-ÿ]", word))
        return -4.0 * len(foreign) - 3 * adjacent - 5 * miscased + alone
    if all(letter in _LOOK_ALIKES for letter in foreign):  # Сu, typed on two keyboard layouts
        return -4.0 - 3.5 * len(foreign) - 3 * (len(word) > 2)
    return -5 + math.fsum(-6.0 if letter in _CYRILLIC + _WESTERN else _ODD for letter in small)


def _cyrillic_score(word: str) -> float:
    small = word.lower().translate(_AS_RUSSIAN)
    if len(word) == 1:
        return -9.0 if small in "ъыьйщ" else -6.0
    spelt = _spelling_score(small + _EDGE)
    if surname := _SURNAME.fullmatch(small):
        spelt = max(spelt, _spelling_score(surname[1]) - 4)
    spelt -= 3 * sum(letter in "іїєґў" for letter in word.lower())
    if word.isupper():
        # An abbreviation, such as ЦЗЛ, is made of the letters that begin words.
        initials = math.fsum(_pair_scores()[_EDGE, letter] for letter in small) - 0.5 * len(word)
        return max(spelt, initials) - 1.5
    return spelt - (1.5 if word.islower() or word.istitle() else 7)


def _spelling_score(small: str) -> float:
    return math.fsum(map(_pair_scores().__getitem__, pairwise(_EDGE + small)))


@cache
def _pair_scores() -> dict[tuple[str, str], float]:
    """The chance of each letter after another.

    The table counts the pairs in 2,774 distinct Russian words of metrology; `_` is a word's edge.
    """
    table = (files(__package__) / "russian-letter-pairs.csv").read_text("utf-8").replace("_", _EDGE)
    (_corner, *seconds), *rows = (line.split(",") for line in table.splitlines())
    pairs = {(row[0], second): int(n) for row in rows for second, n in zip(seconds, row[1:], strict=True)}
    letters = Counter({row[0]: sum(map(int, row[1:])) for row in rows})
    # Names hold pairs that these words lack, so a pair keeps some of its second letter's own frequency.
    return {
        (first, second): math.log(
            0.85 * pairs[first, second] / letters[first] + 0.15 * letters[second] / letters.total()
        )
        for first in letters
        for second in letters
    }
