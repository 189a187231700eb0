"""The clock, and the offers that follow a household, on figures worked out by hand."""

from datetime import date

import pytest

from ceap_gui import Battery, Household, Link, Prosumer, Scenario, ScenarioError, at
from ceap_gui.model import following


def home(net_demand, sell_price=8, battery=None):
    household = Household(net_demand, 30, sell_price, battery=battery)
    return Scenario(
        start="2026-06-01 00:00",
        slot_hours=6,
        prosumers=(
            Prosumer("grid", grid_connection=True),
            Prosumer("home", household=household, follows=True),
        ),
        links=(Link("grid", "home", None),),
    )


def test_the_period_ends_on_the_day_of_its_last_slot():
    two_days = home((1.0,) * 8)
    assert two_days.clock.last_day == date(2026, 6, 2)
    with pytest.raises(ScenarioError):
        at(two_days, date(2026, 6, 3))


@pytest.mark.parametrize("demand, need", [(10.0, 10 - 3 * 0.8), (-10.0, -10 + 2 / 0.8)])
def test_a_battery_loses_energy_both_ways_and_keeps_its_reserve(demand, need):
    scenario = home((demand, 0.0, 0.0, 0.0), battery=Battery(6, 4, reserve=1, efficiency=0.8))
    scenario = at(scenario, "2026-06-01 00:00")
    assert following.moment_of(scenario, scenario.prosumer("home").household).need == pytest.approx(need)


@pytest.mark.parametrize("sell_price, value", [(8, -40), (-8, 0)])
def test_a_surplus_is_worth_its_feed_in_but_never_less_than_curtailing(sell_price, value):
    (row,) = following.with_offers(home((-5.0,) * 4, sell_price)).prosumer("home").offer
    assert (row.min, row.max, row.slope, row.intercept) == (-5, 0, 0, value)
