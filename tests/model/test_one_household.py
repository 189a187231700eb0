import json
import math
import pickle
from datetime import date, datetime

import numpy as np
import pytest

import ceap_gui as ceap
from ceap_gui import ScenarioError, replace
from ceap_gui.files import scenario_json
from ceap_gui.files.scenario_json import dumps, loads
from ceap_gui.model import following, released, series, timeline
from ceap_gui.model.validation import validated
from tests.support import ROOT

METERED = ROOT / "tests" / "cases" / "three-meters.json"


def document(**changes):
    home = {"demand": {"home": 2}, "buy_price": 30, "sell_price": 8}
    roof = {"demand": {"home": 1}, "generation": {"sun": 4}, "buy_price": 28, "sell_price": 6}
    return {
        "format": "ceap-scenario",
        "version": 2,
        "start": "2026-03-28 00:00",
        "prosumers": [{"id": "home", "household": home}, {"id": "roof", "household": roof}],
        "links": [{"from": "roof", "to": "home", "capacity": 10}],
        "profiles": {
            "home": [0.5] * 24 + [1] * 48,
            "sun": [float(9 <= hour % 24 < 16) for hour in range(72)],
        },
    } | changes


def street(**changes):
    return loads(json.dumps(document(**changes)))


def with_grid(capacity):
    plain = document()
    return street(
        prosumers=[*plain["prosumers"], {"id": "grid", "grid_connection": True}],
        links=[*plain["links"], {"from": "grid", "to": "home", "capacity": capacity}],
    )


def nets(scenario):
    return [trade.net for trade in ceap.solve(scenario).prosumers]


def test_every_market_shows_the_moment_that_is_picked():
    assert nets(street()) == [1, -1]
    assert nets(ceap.at(street(), "2026-03-29")) == [2, -2]
    assert nets(ceap.at(street(), "2026-03-29 20:00")) == [0, 0]
    assert ceap.solve(street()).welfare == 30 - 6
    days = [ceap.auction(street(), day=day) for day in (None, "2026-03-29", date(2026, 3, 30))]
    assert [sum(day.prosumers[0].market) for day in days] == pytest.approx([7, 14, 14])
    with pytest.raises(
        ScenarioError, match="2026-04-02 is outside the period, 2026-03-28 00:00 to 2026-03-31"
    ):
        ceap.auction(street(), day="2026-04-02")


def test_a_grid_connection_serves_what_is_left_as_far_as_its_cable_allows():
    assert nets(with_grid(10)) == [1, -3.5, 2.5]
    assert nets(with_grid(2)) == [1, -3, 2]
    assert nets(ceap.at(with_grid(10), "20:00")) == [1, 0.5, -1.5]


def test_a_battery_stores_the_surplus_and_covers_the_evening():
    plain = document()
    plain["prosumers"][1]["household"]["battery"] = {"capacity": 5, "initial": 0}
    scenario = loads(json.dumps(plain))
    shown = [ceap.at(scenario, time) for time in ("09:00", "10:00", "11:00", "20:00")]
    moments = [following.moment_of(each, each.prosumers[1].household) for each in shown]
    assert [moment.need for moment in moments] == [0, -2, -3.5, 0]


def test_an_absent_offer_is_a_junction_in_version_1_and_stays_one(tmp_path):
    homes = [
        {"id": id, "household": {"net_demand": [x], "buy_price": 30, "sell_price": 8}}
        for id, x in (("home", 1), ("roof", -1))
    ]
    plain = {
        key: value for key, value in document(prosumers=homes).items() if key not in ("start", "profiles")
    }
    assert nets(loads(json.dumps(plain))) == [1, -1]
    old = loads(json.dumps(plain | {"version": 1}))
    assert nets(old) == [0, 0] and json.loads(dumps(old))["version"] == 1
    dated = replace(old, start="2026-01-01 00:00")
    assert json.loads(dumps(dated))["version"] == 2 and loads(dumps(dated)) == dated


def test_an_offer_that_a_script_sets_is_typed_and_one_that_follows_is_not_saved(tmp_path):
    ceap.save(street(), tmp_path / "street.json")
    loaded = ceap.load(tmp_path / "street.json")
    assert loaded.prosumers[0].offer == (ceap.Row(0, 1, 30),)
    typed = replace(
        loaded, prosumers=[replace(loaded.prosumers[0], offer=[ceap.Row(0, 3, 9)]), loaded.prosumers[1]]
    )
    ceap.save(typed, tmp_path / "street.json")
    first, second = json.loads((tmp_path / "street.json").read_text())["prosumers"]
    assert len(first["offer"]) == 1 and "offer" not in second and nets(typed) == [3, -3]


