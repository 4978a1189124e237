from pathlib import Path


def test_every_command_prints_times_in_the_zone_of_the_settings(cli, monkeypatch):
    monkeypatch.setenv("LABLEDGER_TIME_ZONE", "Asia/Kamchatka")
    Path("one.csv").write_text("lab,method,material,analyte,date,value\nA,B,C,Cu,2025-03-01,5\n", "utf-8")
    assert cli("import", "one.csv").code == 0
    for command in (("result", "history", "1"), ("result", "trace", "1"), ("show", "imports")):
        assert " +12" in cli(*command).out
