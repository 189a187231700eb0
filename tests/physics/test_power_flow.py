import json
import math

import numpy as np
import pytest

import ceap_gui
from ceap_gui import Circuit, Household, Link, Prosumer, Row, Rules, Scenario, Terminal, Units, replace
from ceap_gui.cli.main import main
from ceap_gui.model.electrical import COUPLER
from ceap_gui.model.electrical_edits import with_standard_type, with_typical_cables
from ceap_gui.model.electrical_levels import voltage_levels
from ceap_gui.physics.check import check_nets
from ceap_gui.physics.flow import PowerFlow
from ceap_gui.physics.network import build_network
from ceap_gui.present.physics.words import verdict

GRID = Prosumer("g", offer=(Row(-1e4, 0, 1),), grid_connection=True, electrical=Terminal(0.4))
WIRE = Circuit(r=0.1, x=0)


def buyer(id, amount=50, **more):
    return Prosumer(id, offer=(Row(0, amount, 9),), **more)


def link(ends, circuit=WIRE, capacity=None, **more):
    return Link(ends[0], ends[1], capacity, electrical=circuit, **more)


def pair(circuit=WIRE, capacity=None, amount=50, **more):
    return Scenario(prosumers=(GRID, buyer("a", amount, **more)), links=(link("ga", circuit, capacity),))


def checked(scenario, nets, **more):
    return check_nets(build_network(scenario), nets, **more)


def by_hand(kilowatts):
    """The voltage behind 0.1 ohm at 400 V."""
    return (1 + math.sqrt(1 - 4 * 0.1 * kilowatts * 1000 / 400**2)) / 2


@pytest.mark.parametrize("terms", [{}, {"energy": "MWh"}, {"energy": "Wh", "slot_hours": 0.25}])
def test_one_cable_by_hand_in_any_unit_and_slot(terms):
    scenario = ceap_gui.convert(pair(capacity=100), **terms)
    check, net = ceap_gui.flow(scenario), scenario.prosumers[1].offer[0].max
    assert check.holds
    assert check.prosumers[1].voltage == pytest.approx(by_hand(50))
    assert check.losses == pytest.approx(net / by_hand(50) - net)
    assert check.links[0].loading == pytest.approx(0.5 / by_hand(50))


def test_a_slot_that_fails_spoils_no_other():
    flows = PowerFlow(build_network(pair())).run([[0] * 4, [50, 9000, math.nan, -50]])
    assert flows.converged.tolist() == [True, False, False, True]
    assert flows.voltage[1] == pytest.approx([by_hand(50), math.nan, math.nan, by_hand(-50)], nan_ok=True)


def test_couplers_open_switches_dead_parts_and_an_island():
    prosumers = (GRID, *map(buyer, "abcd"), Prosumer("e"), Prosumer("f"))
    links = (
        link("ga", COUPLER),
        link("ga", COUPLER),
        link("ab"),
        link("bc", open=True),
        link("cd"),
        link("ef", None),
    )
    check = checked(Scenario(prosumers=prosumers, links=links), [0, 10, 50, -3, 3, 0, 0])
    sent = 50 / by_hand(50)
    assert check.method == "mixed"
    assert [each.flow for each in check.links] == pytest.approx([5 + sent / 2, 5 + sent / 2, sent, 0, 3, 0])
    assert [each.voltage is None for each in check.prosumers] == [False] * 3 + [True] * 4


@pytest.mark.parametrize("circuit", [COUPLER, WIRE])
def test_two_grid_connections_share_a_load(circuit):
    prosumers = (GRID, replace(GRID, id="h"), buyer("a"))
    check = checked(
        Scenario(prosumers=prosumers, links=(link("ga", circuit), link("ha", circuit))), [-50, 0, 50]
    )
    assert [each.received for each in check.links] == pytest.approx([25, 25])


@pytest.mark.parametrize("prosumers", [(), (GRID,), (buyer("a"),)])
def test_grids_without_links(prosumers):
    check = checked(Scenario(prosumers=prosumers), [0] * len(prosumers))
    assert check.holds and check.losses == 0


def test_a_tap_without_impedance():
    assert checked(pair(Circuit(x=0, ratio=1.05)), [0, 50]).prosumers[1].voltage == pytest.approx(1 / 1.05)


def test_dc_flows_split_by_reactance_and_obey_the_solvers_law():
    links = (link("ab", Circuit(x=1)), link("ab", Circuit(x=3)), link("bc", COUPLER))
    scenario = Scenario(prosumers=tuple(buyer(id, electrical=Terminal(20)) for id in "abc"), links=links)
    assert [each.flow for each in checked(scenario, [-8, 0, 8]).links] == pytest.approx([6, 2, 8])
    network = build_network(replace(scenario, links=(link("ab", Circuit(x=1, shift=1)), *links[1:])))
    flows = PowerFlow(network).run([-8, 0, 8]).sent[:, 0]
    across = network.reactance * flows + network.shift
    assert across[0] == pytest.approx(across[1])
    assert flows[0] == pytest.approx(6 - math.radians(1) * 20**2 / 4 * 1000)


