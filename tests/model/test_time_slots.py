import pytest

from ceap_gui import Household, Prosumer, Scenario, load, variant
from ceap_gui.files.resources import EXAMPLES
from ceap_gui.model.time_slots import with_slot_hours


@pytest.mark.parametrize("name", ["With batteries", "No batteries"])
def test_a_day_stays_a_day_in_every_variant(name):
    hourly = load(EXAMPLES / "battery-street.json")
    before, after = (
        variant(each, name).prosumer("oak").household for each in (hourly, with_slot_hours(hourly, 0.5))
    )
    assert after.net_demand[24:26] == (before.net_demand[12] / 2,) * 2 and len(after.net_demand) == 48
    assert variant(with_slot_hours(with_slot_hours(hourly, 0.5), 1), name) == variant(hourly, name)


def test_a_profile_that_is_no_day_keeps_its_power_too():
    pasted = Scenario(prosumers=(Prosumer("a", household=Household((1.0,) * 48, 30, 8)),))
    assert with_slot_hours(pasted, 0.5).prosumers[0].household.net_demand == (0.5,) * 96
