import math

import pytest

import ceap_gui
from ceap_gui import Household, Link, Prosumer, Row, Scenario, ScenarioError, Units, convert, load, replace
from ceap_gui.files.resources import EXAMPLES
from ceap_gui.model import edits, following, series
from ceap_gui.model.market_inputs import Meter
from ceap_gui.model.pasting import fitted
from ceap_gui.model.profiles import Profiles
from ceap_gui.model.selection import Selection
from ceap_gui.model.units import parse_rating


def dated(values, start="2026-01-01 00:00", **keys):
    household = Household((), {"p": 1.0}, 8.0, demand={"p": 2.0})
    home = Prosumer("a", household=household, follows=True)
    return Scenario(start=start, prosumers=(home,), profiles=Profiles.of({"p": values}), **keys)


def demand(scenario, id="a"):
    found = series.net_demand(scenario, scenario.prosumer(id).household, range(scenario.clock.slots))
    return [None if math.isnan(each) else each for each in found]


@pytest.mark.parametrize(
    ("change", "factor"),
    [
        ({"money": "EUR"}, 0.01),
        ({"energy": "MWh"}, 1),
        ({"slot_hours": 0.25}, 0.25),
        ({"money": "$", "money_rate": 1.1}, 0.011),
    ],
)
def test_the_market_is_the_same(change, factor):
    before = load(EXAMPLES / "four-prosumers.json")
    assert ceap_gui.solve(convert(before, **change)).welfare == pytest.approx(
        ceap_gui.solve(before).welfare * factor
    )


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_there_and_back_keeps_the_digits_and_the_derived_offers(path):
    before = convert(load(path))
    there = convert(before, energy="Wh", money="k€") if before.units == Units() else before
    origins = [[following.origin_of(each, p) for p in each.prosumers] for each in (before, there)]
    assert origins[0] == origins[1]
    back = convert(there, energy=before.units.energy, money=before.units.money)
    assert back.links == before.links
    for old, new in zip(before.prosumers, back.prosumers, strict=True):
        assert [row.slope for row in new.offer] == pytest.approx([row.slope for row in old.offer], rel=1e-12)


def test_digits_are_clean():
    scenario = Scenario(prosumers=(Prosumer("a", offer=(Row(0, 1.1, 17.07, 596),)),))
    assert convert(scenario, money="€").prosumers[0].offer == (Row(0, 1.1, 0.1707, 5.96),)
    assert convert(convert(scenario, slot_hours=1 / 3), slot_hours=1) == scenario
    assert convert(dated([17.07, None]), money="€").profiles["p"].plain() == [0.1707, None]


def test_another_currency_needs_a_rate():
    with pytest.raises(ScenarioError, match="money_rate: the USD in 1 EUR"):
        convert(Scenario(), money="USD")


def test_a_profile_that_is_both_amount_and_price_is_resampled_as_each():
    after = convert(dated([1, 3, None, 5, 7], now=3), slot_hours=2)
    assert demand(after) == [8, None, 14]
    assert series.tariff(after, after.prosumers[0].household, range(1))[0] == [2]
    assert after.now == 1
    assert demand(convert(dated([3, 6, None]), slot_hours=0.75)) == [4.5, 7.5, None, None]


def test_constant_scenarios_are_no_series():
    household = Household((4.0, 8.0), 30.0, 8.0, demand_scenarios=(4.0, 8.0))
    after = convert(Scenario(prosumers=(Prosumer("a", household=household),)), slot_hours=0.5)
    assert after.prosumers[0].household == Household((2, 2, 4, 4), 30, 8, demand_scenarios=(2, 4))


def test_a_meter_is_resampled_where_its_next_slot_still_begins_one():
    meter = Meter(start="2026-01-01 00:00", net_demand=(2.0, 4.0, 6.0), history=1, spot_price=(9.0,))
    scenario = Scenario(prosumers=(Prosumer("a", meter=meter),))
    half = convert(scenario, slot_hours=0.5).prosumers[0].meter
    assert (half.net_demand, half.history, half.spot_price) == ((1, 1, 2, 2, 3, 3), 2, (9, 9))
    assert convert(scenario, slot_hours=2).prosumers[0].meter == replace(meter, slot_hours=1)


@pytest.mark.parametrize("text", ["40", "40 kW", "0.04 MW", "0,04MW", "10 kWh", "40000 w", "0.01 MWh"])
def test_a_rating_as_people_type_it(text):
    assert parse_rating(Scenario(slot_hours=0.25), text, ",") == 10


def test_a_pasted_home_keeps_its_power_its_prices_and_its_dates():
    source = dated([1, 3], start="2025-12-31 23:00")
    target = dated([0.005] * 4, slot_hours=0.5, units=Units("MWh", "EUR"))
    pasted, chosen = edits.paste(*fitted(target, edits.extract(source, Selection.of(["a"]))), 0, 0)
    (id,) = chosen.prosumers
    assert pasted.start == "2025-12-31 23:00"
    assert demand(pasted) == [None, None, 0.01, 0.01, 0.01, 0.01]
    assert demand(pasted, id) == [0.001, 0.001, 0.003, 0.003, None, None]
    assert series.tariff(pasted, pasted.prosumer(id).household, range(1)) == ([10], [80])


def test_a_table_of_ratings_in_kilowatts(tmp_path):
    base = replace(dated([1, 2], slot_hours=0.25), prosumers=(*dated([1]).prosumers, Prosumer("b")))
    (tmp_path / "links.csv").write_text("From,To,Rating (kW)\na,b,40\n")
    ceap_gui.save(base, tmp_path / "base.json")
    after = ceap_gui.import_files(tmp_path / "base.json", tmp_path / "links.csv").scenario
    assert (after.links, after.profiles) == ((Link("a", "b", 10),), base.profiles)
