import pytest

from ceap_gui import Prosumer, Scenario, Units
from ceap_gui.model.kinds import KINDS
from ceap_gui.samples import homes
from ceap_gui.samples.localising import default_offer


@pytest.mark.parametrize(
    ("energy", "money", "amount", "price"),
    [("kWh", "EUR", 1, 0.01), ("MWh", "USD", 1e-3, 10), ("kWh", "p", 1, 1)],
)
def test_ready_prosumers_come_in_the_scenarios_units(energy, money, amount, price):
    scenario = Scenario(units=Units(energy, money), slot_hours=0.25)
    (row,) = default_offer(KINDS["household"], scenario)
    assert (row.max, row.slope) == pytest.approx((0.75 * amount, 35 * price))
    home, usual = (
        homes.equipped(each, Prosumer("a", kind="household"))
        for each in (scenario, Scenario(slot_hours=0.25))
    )
    assert home.household.buy_price == pytest.approx(30 * price)
    assert sum(home.household.demand) == pytest.approx(sum(usual.household.demand) * amount)
    assert homes.new_terms(scenario).price == pytest.approx(60 * price)