def test_days_have_23_and_25_hours_in_a_time_zone_and_daily_lists_follow_the_wall():
    spring = street(time_zone="Europe/Madrid")
    assert [len(spring.clock.day(date(2026, 3, day))) for day in (28, 29, 30)] == [24, 23, 24]
    assert series.values(spring, tuple(map(float, range(24))), range(24, 49)) == [0, 1, *range(3, 24), 0, 1]
    autumn = street(time_zone="Europe/Madrid", start="2026-10-24 00:00")
    assert [autumn.clock.slot_name(slot)[:5] for slot in range(25, 29)] == [
        "01:00",
        "02:00",
        "02:00",
        "03:00",
    ]
    assert len(ceap.auction(autumn, day="2026-10-25").prosumers[0].market) == 25


def test_a_gap_is_named():
    scenario = street(profiles={"home": [1] * 30 + [None] * 42, "sun": [0] * 72})
    assert ceap.auction(scenario).status == "optimal"
    with pytest.raises(ScenarioError, match="Household home: it has no reading for 2026-03-29 06:00"):
        ceap.auction(scenario, day="2026-03-29")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"start": "28/03/2026"}, 'Key "start": .* is not a time like'),
        ({"time_zone": "madrid"}, "Did you mean Europe/Madrid"),
        ({"profiles": {"Home": [1], "sun": [1]}}, 'prosumers\\[0\\].household.* the profile "home".* "Home"'),
        ({"profiles": {"home": [1, "2"], "sun": [1]}}, 'Profile "home" has something other .* value 2'),
        ({"profiles": {"home": [1, True], "sun": [1]}}, 'Profile "home" has something other .* value 2'),
        ({"profiles": {"home": [1, 1e30], "sun": [1]}}, 'Profile "home" has 1e\\+30 as value 2'),
        ({"profiles": {"home": [], "sun": [1]}}, "at least one number"),
        ({"profiles": [1]}, 'Key "profiles"'),
        (
            {"links": [], "prosumers": [{"id": "a", "household": {"demand": {"home": "x"}}}]},
            "demand.* a factor",
        ),
        ({"links": [], "prosumers": [{"id": "a", "household": {"demand": 1}}]}, '"buy_price" is missing'),
    ],
)
def test_mistakes_are_named(changes, message):
    with pytest.raises(ScenarioError, match=message):
        street(**changes)


def test_profiles_are_read_only_shared_and_kept_exactly(tmp_path):
    numbers = np.random.default_rng(1).normal(size=80_000)
    numbers[5] = math.nan
    scenario = validated(replace(street(), profiles={"home": numbers, "sun": [1], 'a "[b]': [2]}))
    assert validated(scenario).profiles["home"] is scenario.profiles["home"]
    with pytest.raises(TypeError):
        scenario.prosumers[0].household.demand["home"] = 3
    assert pickle.loads(pickle.dumps(scenario)) == scenario and hash(scenario)
    data = scenario_json.to_bytes(scenario)
    assert scenario_json._apart_from_profiles(data) and scenario_json.from_bytes(data) == scenario
    with pytest.raises(ScenarioError, match='"sun" appears twice'):
        scenario_json.from_bytes(data.replace(b'"sun": [', b'"sun": [3], "sun": ['))


def test_a_series_from_before_the_start_moves_nothing_in_time():
    scenario = ceap.at(street(), "2026-03-29 10:00")
    longer, mix = timeline.with_dated(scenario, "early", [7, 8], datetime(2026, 3, 20))
    assert longer.start == "2026-03-20 00:00" and series.values(longer, mix, range(2)) == [7, 8]
    assert longer.clock.moment_name(longer.clock.now) == "2026-03-29 10:00" and nets(longer) == nets(scenario)


def test_rules_are_saved_and_arguments_replace_them():
    scenario = loads(
        dumps(replace(street(), rules=ceap.Rules("traded-value", solver="tree", payments="vcg")))
    )
    result = ceap.solve(scenario)
    assert (result.solver, result.rule, ceap.auction(scenario).objective) == ("tree", "vcg", "traded-value")
    assert ceap.auction(scenario, objective="welfare").objective == "welfare"


