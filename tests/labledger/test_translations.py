"""The catalogue is whole: a text that the source marks has exactly one Russian form."""

import ast
import re
from collections import defaultdict
from datetime import date
from decimal import Decimal
from string import Formatter

import pytest
from babel.messages.pofile import read_po

from labledger.translations import _, format_number, use_language
from labledger.translations.catalogue import catalogue
from tests.conftest import ROOT

PACKAGES = ("cli", "dashboard", "db", "jobs", "labledger")
CATALOGUES = sorted((ROOT / "labledger/translations/ru").glob("*.po"))


def marked_calls():
    for package in PACKAGES:
        for path in sorted((ROOT / package).rglob("*.py")):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("_", "N_"):
                    yield path.relative_to(ROOT), node


def marked_texts():
    return {
        (path, call.args[0].value) for path, call in marked_calls() if isinstance(call.args[0], ast.Constant)
    }


def entries(path):
    with path.open(encoding="utf-8") as file:
        return [entry for entry in read_po(file, abort_invalid=True) if entry.id]


def fields(text):
    return {name for _text, name, _spec, _conversion in Formatter().parse(text) if name}


def report(lines):
    if lines:
        pytest.fail("\n" + "\n".join(sorted(lines)), pytrace=False)


def test_every_marked_text_has_a_russian_form():
    report([f"{path}: {text!r}" for path, text in marked_texts() if text not in catalogue("ru")])


def test_the_catalogue_holds_no_unused_text():
    used = {text for _path, text in marked_texts()}
    ours = [path for path in CATALOGUES if path.stem != "click"]
    report([f"{path.name}: {entry.id!r}" for path in ours for entry in entries(path) if entry.id not in used])


def test_a_text_has_one_russian_form():
    forms = defaultdict(dict)
    for path in CATALOGUES:
        for entry in entries(path):
            forms[entry.id][entry.string] = path.name
    report([f"{text!r}: {found}" for text, found in forms.items() if len(found) > 1])


def test_a_translation_keeps_the_placeholders():
    report([repr(text) for text, russian in catalogue("ru").items() if fields(text) != fields(russian)])


def test_a_text_is_filled_after_it_is_translated_and_with_all_its_values():
    wrong = []
    for path, call in marked_calls():
        text, given = call.args[0], {keyword.arg for keyword in call.keywords}
        filled_here = isinstance(text, ast.Constant) and call.func.id == "_" and None not in given
        if isinstance(text, ast.JoinedStr | ast.BinOp) or (filled_here and not fields(text.value) <= given):
            wrong.append(f"{path}:{call.lineno}")
    report(wrong)


def test_a_russian_sentence_is_in_russian():
    russian = catalogue("ru")
    sentences = [text for text in russian if len(re.findall(r"(?<![{\w-])[a-z]{3,}\b", text)) >= 3]
    report([repr(text) for text in sentences if not re.search("[а-я]", russian[text])])


def test_russian_has_decimal_commas_and_day_first_dates():
    with use_language("ru"):
        assert (
            _("{x} {day} {name}", x=0.00012, day=date(2025, 3, 1), name="a.{b}") == "0,00012 01.03.2025 a.{b}"
        )


@pytest.mark.parametrize(
    ("number", "text"),
    [(Decimal("5.10"), "5.10"), (Decimal("1.235E+4"), "12350"), (1234567.8, "1234568"), (1.2e-5, "0.000012")],
)
def test_numbers_keep_their_digits(number, text):
    assert format_number(number) == text


def test_the_catalogue_is_read_as_babel_reads_it():
    assert catalogue("ru") == {
        entry.id: entry.string for path in CATALOGUES for entry in entries(path) if entry.string
    }
