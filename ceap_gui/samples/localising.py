"""Ready-made numbers are written in kWh and c€. This puts them into a scenario's own units."""

from fractions import Fraction
from typing import Any, TypeVar

from ceap_gui.model import units
from ceap_gui.model.fields import Dimension, with_quantities
from ceap_gui.model.kinds import Kind
from ceap_gui.model.rescaling import times
from ceap_gui.model.scenario import Scenario, Units
from ceap_gui.model.valuation import Offer

Item = TypeVar("Item")


def _factor(kind: str, target: Units) -> Fraction:
    """Another currency counts as the euro, since the numbers are made up anyway."""
    usual, own = getattr(Units(), kind), getattr(target, kind)
    try:
        return units.factor(kind, usual, own)
    except units.RateNeeded:
        return units.factor(kind, usual, own, rate=1.0)


def localised(item: Item, scenario: Scenario, per_hour: bool = False) -> Item:
    """With `per_hour`, its amounts are for slots of an hour, and are fitted to the scenario's too."""
    energy, money = _factor("energy", scenario.units), _factor("money", scenario.units)
    slot = Fraction(scenario.slot_hours).limit_denominator(3600) if per_hour else Fraction(1)

    def converted(value: Any, dimension: Dimension) -> Any:
        return times(value, energy**dimension.energy * money**dimension.money * (slot or 1) ** dimension.slot)

    return with_quantities(item, converted)


def default_offer(kind: Kind, scenario: Scenario) -> Offer:
    return localised(kind.offer(kind.defaults), scenario, per_hour=True)
