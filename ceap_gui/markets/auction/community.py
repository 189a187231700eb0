"""The households as arrays of household by slot, in units that make amounts and prices about 1."""

import copy
import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ceap_gui.markets.auction.arrays import Floats, Indices, Mask
from ceap_gui.markets.auction.network import TransportNetwork
from ceap_gui.model.days import HouseholdDay
from ceap_gui.model.households import NO_BATTERY, limits

NEGLIGIBLE = 1e-7


class Plan(NamedTuple):
    """By household and slot. Positive is charged, bought locally, and not generated."""

    battery: Floats
    market: Floats
    curtailed: Floats

    def where(self, households: Mask, otherwise: "Plan") -> "Plan":
        """This plan for these households, and the other one for the rest."""
        return Plan(*(np.where(households[:, None], a, b) for a, b in zip(self, otherwise, strict=True)))


def _typical(values: Floats) -> float:
    sizes = np.abs(values[np.abs(values) > 1e-100])
    return float(2.0 ** round(math.log2(np.median(sizes)))) if len(sizes) else 1.0


class Community:
    """Times `energy`, an amount is in the caller's unit again; times `price`, so is a price."""

    def __init__(self, days: Sequence[HouseholdDay], slot_hours: float, network: TransportNetwork) -> None:
        """`days` are in the order of the network's homes, and may span any number of slots."""
        demand = np.array([day.net_demand for day in days], float)
        generation = np.array([day.generation for day in days], float)
        buy = np.array([day.buy_price for day in days], float)
        sell = np.array([day.sell_price for day in days], float)
        fee = np.array([day.import_fee for day in days], float)
        self.slots: int = demand.shape[1]
        self.energy, self.price = _typical(demand), _typical(np.stack([buy, sell]))
        self.network = network.in_units_of(self.energy)
        self.demand: Floats = demand / self.energy
        self.buy, self.sell, self.fee = buy / self.price, sell / self.price, fee / self.price
        generation = np.maximum(generation, -demand).clip(min=0)
        self.curtailable: Floats = np.where(network.fed[:, None], generation / self.energy, 0.0)

        def column(amounts: Sequence[float | None]) -> Floats:
            return np.asarray(np.array(amounts, float)[:, None] / self.energy)

        batteries = [day.battery or NO_BATTERY for day in days]
        self.capacity = column([battery.capacity for battery in batteries])
        self.reserve = column([battery.reserve for battery in batteries])
        self.initial = column([battery.initial for battery in batteries])
        self.final = column([battery.final for battery in batteries])  # NaN where it is free
        self.charge_limit = column([limits(battery, slot_hours)[0] for battery in batteries])
        self.discharge_limit = column([limits(battery, slot_hours)[1] for battery in batteries])
        self.efficiency = np.array([battery.efficiency for battery in batteries], float)[:, None]
        self.lossy: Mask = (self.efficiency < 1) & (self.charge_limit > 0)

    @property
    def has_one_tariff(self) -> bool:
        return all((prices == prices[0]).all() for prices in (self.buy, self.sell, self.fee))

    @property
    def is_convex(self) -> bool:
        """Whether importing and exporting at once would never pay."""
        return bool((self.buy >= self.sell).all() and (self.fee >= 0).all())

    @cached_property
    def twins(self) -> list[Indices]:
        """The groups of identical households within an island."""
        series = self.demand, self.curtailable, self.buy, self.sell, self.fee
        charges = self.capacity, self.reserve, self.initial, np.nan_to_num(self.final, nan=-1)
        rates = self.charge_limit, self.discharge_limit, self.efficiency
        groups: dict[bytes, list[int]] = {}
        for row, data in enumerate(np.hstack([self.network.island[:, None], *series, *charges, *rates])):
            groups.setdefault((data + 0.0).tobytes(), []).append(row)
        return [np.array(rows) for rows in groups.values() if len(rows) > 1]

    def apart(self, households: Indices) -> "Community":
        """Only these, with no links between them."""
        no_links = np.zeros((0, 2), np.int64), np.zeros(0)
        part = self._with_arrays(lambda array: array[households])
        part.network = TransportNetwork(self.network.fed[households], *no_links, np.arange(len(households)))
        return part

    def in_slot(self, slot: int, plan: Plan) -> "Community":
        """One slot, with each meter held to the plan."""
        part = self._with_arrays(lambda array: np.zeros_like(array[:, :1]))
        part.slots, part.efficiency = 1, self.efficiency
        part.demand = self.demand[:, [slot]] + plan.battery[:, [slot]] + plan.curtailed[:, [slot]]
        part.buy, part.sell, part.fee = self.buy[:, [slot]], self.sell[:, [slot]], self.fee[:, [slot]]
        return part

    def _with_arrays(self, changed: Callable[[np.ndarray], np.ndarray]) -> "Community":
        part = copy.copy(self)
        vars(part).pop("twins", None)
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                setattr(part, name, changed(value))
        return part

    def meters(self, plan: Plan) -> Floats:
        return self.demand + plan.battery + plan.curtailed

    def retail(self, plan: Plan) -> Floats:
        return self.meters(plan) - plan.market

    def flows(self, plan: Plan) -> Floats:
        """With a grid connection, all that the meters draw; without one, the local trades."""
        return self.network.flows(np.where(self.network.fed[:, None], self.meters(plan), plan.market))

    def overloads(self, plan: Plan) -> Floats:
        return self.network.overloads(self.flows(plan))

    def at_tariff(self, amounts: Floats) -> Floats:
        """What the retailer would charge each household for these amounts."""
        return np.asarray(np.where(amounts > 0, amounts * self.buy, amounts * self.sell).sum(axis=1))

    def bills(self, plan: Plan) -> Floats:
        fees: Floats = (self.fee * np.maximum(self.meters(plan), 0)).sum(axis=1)
        return self.at_tariff(self.retail(plan)) + fees

    def by_island(self, amounts: Floats) -> Floats:
        """Sums one amount per household."""
        return np.bincount(self.network.island, amounts, self.network.island_count).astype(float)
