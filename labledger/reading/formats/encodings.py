"""Telling the encoding of a text file: by its mark, by being valid UTF-8, or by which reading gives words."""

import codecs
import math
import re

from labledger.errors import FileError, Problem
from labledger.reading.formats.code_pages import is_garbled, word_score
from labledger.reading.options import ReadOptions
from labledger.reading.questions import Answer, ask
from labledger.reading.report import Report
from labledger.reading.source import Source
from labledger.translations import _

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# With the logarithm of each one's chance beforehand, which decides only for a word or two.
_CODE_PAGES = {"cp1251": 0.0, "cp1252": 0.0, "cp866": -1.5, "koi8-r": -2.0}
_DECLARED = re.compile(rb"""(?is)\s*<.*?(?:charset|encoding)=["']?((?:windows-|cp)125[0-8]|cp866|koi8-r)\b""")
_CHUNK = 1 << 20
# Latin, Greek, Cyrillic and signs. Small letters in cp866 often make up some other valid character of UTF-8.
_LIKELY = re.compile("[\xa0-\u04ff\u2000-\u22ff]")

# In natural logarithms: the best reading must be this much likelier than the next.
_MARGIN = 3.0
_WORST_PER_LETTER = -4.5
_WORST_PER_WORD = -5.0
_MOST_GARBLED = 0.25


def detect_encoding(source: Source, given: str | None, report: Report) -> str:
    start = source.start(4096)
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if given:
        return given
    if b"\0" in start:
        return _unmarked_utf16(source, start)
    sample = _not_utf8(source)
    if sample is None:
        return "utf-8"
    if declared := _DECLARED.match(start):
        return declared[1].decode().lower().replace("windows-", "cp")
    words = list(dict.fromkeys(re.findall(rb"[/A-Za-z\x80-\xff]+", sample)))
    # A long word is cut so that its first foreign letter stays.
    words = [re.sub(rb"^[/A-Za-z]+(?=[/A-Za-z]{20})", b"", word)[:40] for word in words if not word.isascii()]
    words = words[:500]
    encoding = _code_page(source, words)
    report.note(
        _(
            "The text was read as {encoding}, as in “{word}”. If that is wrong, give --encoding.",
            encoding=encoding,
            word=max(words, key=len).decode(encoding, "replace"),
        )
    )
    return encoding


def undecodable_row(source: Source, encoding: str) -> int | None:
    decoder, row = codecs.getincrementaldecoder(encoding)(), 1
    with source.open() as stream:
        try:
            while line := stream.readline(_CHUNK):
                row += decoder.decode(line).count("\n")
        except UnicodeError:
            return row
    return None


def _unmarked_utf16(source: Source, start: bytes) -> str:
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) < len(start) / 20 or min(even, odd) > max(even, odd) / 10:
        raise source.not_a_table()
    return "utf-16-le" if odd > even else "utf-16-be"


def _not_utf8(source: Source) -> bytes | None:
    """None for UTF-8, even if damaged further on; otherwise a piece from the first foreign byte."""
    with source.open() as stream:
        while chunk := stream.read(_CHUNK):
            if not chunk.isascii():
                chunk += stream.read(_CHUNK) + stream.readline(_CHUNK)
                text = chunk.decode("utf-8", "replace")
                broken = text.count("\ufffd") - chunk.count("\ufffd".encode())
                sound = len(_LIKELY.findall(text)) if broken else 0
                only_small_cp866 = not re.search(rb"[\x80-\x9f\xb0-\xdf\xf0-\xff]", chunk)
                return chunk if broken > sound or only_small_cp866 else None
    return None


def _code_page(source: Source, words: list[bytes]) -> str:
    readings: dict[tuple[str, ...], str] = {}
    for encoding in _CODE_PAGES:
        readings.setdefault(tuple(word.decode(encoding, "replace") for word in words), encoding)
    scores = {text: _CODE_PAGES[page] + math.fsum(map(word_score, text)) for text, page in readings.items()}
    best, second = sorted(scores, key=scores.__getitem__, reverse=True)[:2]
    letters = sum(not letter.isascii() for word in best for letter in word)
    worst = _WORST_PER_LETTER * letters + _WORST_PER_WORD * len(best)
    foreign = sum(map(is_garbled, best)) > _MOST_GARBLED * len(best)
    if scores[best] - scores[second] < _MARGIN or scores[best] < worst or foreign:
        answers = [
            Answer(f"{readings[text]}: {max(text, key=len)}", ReadOptions(encoding=readings[text]))
            for text in sorted(scores, key=scores.__getitem__, reverse=True)
        ]
        raise FileError([ask(Problem(source.name, _("Which of these is the file's own word?")), answers)])
    return readings[best]
