"""Imported grids' flows against pandapower's. As a script, it prints a recorded folder's deviations."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest

import ceap_gui
from ceap_gui.model.electrical import CABLES, TRANSFORMERS
from ceap_gui.physics.check import check_nets
from ceap_gui.physics.network import build_network
from tests.support import data_file

GRIDS = Path(__file__).parent / "grids"


def at_set_powers(path):
    """With every load served and all generation running, as pandapower has it."""
    scenario = ceap_gui.import_files(path).scenario
    nets = [
        min(r.min for r in p.offer) + max(r.max for r in p.offer) if p.offer else 0
        for p in scenario.prosumers
    ]
    network = build_network(scenario)
    return network, check_nets(network, nets)


def deviations(folder, name):
    """The worst voltage per unit, the losses as a share, and the worst line's MW."""
    network, check = at_set_powers(folder / f"{name}.json")
    figures = json.loads((folder / f"{name}.figures.json").read_text())
    assert check.converged, check
    ours = {bus.id: bus.voltage for bus in check.prosumers}
    assert [ours[id] is None for id in figures["voltages"]] == [
        v is None for v in figures["voltages"].values()
    ]
    flows = [link.flow * network.megawatts for link in check.links[: len(figures["line_mw"])]]
    return (
        max(abs(ours[id] - voltage) for id, voltage in figures["voltages"].items() if voltage),
        abs(check.losses * network.megawatts / figures["losses_mw"] - 1),
        np.abs(np.subtract(flows, figures["line_mw"])).max(initial=0),
    )


@pytest.mark.parametrize("name", ["street", "ring", "works"])
def test_made_up_grids_agree_with_the_recorded_figures(name):
    assert max(deviations(GRIDS, name)) < 1e-4


@pytest.mark.parametrize("name", ["street", "ring"])
def test_loading_is_by_current(name):
    wanted = json.loads((GRIDS / f"{name}.figures.json").read_text())["line_loading"]
    links = at_set_powers(GRIDS / f"{name}.json")[1].links
    assert [link.loading for link in links[: len(wanted)]] == pytest.approx(wanted, abs=1e-4)


def test_pandapowers_library_agrees_live(tmp_path):
    pytest.importorskip("pandapower")
    from tests.physics.record_pandapower import LIBRARY, record

    for name, make in LIBRARY.items():
        record(make(), tmp_path, name)
        voltage, losses, _ = deviations(tmp_path, name)
        assert voltage < 0.001 and losses < 0.02, name


def test_the_catalogue_has_pandapowers_figures():
    types = pytest.importorskip("pandapower").create_empty_network().std_types
    cables = {
        (t["r_ohm_per_km"], t["x_ohm_per_km"], t["c_nf_per_km"], round(1000 * t["max_i_ka"]))
        for t in types["line"].values()
    }
    keys = ("vk_percent", "vkr_percent", "pfe_kw", "vn_hv_kv", "vn_lv_kv")
    sizes = {(round(1000 * t["sn_mva"]), *map(t.get, keys)) for t in types["trafo"].values()}
    assert [name for name, cable in CABLES.items() if cable[1:] not in cables] == ["NAYY 4x240"]
    assert [name for name, size in TRANSFORMERS.items() if size not in sizes] == ["160 kVA"]


@pytest.mark.parametrize(
    ("name", "lowest", "highest", "kilowatts"),
    [("case33bw.m", 0.91309, 1, 202.68), ("mv_oberrhein.json", 0.97562, 1.02880, 1017.7)],
)
def test_the_shared_distribution_grids(name, lowest, highest, kilowatts):
    check = ceap_gui.flow(ceap_gui.import_files(data_file(f"data/grids/{name}")).scenario)
    voltages = [bus.voltage for bus in check.prosumers]
    assert (min(voltages), max(voltages)) == pytest.approx((lowest, highest), abs=1e-5)
    assert check.losses == pytest.approx(kilowatts, rel=1e-4)


if __name__ == "__main__":
    for file in sorted(Path(sys.argv[1]).glob("*.figures.json")):
        name = file.name.removesuffix(".figures.json")
        print(name, *(f"{each:.1e}" for each in deviations(file.parent, name)))
