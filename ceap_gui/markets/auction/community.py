"""The households as arrays of household by slot, in units that make amounts and prices about 1."""

import math
from typing import Any, NamedTuple

import numpy as np

from ceap_gui.model.base import ScenarioError
from ceap_gui.model.days import households_today
from ceap_gui.model.households import NO_BATTERY, limits
from ceap_gui.model.scenario import Scenario

Array = Any
MAX_HOUSEHOLD_SLOTS = 200_000


class Plan(NamedTuple):
    """Battery and market by household and slot; flows by link and slot."""

    battery: Array
    market: Array
    flows: Array


def _typical(values: Array) -> float:
    sizes = np.abs(values[np.abs(values) > 1e-100])
    return float(2.0 ** round(math.log2(np.median(sizes)))) if len(sizes) else 1.0


class Community:
    def __init__(self, scenario: Scenario, ignore_links: bool) -> None:
        self.households = households_today(scenario)
        households = list(self.households.values())
        batteries = [household.battery or NO_BATTERY for household in households]
        self.slots = slots = len(households[0].net_demand)
        if (len(scenario.prosumers) + len(scenario.links)) * slots > 2 * MAX_HOUSEHOLD_SLOTS:
            raise ScenarioError(f"The auction takes about {MAX_HOUSEHOLD_SLOTS:,} prosumers × slots at most.")
        self.nodes = np.array(list(self.households))
        self.node_count = len(scenario.prosumers)
        demand, buy, sell, fee = (
            np.array([getattr(household, name) for household in households], float)
            for name in ("net_demand", "buy_price", "sell_price", "import_fee")
        )
        self.energy, self.price = _typical(demand), _typical(np.stack([buy, sell]))
        self.demand, self.buy, self.sell, self.fee = (
            demand / self.energy,
            buy / self.price,
            sell / self.price,
            fee / self.price,
        )

        def of_batteries(values: list[float | None]) -> Array:
            return np.array(values, float)[:, None] / self.energy

        self.capacity, self.reserve, self.initial, self.final = (
            of_batteries([getattr(battery, name) for battery in batteries])
            for name in ("capacity", "reserve", "initial", "final")
        )
        self.charge_limit, self.discharge_limit = (
            of_batteries([limits(battery, scenario.slot_hours)[side] for battery in batteries])
            for side in (0, 1)
        )
        self.efficiency = np.array([battery.efficiency for battery in batteries])[:, None]
        self.ignore_links = ignore_links
        self.ends = np.array([] if ignore_links else scenario.link_ends, int).reshape(-1, 2)
        self.link_limits = (
            np.array([] if ignore_links else [link.limit for link in scenario.links], float)[:, None]
            / self.energy
        )

    @property
    def has_one_tariff(self) -> bool:
        return all((prices == prices[0]).all() for prices in (self.buy, self.sell, self.fee))

    @property
    def is_convex(self) -> bool:
        """Whether importing and exporting at once would never pay."""
        return bool((self.buy >= self.sell).all() and (self.fee >= 0).all())

    def retail(self, plan: Plan) -> Array:
        return self.demand + plan.battery - plan.market

    def at_tariff(self, amounts: Array) -> Array:
        """What the retailer would charge each household for these amounts."""
        return np.where(amounts > 0, amounts * self.buy, amounts * self.sell).sum(axis=1)

    def bills(self, plan: Plan) -> Array:
        fees = (self.fee * np.maximum(self.demand + plan.battery, 0)).sum(axis=1)
        return self.at_tariff(self.retail(plan)) + fees
