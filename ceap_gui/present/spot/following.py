"""An offer that is not typed, in plain words."""

from ceap_gui.model import following
from ceap_gui.model.numbers import rounded
from ceap_gui.model.scenario import Prosumer, Scenario
from ceap_gui.present import offer_wording


def describe(scenario: Scenario, prosumer: Prosumer) -> str:
    origin, units = following.origin_of(scenario, prosumer), scenario.units
    if origin == "typed":
        return offer_wording.describe(prosumer.offer, units)
    when = scenario.clock.moment_name(scenario.clock.now)
    if origin == "forecast":
        return f"Derived from a forecast for {when}. {offer_wording.describe(prosumer.offer, units)}"
    if origin == "grid" and not prosumer.offer:
        return f"No household has a tariff for {when}, so it offers nothing."
    if origin == "grid":
        supplies, takes = (units.of_price(row.slope) for row in prosumer.offer)
        return f"Supplies at {supplies} and takes feed-in at {takes}: the households' average tariffs."
    moment = prosumer.household and following.moment_of(scenario, prosumer.household)
    if not moment:
        return f"Its household has no reading or no price for {when}, so it offers nothing."
    amount, battery = units.of_energy(abs(moment.net_demand)), rounded(abs(moment.battery))
    text = f"At {when} it has {amount} over" if moment.net_demand < 0 else f"At {when} it needs {amount}"
    if moment.battery:
        text += f"; its battery {'stores' if moment.battery > 0 else 'covers'} {battery}"
    return f"{text}. {_trade(scenario, moment)}"


def _trade(scenario: Scenario, moment: following.Moment) -> str:
    units = scenario.units
    if moment.need == 0:
        return "That leaves nothing to trade."
    amount = units.of_energy(abs(moment.need))
    price = units.of_price(moment.buy_price if moment.need > 0 else moment.sell_price)
    if any(prosumer.is_grid_connection for prosumer in scenario.prosumers):
        if moment.need > 0:
            return f"It seeks to buy {amount} wherever that is cheapest; its tariff is {price}."
        return f"It seeks to sell {amount} wherever that pays best; its tariff is {price}."
    if moment.need > 0:
        return f"It buys up to {amount} locally if that beats its tariff of {price}."
    return f"It sells up to {amount} locally if that beats its tariff of {price}."


def has_shortage_price(scenario: Scenario, prosumer: Prosumer) -> bool:
    """Whether its offer holds a price that nobody set, which only says that it will not go without."""
    if following.origin_of(scenario, prosumer) != "household" or not prosumer.offer:
        return False
    return prosumer.offer[-1].max > 0 and any(other.is_grid_connection for other in scenario.prosumers)
