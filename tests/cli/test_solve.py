import json
import subprocess
import sys

from ceap_gui import save
from ceap_gui.cli.main import main
from tests.support import CASES, ROOT, grid


def run(*arguments):
    command = [sys.executable, "-m", "ceap_gui.cli", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, cwd=ROOT)


def test_json_is_all_that_is_printed_even_without_integers(tmp_path):
    save(grid({"a": [(-3, 0, 2, 0)], "b": [(0, 4, 2.25, 0)]}, ("a", "b", 2)), tmp_path / "s.json")
    done = run("solve", tmp_path / "s.json", "--json")
    document = json.loads(done.stdout)
    assert (done.returncode, done.stderr) == (0, "") and document.pop("seconds") >= 0
    assert document == {
        "status": "optimal",
        "solver": "cbc",
        "welfare": 0.5,
        "bound": 0.5,
        "prosumers": [{"id": "a", "net": -2, "value": -4}, {"id": "b", "net": 2, "value": 4.5}],
        "links": [{"from": "a", "to": "b", "flow": 2}],
    }


def test_tables_are_in_a_stakeholders_words(capsys):
    assert main(["solve", str(CASES / "four-prosumers.json")]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "Served 1 of 1, Welfare 2 c€, Traded 5 kWh, Full links 3 of 3" in lines
    assert "1 sells 2 −3.50" in lines and "4 2 3 3 full" in lines


def test_infeasible_exits_with_1_and_still_prints(capsys):
    assert main(["solve", str(CASES / "infeasible-clinic.json"), "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["status"] == "infeasible"


def test_bad_input_exits_with_2_and_no_traceback(tmp_path):
    (tmp_path / "s.json").write_text("{\n  oops")
    for arguments, message in [
        ([tmp_path / "s.json"], "s.json: Line 2, column 3"),
        ([tmp_path / "absent.json"], "Cannot read"),
        ([CASES / "four-prosumers.json", "--time-limit", "0"], "above 0"),
    ]:
        done = run("solve", *arguments, "--json")
        assert (done.returncode, done.stdout) == (2, "")
        assert message in done.stderr and "Traceback" not in done.stderr


def test_a_script_needs_no_main_guard_and_gets_no_qt_and_no_noise(tmp_path):
    (tmp_path / "script.py").write_text(
        f"import sys; sys.path.insert(0, {str(ROOT)!r}); import ceap_gui as c\n"
        f"print(c.solve(c.load({str(CASES / 'four-prosumers.json')!r})).welfare, 'PySide6' in sys.modules)"
    )
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("2.0 False\n", "")
