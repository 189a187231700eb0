"""The check of a day and of a year, against the closed form for one resistive line."""

import json
import math

import pytest

import ceap_gui as ceap
from ceap_gui.api.base import ready
from ceap_gui.cli.main import main
from ceap_gui.model.electrical import Circuit, Terminal
from ceap_gui.physics import period
from ceap_gui.studies.year.study import study

OHMS, VOLTS = 0.5, 400


def street(demand, circuit=None, capacity=None):
    home = ceap.Household(net_demand=demand, buy_price=30, sell_price=8)
    prosumers = (
        ceap.Prosumer("z-grid", grid_connection=True, electrical=Terminal(kv=0.4)),
        ceap.Prosumer("home", household=home),
    )
    link = ceap.Link("z-grid", "home", capacity, electrical=circuit or Circuit(r=OHMS, x=0.0))
    return ceap.Scenario(prosumers=prosumers, links=(link,), slot_hours=6)


def voltage(kwh):
    return (1 + math.sqrt(1 - 4 * OHMS * kwh / 6 * 1000 / VOLTS**2)) / 2


def losses(demand):
    return sum(kwh / voltage(kwh) - kwh for kwh in demand)


def test_each_outcome_of_a_day_is_checked():
    demand = (30, 240, -60, 200)
    result = ceap.auction(street(demand, capacity=250))
    assert list(result.grid) == ["alone", "sequential", "auction"]
    for check in result.grid.values():
        assert (check.hours_out_of_band, check.hours_overloaded, check.hours_unsolved) == (12, 6, 0)
        assert check.losses == pytest.approx(losses(demand))
        assert (check.worst.slot, check.worst.prosumer) == (1, "home")
        assert check.lowest_voltages == pytest.approx([1, voltage(240)])
        assert check.highest_voltages == pytest.approx([1, voltage(-60)])


def test_a_slot_without_a_solution_is_the_worst_and_counts_apart():
    check = ceap.auction(street((30, 30, 600, 30))).grid["auction"]
    assert (check.holds, check.hours_unsolved, check.worst.kind, check.worst.slot) == (
        False,
        6,
        "unsolved",
        2,
    )
    assert check.losses == pytest.approx(losses([30] * 3))


def test_missing_data_is_no_verdict():
    assert ceap.auction(street((30, 30, 30, 30), Circuit("NAYY 4x50"))).grid == {}


def test_a_year_joins_its_months_and_batches(monkeypatch):
    monkeypatch.setattr(period, "_CELLS_IN_A_BATCH", 14)
    demand = [30.0] * 16
    demand[13] = 240.0
    result = study(ready(ceap.replace(street(tuple(demand)), start="2026-01-30T00:00")))
    assert len(result.months) == 2 and len(result.grid) == 3
    for check in result.grid.values():
        assert (check.hours_out_of_band, check.worst.slot) == (6, 13)
        assert check.losses == pytest.approx(losses(demand))


@pytest.mark.parametrize("command", ["auction", "year"])
def test_the_commands_report_it(command, tmp_path, capsys):
    ceap.save(street((30, 240, -60, 30)), path := tmp_path / "street.json")
    assert main([command, str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["grid"]["alone"]["hours_out_of_band"] == 6
    assert main([command, str(path)]) == 0
    assert "voltage out of band for 6 h" in capsys.readouterr().out


def test_a_voltage_above_the_band_counts_too():
    assert voltage(-300) > 1.1
    check = ceap.auction(street((30, -300, -60, 30))).grid["alone"]
    assert (check.hours_out_of_band, check.worst.slot) == (6, 1)


@pytest.mark.parametrize("slot_hours", [0.25, 6])
def test_a_cables_loading_does_not_depend_on_the_slots_length(slot_hours):
    """100 kW on a cable of 270 A, too short for the voltage to drop."""
    scenario = street((100 * slot_hours,) * 4, Circuit("NAYY 4x150", length=0.001))
    worst = ceap.auction(ceap.replace(scenario, slot_hours=slot_hours)).grid["alone"].worst
    assert (worst.kind, worst.value) == ("loading", pytest.approx(100e3 / (3**0.5 * VOLTS * 270), rel=1e-3))
