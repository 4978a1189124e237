"""The manual's walks, command by command, with what they say is printed."""

import re
import shlex
import shutil

import pytest

from tests.conftest import ROOT

WALKS = ROOT / "docs/walks"


def squeezed(text):
    return "".join(text.split())


@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize("walk", ["day", "month", "certificate"])
def test_a_walk_prints_what_it_shows(cli, tmp_path, monkeypatch, walk, language):
    page = (WALKS / (f"{walk}.md" if language == "en" else f"{walk}.{language}.md")).read_text("utf-8")
    shutil.copytree(ROOT / "examples/walks" / walk, tmp_path, dirs_exist_ok=True)
    monkeypatch.setenv("LABLEDGER_LANG", language)
    printed, shown = "", 0
    for kind, block in re.findall(r"```(sh|text)\n(.*?)```", page, re.DOTALL):
        lines = block.splitlines()
        if kind == "text":
            assert [line for line in lines if squeezed(line) not in squeezed(printed)] == [], printed
            shown += 1
            continue
        printed = ""
        for words in (shlex.split(line, comments=True) for line in lines):
            if words[:1] == ["labledger"] and words[1] != "serve":
                done = cli(*words[1:])
                assert done.code == 0, (words, done.err)
                printed += done.out + done.err
    assert shown
    images = re.findall(r"!\[.*?\]\((.*?)\)", page)
    assert images and all((WALKS / image).is_file() for image in images)
