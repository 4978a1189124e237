"""Means, SDs and sums with no label, and true results that equal them."""

import random
import statistics

import pytest

from labledger.reading import column, limits, questions_in
from labledger.reading.formats import delimited

TABLE = [column("lab"), column("date"), column("replicate"), column("value", required=True)]


@pytest.fixture
def judged(read):
    """The rows that are read, and what the notes say of those skipped and of those in doubt."""

    def run(content):
        reading = read(content.replace("|", "\n") if isinstance(content, str) else content, TABLE)
        listed = [
            next(
                (note.split("them: ")[1].split(". If")[0] for note in reading.report.notes if key in note), ""
            )
            for key in ("skipped as the mean", "may be the mean")
        ]
        return reading.frame()["source_row"].unique().sort().to_list(), *(text.rstrip(".") for text in listed)

    return run


@pytest.mark.parametrize(
    ("text", "kept", "skipped"),
    [
        ("№;Результат|1;5,41|2;5,52|3;5,48|;16,41", [2, 3, 4], "5 (16,41)"),
        ("lab;value|A;5,41|A;5,52|A;5,48||;5,47|;0,056", [2, 3, 4], "6 (5,47), 7 (0,056)"),
        ("value|5,41|5,52|5,49|5,473333333", [2, 3, 4], "5 (5,473333333)"),
        ("value|5,41|5,52|5,48|5,47|0,056", [2, 3, 4], "5 (5,47), 6 (0,056)"),
        ("lab;X1;X2|A;5,11;5,32|B;5,52;5,91|C;5,48;5,24|;5,370;5,490", [2, 3, 4], "5 (5,370 5,490)"),
        ("lab;X1;X2|A;5,11;5,32|B;5,52;5,91|;;21,86", [2, 3], "4 (21,86)"),
    ],
)
def test_a_row_that_chance_cannot_explain_is_skipped(judged, text, kept, skipped):
    rows, listed, doubtful = judged(text)
    assert (rows, doubtful) == (kept, "")
    assert listed == skipped


def test_a_groups_label_is_not_filled_into_its_mean(cells, workbook):
    groups = {"A": (5.11, 5.52, 5.48, 5.37), "B": (6.02, 6.55, 6.3, 6.29), "C": (4.9, 5.31, 5.69, 5.3)}
    groups["D"] = (5.02, 5.61, 5.93, 5.52)
    rows = [[None if place else lab, x] for lab, xs in groups.items() for place, x in enumerate(xs)]
    found = cells(workbook([["lab", "value"], *rows]), "lab value", supply="method material analyte date")
    assert found == [(lab, x) for lab, xs in groups.items() for x in xs[:3]]


@pytest.mark.parametrize(
    ("text", "doubtful"),
    [
        ("lab;value|A;5,47|;5,47|;5,47", ""),
        ("lab;value|A;5,46|;5,48|;5,47", "4 (5,47)"),
        ("lab;value|A;5,41|;5,53|;5,47|B;5,40|;5,44|;5,51|C;5,52|;5,45|;5,41", ""),
        ("lab;replicate;value|A;1;5,41|;2;5,53|;3;5,47", ""),
        ("lab;value|A;5,41|A;5,53|A;5,47", "4 (5,47)"),
        ("value|1|2|3", ""),
        ("lab;value|A;5,41|;5,53|;5,47", "4 (5,47)"),
        ("value|5,41|5,52|5,48|5,47", "5 (5,47)"),
        ("lab;value|A;5,41|;5,52|B;5,46|;5,49|;5,47", "6 (5,47)"),
    ],
)
def test_a_row_that_may_be_a_result_is_kept(judged, text, doubtful):
    assert judged(text) == (list(range(2, text.count("|") + 2)), "", doubtful)


def test_an_sd_does_not_take_a_last_result_with_it(judged):
    assert judged("lab;value|A;84,76|;84,78|;84,77|;0,01")[:2] == ([2, 3, 4], "5 (0,01)")


MISTYPED = [f"L{n};{n},11|;{n},52|;{n},{351 if n == 3 else 315}" for n in range(1, 9)]


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("replicate;value|1;5,41|2;5,52|3;5,48|;5,47", 5),
        ("replicate;value|1;5,47|2;5,47|;5,47", 4),
        ("date;value|2024-03-01;5,41|2024-03-02;5,52|2024-03-03;5,48|;5,47", 5),
        ("lab;rep;value|A;1;5,1|;2;5,8|;;5,45|B;1;6,1|;2;6,9|;;6,5|;;5,975", 7),
        ("|".join(["lab;value", *MISTYPED, "Z;0,5"]), 10),
    ],
)
def test_a_row_in_doubt_is_asked_about(refusal, text, row):
    (question,) = questions_in(refusal(text.replace("|", "\n"), TABLE))
    assert question.arguments == ["--…-rows", str(row)]


def days(*groups, dated=True):
    rows = (
        f"{f'2025-03-{day:02}' if dated or not place else ''},{x}"
        for day, group in enumerate(groups, 1)
        for place, x in enumerate(group.split())
    )
    return "\n".join(["date,value", *rows])


@pytest.mark.parametrize("dated", [True, False])
def test_coarse_means_that_end_every_day_are_asked_about(read, refusal, dated):
    groups = "5.46 5.48 5.47", "5.45 5.47 5.46", "5.49 5.47 5.48"
    (question,) = questions_in(refusal(days(*groups, dated=dated), TABLE))
    assert (question.proposed, question.arguments) == (None, ["--…-rows", "4,7,10"])
    assert "4 (5.47), 7 (5.46)" in read(days(*groups[:2], dated=dated), TABLE).report.warnings[0]
    assert not read(days(*groups, "5.46 5.47 5.49", "5.48 5.47 5.45", dated=dated), TABLE).report.warnings


def test_only_means_beyond_doubt_are_proposed_for_skipping(refusal):
    groups = [f"5.{10 + n} 5.{70 + n} 5.{40 + n}" for n in range(8)]
    (question,) = questions_in(refusal(days(*groups), TABLE))
    assert question.arguments == ["--skip-rows", "4,7,10,13,16,19,22,25"]
    (question,) = questions_in(refusal(days(*groups, "5.11 5.52 5.73"), TABLE))
    assert question.proposed is None


def test_simulated_replicates_are_never_lost(read):
    draw = random.Random(1)
    for _file in range(100):
        sd, size = draw.choice([0.003, 0.01, 0.03, 0.3]), draw.choice([3, 4, 5])
        labs = [label for n in range(draw.choice([1, 2, 3, 8])) for label in [f"L{n}"] + [""] * (size - 1)]
        text = "\n".join(["lab,value", *(f"{lab},{draw.gauss(5.47, sd):.2f}" for lab in labs)])
        assert read(text, TABLE).report.rows == len(labs), text


def test_a_long_table_with_such_rows_is_refused_and_batches_change_nothing(cells, refusal, monkeypatch):
    draw = random.Random(2)
    pairs = [[round(draw.gauss(5, 1), 2) for _replicate in "12"] for _lab in range(20)]
    lines = [f"L{n},{x}\n,{y}\n,{statistics.mean([x, y]):.3f}" for n, (x, y) in enumerate(pairs)]
    text = "\n".join(["lab,value", *lines])
    monkeypatch.setattr(delimited, "CHUNK_CHARACTERS", 50)
    assert cells(text, "value", TABLE) == [x for pair in pairs for x in pair]
    monkeypatch.setattr(limits, "SUMMED_ROWS", 30)
    assert refusal(text, TABLE).problems[0].row == 4
