import json
import logging
import os

import pytest

from ceap_gui import __version__, load, solve
from ceap_gui.cli.main import main
from ceap_gui.files.resources import EXAMPLES

BLOCKS = str(EXAMPLES / "block-bids.json")


@pytest.mark.parametrize("words", [["--verbose", "solve", BLOCKS], ["solve", BLOCKS, "--verbose"]])
def test_verbose_tells_what_the_solver_process_tried_and_leaves_the_json_alone(words, capsys):
    assert main([*words, "--json"]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["status"] == "optimal"
    assert f"CEAP GUI {__version__}" in err and "Trying cbc" in err and ": proved" in err and " took " in err
    assert main(["solve", BLOCKS]) == 0
    assert capsys.readouterr().err == ""


def test_a_script_gets_the_solver_process_log_at_its_own_level(caplog):
    with caplog.at_level(logging.INFO, "ceap_gui"):
        solve(load(BLOCKS))
    [line] = [each for each in caplog.records if each.name.startswith("ceap_gui.markets")]
    assert "optimal in" in line.message and line.process != os.getpid()
