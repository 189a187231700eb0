"""The script and the commands give what version 0.1.0 gave. Further keys are allowed."""

import json
import shutil

import pytest

import ceap_gui as ceap
from tests.released.commands import LINES, ceap_command
from tests.released.fields import FILES
from tests.released.record import QUESTIONS, RESULTS, ask

RELEASED = json.loads(RESULTS.read_text())

SENTENCE_LISTS = {"sentences", "read", "assumed", "left_out", "warnings", "notes"}
FREE_TEXTS = {"message", "note", "parameter", "caption"}
# Several schedules are equally good in an auction, so of these only the form is promised.
SCHEDULES = {"battery", "market", "retailer", "flow", "retail_draw"}
FROM_SCHEDULES = {"payment", "traded_value", "traded", "kept_local"}


def assert_same(now, then, place, tolerance):
    key = place[-1]
    if key in SENTENCE_LISTS and all(isinstance(each, str) for each in then):
        assert isinstance(now, list) and all(isinstance(each, str) for each in now), place
    elif key in FREE_TEXTS or place[-2:] == ("forecast", "method"):
        assert isinstance(now, str), place
    elif key == "seconds" and "balancing" not in place:
        assert now >= 0, place
    elif key in SCHEDULES and isinstance(then, list):
        assert len(now) == len(then) and all(isinstance(each, int | float) for each in now), place
    elif key in FROM_SCHEDULES and place[0].startswith("auction"):
        assert isinstance(now, int | float), place
    elif isinstance(then, dict):
        assert isinstance(now, dict) and set(then) <= set(now), place
        for name in then:
            assert_same(now[name], then[name], (*place, name), tolerance)
    elif isinstance(then, list):
        assert isinstance(now, list) and len(now) == len(then), place
        for index, pair in enumerate(zip(now, then, strict=True)):
            assert_same(*pair, (*place, index), tolerance)
    elif isinstance(then, float):
        assert now == pytest.approx(then, rel=tolerance, abs=tolerance), place
    else:
        assert now == then, place


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_result_is_the_released_one(name, tmp_path):
    tolerance = 1e-3 if "arma" in name else 1e-6  # a fit ends a little differently on each processor
    assert_same(ask(name, tmp_path / "work"), RELEASED[name], (name,), tolerance)


@pytest.mark.parametrize("line", {line.split()[0]: line for line in reversed(LINES)}.values())
def test_a_command_also_prints_for_people(line, tmp_path, monkeypatch):
    shutil.copytree(FILES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    status, out, _ = ceap_command(line)
    assert status == 0 and out.strip() and not out.startswith("{")


@pytest.mark.parametrize("command", ["solve", "explain", "sweep", "export"])
def test_a_scheduler_can_be_named(command):
    status, out, _ = ceap_command(f"{command} --help")
    assert status == 0 and "--scheduler ADDRESS" in out


def test_the_template_imports(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert ceap_command("template -o members.xlsx")[0] == 0
    assert ceap.solve(ceap.import_files("members.xlsx").scenario).status == "optimal"


def test_the_version_and_a_bad_line():
    assert ceap_command("--version")[:2] == (0, f"ceap {ceap.__version__}\n")
    status, out, err = ceap_command("solve absent.json")
    assert (status, out) == (2, "") and "absent.json" in err
