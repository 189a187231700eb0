"""The manual's commands and code run, its links lead somewhere, and it lists every public name."""

import re
import shlex
import shutil

import pytest

import ceap_gui
from ceap_gui.cli.main import main
from ceap_gui.ui.dialogs.manual import anchor_of, pages
from tests.support import ROOT

TEXTS = {path: path.read_text("utf-8") for path in pages()}
BLOCKS = [
    pytest.param(language, code, id=f"{path.stem}-{number}")
    for path, text in TEXTS.items()
    for number, (language, code) in enumerate(re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL))
]


@pytest.mark.parametrize("language, code", BLOCKS)
def test_a_block_runs(language, code, tmp_path, monkeypatch):
    for folder in ("resources", "tests/samples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    if language == "python":
        exec(code, {})
    elif language == "json":
        (tmp_path / "shown.json").write_text(code)
        assert ceap_gui.solve(ceap_gui.load("shown.json")).status == "optimal"
    else:
        for program, *words in (shlex.split(line, comments=True) for line in code.splitlines()):
            if program == "ceap":
                assert main(words) == 0
            else:  # installs, opens the window or runs this very suite: it must at least be a listed task
                assert " ".join([program, *words[:2]]) in (ROOT / "packaging" / "run.py").read_text()


def test_every_page_is_listed_and_every_link_leads_somewhere():
    assert set(TEXTS) == {ROOT / "README.md", *(ROOT / "docs").glob("*.md")}
    for path, text in TEXTS.items():
        for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
            target = (path.parent / file).resolve() if file else path
            assert target in TEXTS or (target.suffix == ".png" and target.exists()), (path.name, file)
            assert not anchor or anchor in map(
                anchor_of, re.findall(r"^#+ (.*)", TEXTS[target], re.MULTILINE)
            ), anchor


def test_the_contributing_guide_names_files_that_exist():
    text = (ROOT / "CONTRIBUTING.md").read_text("utf-8")
    paths = {path for path in re.findall(r"[`(](\w+/[\w/.]*)[`)#]", text) if "toy" not in path}
    assert len(paths) > 10
    assert [
        path for path in paths if not any((home / path).exists() for home in (ROOT, ROOT / "ceap_gui"))
    ] == []


def test_every_public_name_and_flag_is_documented(capsys):
    page = TEXTS[ROOT / "docs" / "scripting.md"]
    assert [name for name in ceap_gui.__all__ if not re.search(f"`{name}[`(]", page)] == []
    with pytest.raises(SystemExit):
        main(["--help"])
    for command in re.findall(r"^    ([a-z][\w-]+)", capsys.readouterr().out, re.MULTILINE):
        with pytest.raises(SystemExit):
            main([command, "--help"])
        flags = set(re.findall(r"--[a-z][a-z-]+", capsys.readouterr().out)) - {"--help", "--output"}
        assert f"ceap {command}" in page and [flag for flag in flags if flag not in page] == []
