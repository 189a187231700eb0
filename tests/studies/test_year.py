import random
from datetime import date

import numpy as np
import pytest

import ceap_gui as ceap
from ceap_gui import Battery, Household, Link, Prosumer, Rules, Scenario, ScenarioError, replace
from ceap_gui.markets.monitor import Monitor
from ceap_gui.model.clock import Clock
from ceap_gui.model.validation import validated
from ceap_gui.studies.year.hours import Hours
from ceap_gui.studies.year.result import OUTCOMES
from ceap_gui.studies.year.study import study
from tests.support import data_file


def street(homes, links, start="2026-06-01 00:00", hours=6, **keys):
    prosumers = [
        Prosumer(id, household=home) if home else Prosumer(id, grid_connection=True)
        for id, home in homes.items()
    ]
    return validated(
        Scenario(
            prosumers=prosumers, links=[Link(*each) for each in links], start=start, slot_hours=hours, **keys
        )
    )


def pair(capacity=None, battery=None, **keys):
    homes = {
        "grid": None,
        "roof": Household([1, -6, -2, 1] * 3, 30, 8, battery=battery),
        "flat": Household([1, 2, 2, 3] * 3, 30, 8),
    }
    return street(homes, [("grid", "flat", capacity), ("flat", "roof", None)], **keys)


def bills(result, outcome):
    return [member.bills[outcome] for member in result.prosumers]


def made_up(seed, days=2):
    rng = random.Random(seed)
    mixed, fee = rng.random() < 0.5, rng.choice([0, 0, 2])
    tariffs = [(30, 8), ([20, 35, 25, 40] * days, 6), (24, [-3, 5, 9, 2] * days)][: 3 if mixed else 1]
    homes = {"grid": None} if rng.random() < 0.7 else {}
    for index in range(rng.randint(2, 5)):
        battery = Battery(rng.randint(2, 9), 1, power=rng.choice([0.5, 1]), efficiency=rng.choice([1, 0.9]))
        net = [rng.randint(-60, 30) / 10 for _ in range(4 * days)]
        homes[f"h{index}"] = Household(net, *rng.choice(tariffs), fee, battery=rng.choice([battery, None]))
    ids = list(homes)
    links = [
        (rng.choice(ids[:place]), id, rng.choice([None, 4, 7, 15])) for place, id in enumerate(ids) if place
    ]
    return street(homes, links + [(ids[0], ids[-1], 3)] * (rng.random() < 0.3))


def test_sharing_splits_the_spread_and_the_totals_add_up():
    result = study(pair())
    assert (result.days, result.first_day, result.last_day) == (3, "2026-06-01", "2026-06-03")
    assert bills(result, "alone") == [0, 3 * (60 - 64), 3 * 240]
    assert bills(result, "shared") == [0, 3 * (60 - 64 - 44), 3 * (240 - 44)]
    shared = result.outcomes["shared"]
    assert (shared.bill, shared.imported, shared.exported, shared.traded) == (3 * 148, 18, 12, 12)
    assert (shared.self_sufficiency, shared.solar_used, shared.peak_draw) == (0.4, 0.5, pytest.approx(4 / 6))
    assert result.hourly_draw["shared"][2] == pytest.approx(
        [kwh / 6 for kwh in (2, -4, 0, 4) for _ in range(6)]
    )


@pytest.mark.parametrize("slot_hours", [0.25, 1 / 3, 2 / 3, 0.75, 1, 1.5, 24])
def test_a_steady_draw_is_the_same_in_every_hour_whatever_the_slots(slot_hours):
    slots = round(24 / slot_hours)
    clock = Clock(slot_hours, 2 * slots, None, None, 0)
    hours = Hours.of(clock, [range(slots), range(slots, 2 * slots)])
    assert hours.summed(np.full(2 * slots, 3 * slot_hours)) == pytest.approx(np.full((2, 24), 3))


def test_a_thin_cable_cuts_exports_and_reports_an_overload():
    result = study(pair(capacity=3))
    for outcome in OUTCOMES:
        assert (result.outcomes[outcome].curtailed, result.outcomes[outcome].overloaded_hours) == (3, 18)
        assert result.links[0].full_hours[outcome] == 36


def test_a_battery_carries_its_charge_over_midnight():
    result = study(pair(battery=Battery(20, 0)))
    assert result.outcomes["alone"].imported == 1 + 3 * 8
    assert (result.outcomes["auction"].imported, result.outcomes["auction"].exported) == (2 + 2 * 2, 0)


def test_the_communitys_price_and_fee():
    result = study(pair(rules=Rules(community_price=10, network_fee=5)))
    assert [member.savings["shared"] for member in result.prosumers] == [0, 12 * 2, 12 * 15]
    assert study(pair(rules=Rules(community_price=29, network_fee=5))).outcomes["shared"].traded == 0
    assert study(pair(rules=Rules(network_fee=23))).outcomes["auction"].traded == 0


