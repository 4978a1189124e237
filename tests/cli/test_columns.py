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


def test_no_width_breaks_or_loses_a_word():
    rows = [["Laboratory-17", "0.000012345", "", "a long remark"], ["B", "2025-12-01", "", "none"]]
    for headers in ([""] * 4, ["Lab", "s", "", "Note"]):
        for width in range(1, 60):
            folded = shown(headers, rows, [False] * 4, width)
            assert set(" ".join(map(" ".join, rows)).split()) <= set(" ".join(folded).split())
            if any(headers):
                assert max(map(len, folded)) <= max(width, len("Laboratory-17"))


RESULTS = [["Central", "2025-12-01", "52.3"], ["Central", "2025-12-08", "153.6"]]


def test_what_all_rows_share_is_said_once_where_that_makes_room():
    assert shown(["Laboratory", "Date", "Value"], RESULTS, [False, False, True], 25) == [
        "Laboratory: Central",
        "",
        "Date         Value",
        "──────────────────",
        "2025-12-01    52.3",
        "2025-12-08   153.6",
    ]


def test_rows_that_cannot_fit_become_paragraphs():
    assert shown(["Lab", "Date", "Value"], RESULTS, [False, False, True], 17) == [
        *("Lab: Central", ""),
        *("Date: 2025-12-01", "Value: 52.3", ""),
        *("Date: 2025-12-08", "Value: 153.6"),
    ]
