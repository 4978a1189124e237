"""«Повторяемость» may head an SD or a limit, and is never guessed."""

import pytest

from labledger.reading import Pasted, ReadOptions, examine


def examined(headers, options=None):
    cells = ";0,1" * len(headers.split(";"))
    text = f"Лаборатория;Методика;Компонент;Действует с;{headers}\nЛ;М;Cu;25.01.2020{cells}"
    return examine(Pasted(text), options=options or ReadOptions())


@pytest.mark.parametrize(
    ("header", "column"),
    [
        ("Повторяемость, σr", "repeatability_sd"),
        ("Повторяемость (r)", "repeatability_limit"),
        ("Внутрилабораторная прецизионность σRл", "intermediate_sd"),
    ],
)
def test_a_symbol_tells_which(header, column):
    assert examined(header).report.mapping[header] == column


def test_the_bare_words_are_asked_about():
    headers = "Повторяемость;Внутрилабораторная прецизионность"
    first, second = examined(headers).questions
    assert first.proposed is None
    answered = first.answers[1].options.overridden_by(second.answers[0].options)
    mapping = examined(headers, answered).report.mapping
    assert [mapping[one] for one in headers.split(";")] == ["repeatability_limit", "intermediate_sd"]


def test_beside_another_figure_they_are_noted():
    notes = examined("Повторяемость;Погрешность").report.notes
    assert any("“Повторяемость” was not read" in note for note in notes)
