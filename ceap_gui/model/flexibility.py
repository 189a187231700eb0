"""What a prosumer's flexibility comes to, the paper's devices, and made-up portfolios of them."""

import math
from typing import Any

from msgspec.structs import replace

from ceap_gui.model import series
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.market_inputs import Balancing, Device, Flexibility
from ceap_gui.model.numbers import exact
from ceap_gui.model.scenario import Prosumer, Scenario

SIDES = {"surplus": "In surplus", "shortage": "In shortage"}
DEVICES = {"heat-pump": "Heat pump", "micro-chp": "Micro-CHP"}
USUAL_TERMS = Balancing(imbalance=0.1, price=60.0)
# The ratings are the paper's. The discomfort, and the power they run at, are made up.
PRESETS = {
    "Heat pump, 1.1 kW": Flexibility(800.0, device=Device("heat-pump", 1.1, 0.55)),
    "Micro-CHP, 1 kW from 8 kW of gas": Flexibility(4000.0, device=Device("micro-chp", 1.0, 0.5, 8.0)),
    "Micro-CHP, 0.8 kW from 4.7 kW of gas": Flexibility(4000.0, device=Device("micro-chp", 0.8, 0.4, 4.7)),
}
_LEAST_DISCOMFORT = 1e-12


def with_terms(scenario: Scenario, **changes: Any) -> Scenario:
    return replace(scenario, balancing=replace(scenario.balancing or USUAL_TERMS, **changes))


def as_it_runs(scenario: Scenario, prosumer: Prosumer, terms: Balancing) -> tuple[Flexibility, Balancing]:
    """With `from_households`: at its household's buying price now, and within its demand or generation."""
    offer, household, clock = prosumer.flexibility, prosumer.household, scenario.clock
    assert offer
    if not (terms.from_households and household and offer.device):
        return offer, terms
    now = range(clock.now, clock.now + 1)
    ((price,), _), (made,) = (
        series.tariff(scenario, household, now),
        series.generation(scenario, household, now),
    )
    used = series.net_demand(scenario, household, now)[0] + made
    if math.isnan(price + used):
        raise ScenarioError(f"its household has no reading or no price for {clock.moment_name(clock.now)}")
    most = max(used if offer.device.type == "heat-pump" else made, 0.0) / scenario.slot_hours
    device = replace(offer.device, power=min(offer.device.power, most))
    return replace(offer, device=device), replace(terms, electricity_price=price)


def coefficients(offer: Flexibility, terms: Balancing) -> tuple[float, float, float]:
    """The paper's a, b and m. Raises ScenarioError with a cause that follows a name."""
    device = offer.device
    if offer.discomfort < _LEAST_DISCOMFORT:
        raise ScenarioError(
            f"its discomfort is {exact(offer.discomfort)}, but must be above 0 (1e-12 or more)"
        )
    if device is None:
        if offer.unit_cost is None or offer.max is None:
            raise ScenarioError("its flexibility needs a unit cost and a maximum, or else a device")
        return offer.discomfort, offer.unit_cost, offer.max
    if offer.unit_cost is not None or offer.max is not None:
        raise ScenarioError("its flexibility has a device, which leaves no room for a unit cost or a maximum")
    if device.power > device.rating:
        raise ScenarioError(
            f"its device runs at {exact(device.power)}, above its rating of {exact(device.rating)}"
        )
    is_pump = device.type == "heat-pump"
    if not is_pump and not 0 < device.rating <= device.gas_input:
        raise ScenarioError("its micro-CHP needs a rating above 0, and a gas input of at least that rating")
    running_cost = terms.electricity_price if is_pump else terms.gas_price * device.gas_input / device.rating
    hours = terms.seconds / 3600
    if is_pump == (terms.aggregator == "surplus"):  # it helps by running harder
        return offer.discomfort, running_cost, (device.rating - device.power) * hours
    return offer.discomfort, -running_cost, device.power * hours