def test_a_dc_line_carries_what_the_market_says():
    links = (link("ga"), link("ab", Circuit(dc_line=True)))
    check = ceap_gui.flow(Scenario(prosumers=(GRID, Prosumer("a"), buyer("b")), links=links))
    assert check.links[1].flow == 50
    assert check.prosumers[1].voltage == pytest.approx(by_hand(50))


def test_a_load_keeps_its_power_factor():
    flows = PowerFlow(build_network(pair(electrical=Terminal(power_factor=0.8)))).run([[0] * 3, [40, 4, -9]])
    assert flows.reactive_received[0] == pytest.approx([30, 3, 0], abs=1e-6)


def test_a_households_reactive_power_follows_its_demand_and_not_its_net():
    home = Household(demand=(4.0, 8.0), generation=(10.0, 0.0), buy_price=3, sell_price=1)
    network = build_network(pair(household=home, electrical=Terminal(power_factor=0.8)))
    assert PowerFlow(network).run([[0, 0], [8, -6]], [1, 0]).reactive_received[0] == pytest.approx([6, 3])


def test_a_set_point_carries_a_load_that_would_collapse_without_it():
    assert not checked(pair(Circuit(x=0.1)), [0, 1200]).converged
    check = checked(pair(Circuit(x=0.1), electrical=Terminal(set_point=1)), [0, 1200])
    assert check.links[0].reactive == pytest.approx(1600 * (1 - math.sqrt(1 - 0.75**2)), rel=1e-5)


def test_a_set_point_is_held_in_every_slot():
    network = build_network(pair(Circuit(r=0.02, x=0.1), electrical=Terminal(set_point=1.01)))
    assert PowerFlow(network).run([np.zeros(3), [-200, 0, 300]]).voltage[1] == pytest.approx([1.01] * 3)


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (pair(), "The grid holds: voltages are from 0.968 to 1.000"),
        (pair(amount=200), "the voltage at a is 0.854 per unit, below 0.9"),
        (replace(pair(), rules=Rules(voltage_band=(0.968, 1.1))), "0.9677 per unit, below 0.968"),
        (pair(capacity=50), "g–a is loaded to 103 %"),
        (pair(amount=1100), "with 35 % of them, the voltage at a is already"),
        (pair(electrical=Terminal(reactive=1e6)), "from g does not converge, even without trades"),
        (pair(None), "g–a has no cable type or impedance"),
        (pair(Circuit("NAYY 4x50")), "g–a has a cable type but no length"),
        (pair(Circuit("rope", 1)), "not in the catalogue"),
        (pair(Circuit(x=1, transformer=True)), "no nominal voltage (kV) is given for a"),
        (pair(electrical=Terminal(20)), "g–a joins two voltage levels"),
        (replace(pair(), units=Units("apples")), "“apples” is not a known unit"),
    ],
)
def test_the_verdict_names_the_place(scenario, words):
    assert words in verdict(scenario, checked(scenario, [0, scenario.prosumers[1].offer[0].max]))


def test_typical_cables_keep_what_was_typed():
    prosumers = (replace(GRID, position=(0, 0)), buyer("a", position=(320, 0)), *map(buyer, "bcd"))
    links = (link("ga", None), link("ab", None, 5), link("ac", None, 600), link("ad"))
    assert [
        (k.capacity, k.electrical)
        for k in with_typical_cables(Scenario(prosumers=prosumers, links=links)).links
    ] == [
        (187.1, Circuit("NAYY 4x150", 0.06)),
        (5, Circuit("NAYY 4x50", 0.03)),
        (600, Circuit("NAYY 4x240", 0.03, parallel=3)),
        (None, WIRE),
    ]


@pytest.mark.parametrize("ends", ["ga", "ag"])
def test_a_standard_transformer_faces_the_grid_connection(ends):
    prosumers = (replace(GRID, electrical=None), buyer("a"))
    scenario = Scenario(slot_hours=0.25, prosumers=prosumers, links=(link(ends, None),))
    scenario = with_standard_type(scenario, scenario.link_keys, "400 kVA")
    assert (voltage_levels(scenario), scenario.links[0].capacity) == ([20, 0.4], 100)
    assert checked(scenario, [0, 100]).losses == pytest.approx((0.01425 * 400 + 1.35) / 4, rel=0.04)


def test_a_band_must_run_upwards():
    with pytest.raises(ceap_gui.ScenarioError, match="voltage_band"):
        ceap_gui.flow(replace(pair(), rules=Rules(voltage_band=(1.1, 0.9))))


@pytest.mark.parametrize(
    ("scenario", "status"), [(pair(amount=200), 0), (pair(amount=1100), 1), (pair(None), 2)]
)
def test_the_command(scenario, status, tmp_path, capsys):
    ceap_gui.save(scenario, tmp_path / "a.json")
    assert main(["flow", str(tmp_path / "a.json"), "--json"]) == status
    answer = json.loads(capsys.readouterr().out)
    assert answer["converged"] == (status == 0)
    if status == 0:
        assert answer["prosumers"][1] == {"id": "a", "net": 200, "voltage": pytest.approx(by_hand(200))}
        assert [(each["kind"], each["prosumer"]) for each in answer["violations"]] == [("undervoltage", "a")]
