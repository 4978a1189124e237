"""The line to run again."""

import json
import shlex

JOURNAL = "date,analyte,result,QC's flag\n2025-03-03,Pb,0.62,\n2025-03-04,Pb,9.9,$(R)\n2025-03-05,Pb,-999,\n"
NAMES = ("--set", "lab=A", "--set", "method=M", "--set", "material=RM")


def advised(run):
    assert run.code == 2
    return [shlex.split(line)[1:] for line in run.err.partition("Run again:\n")[2].splitlines()]


def filled(line):
    return [text.replace(")=…", ")=-").replace("…", "X") for text in line]


def test_the_line_settles_every_question_once_its_blanks_are_filled(cli, tmp_path):
    (tmp_path / "my journal.csv").write_text(JOURNAL)
    (line,) = advised(cli("import", "my journal.csv"))
    assert "in place of the dots" in cli(*line).err
    assert cli(*filled(line)).code == 0
    assert [(row["lab"], row["value"]) for row in cli("show", "results", "--json").json] == [("X", 0.62)]


def test_the_questions_are_data_under_json(cli, tmp_path):
    (tmp_path / "a.csv").write_text(JOURNAL)
    _flag, placeholder = json.loads(cli("import", "a.csv", *NAMES, "--json").out)["questions"]
    assert placeholder["cells"] == [{"row": 4, "column": 3, "text": "-999"}]
    assert placeholder["proposed"]["arguments"] == ["--means", "result:-999=-"]


def test_one_files_answers_are_not_given_to_another(cli, tmp_path):
    (tmp_path / "a.csv").write_text(JOURNAL)
    (tmp_path / "b.csv").write_text("date,analyte,value\n2025-03-03,Cd,0.1\n")
    for files in (["a.csv", "b.csv"], ["*.csv"]):
        others, asked = advised(cli("import", *files, *NAMES))
        assert (others, asked[-1]) == (["import", *NAMES, "b.csv"], "a.csv")
    assert [cli(*filled(line), "--json").json["added"] for line in (others, asked)] == [1, 1]


def test_a_calculator_gives_the_line_too_and_never_a_password(cli, tmp_path):
    (tmp_path / "a.csv").write_text("sample,value\n1,5.1\n1,5.2\n2,5.3\n2,5.1\n2,-999\n")
    (line,) = advised(cli("calc", "homogeneity", "a.csv"))
    assert cli(*line, "--json").json["mean"] == 5.175
    assert "secret" not in cli("calc", "homogeneity", "a.csv", "--db", "postgresql://u:secret@host/db").err


def test_a_row_in_doubt_is_not_lost_by_running_the_line_as_it_is(cli, tmp_path):
    (tmp_path / "a.csv").write_text("date,Cu\n2025-03-03,5.41\n2025-03-04,5.52\n2025-03-05,5.48\n,5.47\n")
    (line,) = advised(cli("import", "a.csv", *NAMES))
    assert cli(*line).code == 2
    assert cli(*(text.replace("…", "keep") for text in line), "--json").json["added"] == 4
