"""The settings file, the environment over it, and what is said of mistakes."""

import re
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest

from jobs.catalogue import configured_jobs
from jobs.settings import Settings
from jobs.settings_file import DECLARED, load_settings
from labledger import InputError
from tests.conftest import ROOT

EXAMPLE = ROOT / "examples/labledger.example.toml"
MAIL = '[email]\nhost = "localhost"\nsender = "a@example.org"\nto = ["b@example.org"]\n'


def write(text, name="labledger.toml", encoding="utf-8"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text, encoding=encoding)
    return Path(name)


def test_nothing_optional_runs_by_default():
    assert configured_jobs(load_settings()) == [
        "precision",
        "charts",
        "performance",
        "certification",
        "uncertainty",
        "alerts",
    ]


def test_the_option_beats_the_variable_which_beats_the_file_here(monkeypatch):
    for port, name in enumerate(("labledger.toml", "variable.toml", "option.toml"), 1):
        write(f"[dashboard]\nport = {port}", name)
    assert load_settings().dashboard.port == 1
    monkeypatch.setenv("LABLEDGER_CONFIG", "variable.toml")
    assert load_settings().dashboard.port == 2
    assert load_settings(Path("option.toml")).dashboard.port == 3


def test_the_environment_overrides_and_switches_off(monkeypatch):
    write(f'time_zone = "UTC"\n{MAIL}[backup]\nfolder = "copies"', encoding="utf-8-sig")
    monkeypatch.setenv("LABLEDGER_TIME_ZONE", "Asia/Tomsk")
    monkeypatch.setenv("LABLEDGER_EMAIL_TO", "c@example.org, d@example.org")
    monkeypatch.setenv("LABLEDGER_ALERTS_OVERDUE_DAYS", "7")
    monkeypatch.setenv("LABLEDGER_BACKUP_FOLDER", "")
    settings = load_settings()
    assert settings.time_zone == ZoneInfo("Asia/Tomsk")
    assert settings.email.to == ("c@example.org", "d@example.org")
    assert (settings.alerts.overdue_days, settings.backup.folder) == (7, None)


def test_a_path_is_relative_to_the_file():
    settings = load_settings(write("[inbox]\nfolder = 'входящие'", "etc/settings.toml"))
    assert settings.inbox.folder == Path("etc/входящие").resolve()


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("timezone = 'UTC'", "timezone: There is no such setting. Did you mean time_zone?"),
        ("[backup]\ntime_zone = 'UTC'", "Did you mean time_zone?"),
        ("time_zone = 'Mars/Olympus'", "time_zone: It must be the name of a time zone"),
        ("[dashboard]\nport = true", "dashboard.port: It must be a whole number from 1 to 65535"),
        ("[backup]\nkeep = 0", "backup.keep: It must be a whole number"),
        ("[schedules]\ncharts = '0 25 * * *'", "schedules.charts: “25” is not"),
        ("[email]\nhost = 'localhost'", "email.host: It also needs: email.sender, email.to"),
        (MAIL + "security = 'none'", "one of: starttls, tls"),
        (MAIL.replace("b@", "b\\nBcc: c@"), "email.to: It must be one line"),
        ("[webhook]\nurl = 'file:///notes.txt'", "webhook.url: It must be an http"),
        ('[inbox]\nfolder = "C:\\Users"', "line 2: this is not valid TOML"),
    ],
)
def test_a_mistake_is_named(cli, text, said):
    write(text)
    outcome = cli("run")
    assert outcome.code == 2
    assert "labledger.toml" in outcome.err
    assert said in outcome.err


def test_a_missing_file_and_a_misspelt_variable_are_errors(cli, monkeypatch):
    assert "absent.toml cannot be read" in cli("status", "--config", "absent.toml").err
    monkeypatch.setenv("LABLEDGER_EMAIL_PASWORD", "hunter2")
    with pytest.raises(InputError, match=r"LABLEDGER_EMAIL_PASWORD.*email\.password") as refused:
        load_settings()
    assert "hunter2" not in str(refused.value)


def test_no_secret_is_shown(cli):
    write(
        MAIL
        + "user = 'u'\npassword = 'hunter2'\n[webhook]\nurl = 'http://localhost/hunter2'\nsecret = 'hunter2'"
    )
    assert load_settings().email.password.revealed == "hunter2"
    assert "hunter2" not in repr(load_settings())
    for text in ("[email]\npassword = hunter2", "[webhook]\nurl = 'http://u:hunter2@localhost'"):
        write(text)
        outcome = cli("run")
        assert outcome.code == 2
        assert "hunter2" not in outcome.err


def test_the_example_changes_nothing_until_its_lines_are_uncommented():
    assert load_settings(EXAMPLE) == Settings()
    uncommented = re.sub(r"^# (\w+ = )", r"\1", EXAMPLE.read_text(encoding="utf-8"), flags=re.MULTILINE)
    assert len(re.findall(r"^\w+ = ", uncommented, flags=re.MULTILINE)) == len(DECLARED)
    settings = load_settings(write(uncommented))
    assert len(configured_jobs(settings)) == 10
    assert (settings.schedules, settings.alerts) == (Settings().schedules, Settings().alerts)


def test_the_manual_lists_every_setting():
    manual = (ROOT / "docs/settings.md").read_text(encoding="utf-8")
    assert [key for key in DECLARED if f"`{key}`" not in manual] == []
