"""The verdict tells a full link from an overload, and says where the real supply is not the traded one."""

import pytest

import ceap_gui as ceap
from ceap_gui.cli.main import main
from ceap_gui.model.electrical import Circuit, Terminal
from ceap_gui.present.overlay import Overlay
from ceap_gui.present.physics import reading
from ceap_gui.present.physics.colouring import coloured


def feed(id, price=10):
    offer = (ceap.Row(-100, 0, price),)
    return ceap.Prosumer(id, offer=offer, grid_connection=True, electrical=Terminal(kv=0.4))


def cable(source, ohms, capacity):
    return ceap.Link(source, "shop", capacity, electrical=Circuit(r=ohms, x=0.0))


SHOP = ceap.Prosumer("shop", offer=(ceap.Row(0, 50, 30),))


@pytest.mark.parametrize(
    ("ohms", "state", "sentence", "label"),
    [
        (0.01, "at-limit", "The grid is at its limit: grid–shop is loaded to 100.1 %", ", at limit"),
        (0.5, "fails", "The grid does not hold: grid–shop is loaded to 107 %", ", over"),
    ],
)
def test_a_full_link_is_told_from_an_overload(ohms, state, sentence, label):
    scenario = ceap.Scenario(prosumers=(feed("grid"), SHOP), links=(cable("grid", ohms, 20),))
    check = ceap.flow(scenario)
    found = reading.of_slot(scenario, check)
    assert not check.holds and found.state == state and found.sentence.startswith(sentence)
    (mark,) = coloured(Overlay(), scenario, found, "loading").links.values()
    assert mark.label.endswith(label) and mark.full == (state == "fails")


def test_a_voltage_out_of_band_is_never_just_at_the_limit():
    rules = ceap.Rules(voltage_band=(0.9995, 1.1))
    scenario = ceap.Scenario(prosumers=(feed("grid"), SHOP), links=(cable("grid", 0.01, 20),), rules=rules)
    assert reading.of_slot(scenario, ceap.flow(scenario)).state == "fails"


@pytest.mark.parametrize(
    ("ohms", "state", "phrase"),
    [
        (0.01, "at-limit", "a link at its limit for 12 h"),
        (0.5, "fails", "a current over its rating for 12 h"),
    ],
)
def test_a_period_tells_them_apart_too(ohms, state, phrase):
    shop = ceap.Prosumer("shop", household=ceap.Household(net_demand=(12, 240), buy_price=30, sell_price=8))
    scenario = ceap.Scenario(prosumers=(feed("grid"), shop), links=(cable("grid", ohms, 240),), slot_hours=12)
    found = reading.of_period(scenario, ceap.auction(scenario).grid["auction"], "on this day")
    assert found.state == state and phrase in found.sentence


def fed_twice(ohms, capacity):
    links = (cable("east", ohms, capacity), cable("west", 0.01, 100))
    return ceap.Scenario(prosumers=(feed("east"), feed("west", 12), SHOP), links=links)


def test_joined_grid_connections_are_said_to_supply_other_amounts_than_they_sell():
    assert "not as traded: west supplies 45.58 kWh, but sells 10 kWh" in ceap.flow(fed_twice(0.1, 40)).message
    assert "as traded" not in ceap.flow(fed_twice(0.01, 25)).message


def test_the_best_switches_say_that_grid_connections_stay_joined(tmp_path, capsys):
    ceap.save(fed_twice(0.1, 40), tmp_path / "grid.json")
    main(["switches", str(tmp_path / "grid.json")])
    assert "east and west stay joined" in capsys.readouterr().out


def test_the_best_switches_claim_no_ac_check_without_a_grid_connection(tmp_path, capsys):
    plant = ceap.replace(feed("plant"), grid_connection=False)
    ceap.save(ceap.Scenario(prosumers=(plant, SHOP), links=(cable("plant", 0.1, 90),)), tmp_path / "a.json")
    main(["switches", str(tmp_path / "a.json"), "--physics", "ac"])
    assert "pass the DC check" in capsys.readouterr().out


def test_a_set_point_outside_the_band_is_named_as_the_cause(tmp_path, capsys):
    grid = ceap.replace(feed("grid"), electrical=Terminal(kv=0.4, set_point=1.12))
    ceap.save(ceap.Scenario(prosumers=(grid, SHOP), links=(cable("grid", 0.1, 90),)), tmp_path / "a.json")
    main(["solve", str(tmp_path / "a.json"), "--physics", "ac"])
    assert "at grid is held at 1.12 per unit" in " ".join(capsys.readouterr().out.split())
