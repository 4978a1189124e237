"""Tables in a terminal."""

import click

from cli.columns import lines


def shown(headers, rows, to_right, width=None):
    return [click.unstyle(line) for line in lines(headers, rows, to_right, width)]


def test_columns_line_up_whatever_the_letters():
    rows = [["x̄", "1.5"], ["銅", "12.25"], ["two\nlines", "—"]]
    assert shown(["Имя", "n"], rows, [False, True]) == [
        "Имя         n",
        "─────────────",
        "x̄         1.5",
        "銅      12.25",
        "two         —",
        "lines",
    ]


def test_a_narrow_terminal_folds_words_before_it_breaks_a_number():
    rows = [["0.000012345", "a long remark on it"]]
    assert shown(["", ""], rows, [False, False], 20) == [
        "0.000012345   a long",
        "              remark",
        "              on it",
    ]


def test_no_width_loses_a_character():
    row = ["Laboratory-17", "0.000012345", "", "a long remark"]
    for width in range(1, 50):
        folded = shown([""] * 4, [row], [False] * 4, width)
        assert sorted("".join(folded).replace(" ", "")) == sorted("".join(row).replace(" ", ""))
        assert max(map(len, folded)) <= max(width, 12)
