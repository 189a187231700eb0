import pytest

from ceap_gui import Battery, Household, Prosumer, Scenario, replace
from ceap_gui.model import household_edits, variants
from ceap_gui.model.scenario import Variant

HOME = Household(buy_price=30, sell_price=8, demand=(1, 2), generation=(3, 0))
NET = {"net_demand": (5, -5), "demand": None, "generation": None}


@pytest.mark.parametrize(
    "in_variant, in_base, reaches",
    [
        ({"battery": Battery(5, 0)}, {"buy_price": 40}, True),
        ({"battery": Battery(5, 0)}, NET, True),
        ({"generation": (6, 0)}, {"demand": (2, 2)}, True),
        ({"battery": Battery(5, 0)}, {"battery": Battery(9, 0)}, False),
        ({"buy_price": 10}, {"buy_margin": 4}, False),
        ({"generation": (6, 0)}, NET, False),
        (NET, {"generation": (6, 0)}, False),
    ],
)
def test_an_edit_of_the_base_reaches_the_parts_that_a_variant_left_alone(in_variant, in_base, reaches):
    file = Scenario(prosumers=(Prosumer("oak", household=HOME),), variants=(Variant("Other"),))
    expected = replace(HOME, **in_variant)
    file = household_edits.with_households(file, 1, {"oak": expected})
    file = household_edits.with_households(file, 0, {"oak": replace(HOME, **in_base)})
    if reaches:
        expected = replace(expected, **in_base)
    assert variants.resolve(file, 1).prosumer("oak").household == expected