def test_a_device_can_take_its_price_and_power_from_its_household():
    pump = ceap.Flexibility(1, device=ceap.Device("heat-pump", 3, 2))
    homes = street().prosumers
    terms = ceap.Balancing(5, 60, "shortage", seconds=3600, from_households=True)
    scenario = replace(street(), prosumers=(replace(homes[0], flexibility=pump), homes[1]), balancing=terms)
    given = [
        ceap.balance(ceap.at(scenario, day)).prosumers[0].flexibility for day in ("2026-03-28", "2026-03-29")
    ]
    assert given == [1, 2]


def test_meters_become_households_with_the_same_results(tmp_path):
    old = ceap.load(METERED)
    ceap.save(released.unified(old), tmp_path / "new.json")
    new = ceap.load(tmp_path / "new.json")
    assert '"meter"' not in (tmp_path / "new.json").read_text()
    assert [(p.meter and replace(p.meter, mirrors=""), p.offer) for p in new.prosumers] == [
        (p.meter, p.offer) for p in old.prosumers
    ]
    assert ceap.derive(new, "oak") == ceap.derive(old, "oak") and nets(new) == nets(old)
    assert ceap.auction(old).alone_utility == ceap.auction(new).alone_utility != 0
    later = [
        [(p.offer, p.meter and p.meter.settled) for p in ceap.roll(each, 2).prosumers] for each in (old, new)
    ]
    assert later[0] == later[1]


def test_a_derived_offer_is_used_only_for_what_it_was_derived_from():
    scenario = released.unified(ceap.load(METERED))
    oak = scenario.prosumer("oak")
    dearer = replace(oak, household=replace(oak.household, buy_margin=9))
    assert following.origin_of(loads(dumps(scenario)), loads(dumps(scenario)).prosumer("oak")) == "forecast"
    assert following.origin_of(scenario, dearer) == "household"
    assert following.origin_of(replace(scenario, now=scenario.now + 1), oak) == "household"


def test_a_script_may_change_the_meter_or_the_household():
    scenario = released.for_scripts(released.unified(ceap.load(METERED)))
    oak = scenario.prosumer("oak")
    for changed in (
        replace(oak, meter=replace(oak.meter, import_fee=3)),
        replace(oak, household=replace(oak.household, import_fee=3)),
    ):
        prosumers = [changed if each is oak else each for each in scenario.prosumers]
        kept = validated(replace(scenario, prosumers=prosumers)).prosumer("oak")
        assert (kept.household.import_fee, kept.meter) == (3, None)


def homes_with_grid(*homes, own=None):
    prosumers = [ceap.Prosumer("g", household=own, grid_connection=True)]
    prosumers += [ceap.Prosumer(str(number), household=home) for number, home in enumerate(homes)]
    return ceap.Scenario(prosumers=prosumers, links=[ceap.Link("g", str(n), 50) for n in range(len(homes))])


def test_a_scenario_built_in_python_follows_as_its_file_would():
    home = ceap.Household(demand=[2, 2], buy_price=30, sell_price=8)
    assert nets(homes_with_grid(home)) == [-2, 2]
    with_own_demand = ceap.solve(homes_with_grid(home, own=home))
    assert ([trade.net for trade in with_own_demand.prosumers], with_own_demand.welfare) == ([-2, 2], 0)


def test_without_local_trade_nobody_saves_whatever_the_tariffs():
    homes = [
        ceap.Household(demand=[amount], buy_price=price, sell_price=1)
        for amount, price in ((3, 30), (1, 10), (0, 2))
    ]
    assert ceap.solve(homes_with_grid(*homes)).welfare == 0


def test_the_spot_market_names_a_missing_reading():
    with pytest.raises(ScenarioError, match="home: it has no reading or no price for 2026-03-28 12:00"):
        ceap.solve(street(profiles={"home": [1] * 12 + [None] * 12, "sun": [0] * 24}))


def test_a_slot_that_is_only_partly_covered_invents_no_energy():
    scenario = homes_with_grid(ceap.Household(demand=[1, 2, 3], buy_price=[30, 20, 10], sell_price=8))
    household = ceap.convert(scenario, slot_hours=2).prosumers[1].household
    assert (household.demand, household.buy_price) == ((3, 3), (25, 10))