def test_local_prices_reward_the_battery_and_not_whoever_trades_a_crumb():
    homes = {
        "grid": None,
        "roof": Household([0, -20, 0, 0] * 3, 30, 8),
        "store": Household([0] * 12, 30, 8, battery=Battery(10, 0)),
        "flat": Household([0, 0, 0, 15] * 3, 30, 8),
        "shed": Household([0, 0.01, 0, 0] * 3, 30, 8),
    }
    scenario = street(homes, [("grid", id, None) for id in list(homes)[1:]])
    savings = [member.savings["auction"] for member in study(scenario).prosumers]
    assert savings == pytest.approx([0, 0, 660, 0, 0.66], abs=0.01)
    equal = study(replace(scenario, rules=Rules(settlement="equal")))
    assert [member.savings["auction"] for member in equal.prosumers][1:] == pytest.approx([660.66 / 4] * 4)


@pytest.mark.parametrize("seed", range(30))
def test_two_days_agree_with_the_day_ahead_auction_over_both(seed):
    scenario = made_up(seed)
    result, both_days = study(scenario), ceap.auction(replace(scenario, start=""))
    if not (result.outcomes["auction"].overloaded_hours or result.outcomes["shared"].overloaded_hours):
        assert -both_days.total_utility - 1e-3 <= result.outcomes["auction"].bill
        assert result.outcomes["auction"].bill <= -both_days.total_utility + result.gap + 0.01
    assert result.outcomes["auction"].overloaded_hours == 0 or both_days.overloaded_hours


@pytest.mark.parametrize("seed", range(15))
def test_nobody_ends_below_alone_and_the_payments_sum_to_nothing(seed):
    scenario = replace(
        made_up(seed, days=32), rules=Rules(settlement=["local-prices", "equal", "energy"][seed % 3])
    )
    result = study(scenario)
    for outcome in OUTCOMES:
        monthly = np.sum([member.monthly_bills[outcome] for member in result.prosumers], axis=0)
        assert monthly == pytest.approx([month.outcomes[outcome].bill for month in result.months], abs=1e-4)
        losses = sum(min(member.savings[outcome], 0) for member in result.prosumers)
        assert losses == pytest.approx(-result.relief_cost if outcome == "auction" else 0, abs=0.01)
    assert not result.relief_cost or result.outcomes["shared"].overloaded_hours


def test_the_period_is_whole_days_that_everyone_has_and_a_gap_is_named():
    def scenario(readings):
        homes = {"a": Household({"a": 1}, 30, 8), "b": Household([1] * 16, 30, 8)}
        return street(homes, [("a", "b", 5)], profiles={"a": readings})

    result = study(scenario([None] * 3 + [1] * 11))
    assert (result.first_day, result.last_day, result.demand) == ("2026-06-02", "2026-06-03", 16)
    assert study(scenario([1] * 16), date(2026, 6, 4)).days == 1
    with pytest.raises(ScenarioError, match="Household a: it has no reading for 2026-06-02 06:00"):
        study(scenario([1] * 5 + [None] + [1] * 10))
    with pytest.raises(ScenarioError, match="2026-07-01 is outside the period"):
        study(scenario([1] * 16), date(2026, 7, 1))


def test_clock_changes_keep_every_hour_and_months_fill_in():
    heard = []
    monitor = Monitor()
    monitor.progress = heard.append
    homes = {"a": Household([1] * (24 * 9 + 1), [10] * 12 + [20] * 12, 8, battery=Battery(1, 0))}
    result = study(street(homes, [], "2026-10-24 00:00", 1, time_zone="Europe/Berlin"), monitor=monitor)
    assert (result.days, result.outcomes["alone"].bill) == (9, 9 * 350 + 10)
    assert [progress.so_far and progress.so_far.days for progress in heard] == [None, 8]


def test_the_village_without_its_batteries():
    village = ceap.load(data_file("data/grids/village-year.json"))
    prosumers = [
        replace(p, household=p.household and replace(p.household, battery=None)) for p in village.prosumers
    ]
    result = study(replace(village, prosumers=tuple(prosumers)))
    alone, shared = result.outcomes["alone"], result.outcomes["shared"]
    assert (result.days, round(result.demand), round(result.generation)) == (366, 233_931, 302_344)
    assert (round(alone.bill), round(shared.bill), round(alone.curtailed, 2)) == (
        3_492_799,
        2_669_093,
        8732.64,
    )
    assert max(link.full_hours["alone"] for link in result.links) == 319


def test_margins_are_added_to_buying_and_taken_off_selling():
    home = Household([2, -5, 0, 0], 20, 20, buy_margin=10, sell_margin=12)
    result = study(street({"grid": None, "home": home}, [("grid", "home", None)]))
    assert bills(result, "alone") == [0, 2 * 30 - 5 * 8]
