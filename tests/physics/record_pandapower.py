"""Records pandapower's power flows, for test_against_pandapower.py. It needs pandapower, and not CEAP GUI.

python record_pandapower.py                    the made-up grids, into grids/ beside this file
python record_pandapower.py FOLDER [FILE ...]  grids of pandapower's library and these files, into FOLDER
"""

import json
import math
import sys
from functools import partial
from pathlib import Path

import pandapower as pp
import pandapower.networks as networks

LOW, MEDIUM = "NAYY 4x150 SE", "NA2XS2Y 1x185 RM/25 12/20 kV"


def street():
    """A tapped transformer, couplers in a loop, parallel cables, a capacitor, and a roof beside a load."""
    net = pp.create_empty_network("Made-up street")
    feed, bars = pp.create_bus(net, 20), pp.create_buses(net, 3, 0.4)
    a, b, c, dead = pp.create_buses(net, 4, 0.4)
    pp.create_ext_grid(net, feed, vm_pu=1.02)
    pp.create_transformer(net, feed, bars[0], "0.4 MVA 20/0.4 kV", tap_pos=-1)
    for first, second in ((0, 1), (1, 2), (2, 0)):
        pp.create_switch(net, bars[first], bars[second], "b")
    pp.create_line(net, bars[1], a, 0.2, LOW, parallel=2)
    pp.create_line(net, a, b, 0.15, LOW)
    pp.create_line(net, b, a, 0.15, "NAYY 4x50 SE")
    pp.create_line(net, bars[2], c, 0.3, "NAYY 4x120 SE")
    pp.create_switch(net, c, dead, "b", closed=False)
    pp.create_load(net, a, 0.06, 0.025)
    pp.create_load(net, b, 0.05, -0.01, scaling=0.8)
    pp.create_load(net, c, 0.02, 0.012)
    pp.create_sgen(net, c, 0.07, -0.02)
    pp.create_load(net, bars[1], 0, 0.01)
    pp.create_shunt(net, b, -0.015, 0.001, vn_kv=0.42)
    return net


def ring():
    """Two grid connections, a loop through a phase shifter, a line open at one end, and a held voltage."""
    net = pp.create_empty_network("Made-up ring")
    high, medium = pp.create_buses(net, 2, 110), pp.create_buses(net, 5, 20)
    pp.create_ext_grid(net, high[0], vm_pu=1.01)
    pp.create_ext_grid(net, high[1], vm_pu=1.0, va_degree=-1)
    pp.create_transformer(net, high[0], medium[0], "25 MVA 110/20 kV", tap_pos=2)
    taps = {"tap_side": "lv", "tap_neutral": 0, "tap_pos": 2, "tap_step_percent": 1.5, "tap_step_degree": 60}
    rated = (25, 115, 21, 0.3, 11, 15, 0.4)
    pp.create_transformer_from_parameters(
        net, high[1], medium[3], *rated, shift_degree=150, tap_changer_type="Ratio", **taps
    )
    for first, second, km in ((0, 1, 4), (1, 2, 3), (2, 3, 5), (1, 4, 6)):
        pp.create_line(net, medium[first], medium[second], km, MEDIUM)
    pp.create_switch(net, medium[0], pp.create_line(net, medium[4], medium[0], 25, MEDIUM), "l", closed=False)
    for bus, power in ((1, 3), (2, 2.5), (4, 1.5)):
        pp.create_load(net, medium[bus], power, power / 3)
    pp.create_gen(net, medium[2], 1, vm_pu=0.99)
    return net


def works():
    """A three-winding transformer with a tap, an impedance, a switch with one, a motor and a ward."""
    net = pp.create_empty_network("Made-up works")
    high, medium, low, far, last = (pp.create_bus(net, kv) for kv in (110, 20, 10, 20, 10))
    pp.create_ext_grid(net, high)
    pp.create_transformer3w(net, high, medium, low, "63/25/38 MVA 110/20/10 kV", tap_pos=-3)
    pp.create_impedance(net, medium, far, 0.01, 0.03, 20)
    pp.create_switch(net, low, last, "b", z_ohm=0.1)
    pp.create_load(net, far, 9, 3)
    pp.create_motor(net, last, 6, 0.85, efficiency_percent=95)
    pp.create_ward(net, low, 2, 1, 0, -1.5)
    return net


def at_set_powers(make):
    net = make()
    net.gen["controllable"] = False
    return net


LIBRARY = {
    "cigre_lv": networks.create_cigre_network_lv,
    "cigre_mv": networks.create_cigre_network_mv,
    "cigre_mv_pv_wind": partial(networks.create_cigre_network_mv, "pv_wind"),
    "kerber_village": networks.create_kerber_dorfnetz,
    "kerber_rural_overhead": networks.create_kerber_landnetz_freileitung_1,
    "kerber_suburb": networks.create_kerber_vorstadtnetz_kabel_1,
    "example_simple": networks.example_simple,
    "four_load_branch": networks.panda_four_load_branch,
    "four_loads_out": networks.four_loads_with_branches_out,
    "open_ring": networks.simple_mv_open_ring_net,
    "european_lv": networks.ieee_european_lv_asymmetric,
    "case33bw": networks.case33bw,
    "case14": partial(at_set_powers, networks.case14),
    "case118": partial(at_set_powers, networks.case118),
}


def record(net, folder, name):
    """Writes the grid, less its empty tables, and its figures."""
    document = json.loads(pp.to_json(net))
    tables = document["_object"]
    document["_object"] = {
        key: value
        for key, value in tables.items()
        if key in ("name", "version", "f_hz")
        or (hasattr(net[key], "empty") and not net[key].empty and not key.startswith("res_"))
    }
    (folder / f"{name}.json").write_text(json.dumps(document) + "\n")
    pp.runpp(net, calculate_voltage_angles=True, numba=False)
    branches = (net.res_line, net.res_trafo, net.res_trafo3w, net.res_impedance)
    switches = net.res_switch[net.switch.z_ohm > 0]
    losses = sum(table.pl_mw.sum() for table in branches) + net.res_shunt.p_mw.sum()
    figures = {
        "pandapower": pp.__version__,
        "voltages": {
            str(bus): None if math.isnan(v) else round(v, 8) for bus, v in net.res_bus.vm_pu.items()
        },
        "losses_mw": losses + (switches.p_from_mw + switches.p_to_mw).sum(),
        "line_mw": net.res_line.p_from_mw.fillna(0).round(8).tolist(),
        "line_loading": (net.res_line.loading_percent.fillna(0) / 100).round(8).tolist(),
    }
    (folder / f"{name}.figures.json").write_text(json.dumps(figures, indent=1) + "\n")


if __name__ == "__main__":
    if len(sys.argv) == 1:
        for make in (street, ring, works):
            record(make(), Path(__file__).parent / "grids", make.__name__)
    else:
        for name, make in LIBRARY.items():
            record(make(), Path(sys.argv[1]), name)
        for file in map(Path, sys.argv[2:]):
            record(pp.from_json(str(file)), Path(sys.argv[1]), file.stem)
