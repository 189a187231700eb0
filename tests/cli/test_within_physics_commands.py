"""`--physics`, `--voltage-band` and `ceap switches`."""

import json

import pytest

from ceap_gui import Rules, load, replace, save, solve
from ceap_gui.cli.main import main
from ceap_gui.model.graph import loop_link
from tests.physical_grids import mesh, street


@pytest.fixture
def solar(tmp_path):
    save(replace(street([[(-12, 0, 0)]] * 6), rules=Rules()), tmp_path / "street.json")
    return str(tmp_path / "street.json")


@pytest.mark.parametrize("band", ["0.95,1.05", "0.95, 1.05", "0,95;1,05", "0.95-1.05"])
def test_solve_takes_the_physics_and_the_band(solar, capsys, band):
    assert main(["solve", solar, "--physics", "ac", "--voltage-band", band, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert (printed["status"], printed["physics"]) == ("feasible", "ac")
    assert printed["welfare"] + printed["physics_cost"] == pytest.approx(360)
    assert printed["welfare"] == solve(load(solar), physics="ac", voltage_band=(0.95, 1.05)).welfare


@pytest.mark.parametrize("band", ["1.05,0.95", "0.95", "95,105"])
def test_a_band_that_is_none_is_refused(solar, capsys, band):
    assert main(["solve", solar, "--voltage-band", band]) == 2
    assert "such as 0.95,1.05" in capsys.readouterr().err


def test_switches_saves_a_radial_grid(tmp_path, capsys):
    before, after = str(tmp_path / "mesh.json"), str(tmp_path / "radial.json")
    save(mesh(1, blocks=False), before)
    assert main(["switches", before, "-o", after, "--json"]) == 0
    assert loop_link(load(after)) is None
    assert json.loads(capsys.readouterr().out)["welfare"] == solve(load(after)).welfare
