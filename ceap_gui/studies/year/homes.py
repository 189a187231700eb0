"""The households of a scenario as arrays of household by slot, over its whole period."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ceap_gui.markets.auction.arrays import Floats, Indices
from ceap_gui.markets.auction.layout import GridLayout
from ceap_gui.model import series
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.days import households_today
from ceap_gui.model.households import NO_BATTERY, battery_problem, limits
from ceap_gui.model.market_inputs import Battery, Household, Series
from ceap_gui.model.scenario import Scenario

MAX_HOUSEHOLD_SLOTS = 40_000_000


class Batteries(NamedTuple):
    """One number for each. The limits are at the meter, in one slot."""

    capacity: Floats
    reserve: Floats
    initial: Floats
    most_in: Floats
    most_out: Floats
    efficiency: Floats

    def picked(self, rows: Indices) -> "Batteries":
        return Batteries(*(each[rows] for each in self))

    def with_sizes(self, change: Callable[[Floats], Floats], efficiency: Floats) -> "Batteries":
        sizes = self.capacity, self.reserve, self.initial, self.most_in, self.most_out
        return Batteries._make([*map(change, sizes), efficiency])


def sums_by(labels: Indices, amounts: Floats, count: int | None = None) -> Floats:
    """Adds up the rows that have the same label."""
    sums = np.zeros((int(labels.max(initial=-1)) + 1 if count is None else count, *amounts.shape[1:]))
    for label, row in zip(labels.tolist(), amounts, strict=True):
        sums[label] += row
    return sums


def shares(part: Floats, whole: Floats) -> Floats:
    return np.divide(part, whole, out=np.zeros(np.broadcast(part, whole).shape), where=whole != 0)


def labelled(*keys: Indices | Floats) -> Indices:
    """Numbers the distinct combinations of the keys from 0."""
    return np.unique(np.column_stack(keys), axis=0, return_inverse=True)[1].ravel().astype(np.int64)


class Homes:
    """Prices are by tariff and slot, since most households share a few tariffs. NaN marks a gap."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._slots = scenario, scenario.clock.slots
        self._places_in_day: Indices | None = None
        self.layout = GridLayout(scenario, scenario.rules.ignore_links)
        self.network = self.layout.network
        prosumers = [scenario.prosumers[index] for index in self.layout.members]
        households = [prosumer.household for prosumer in prosumers if prosumer.household]
        if not households or not scenario.start:
            _check_undated(scenario)
        if len(households) * self._slots > MAX_HOUSEHOLD_SLOTS:
            raise ScenarioError(f"A year takes {MAX_HOUSEHOLD_SLOTS:,} households × slots at most.")
        self.names = [prosumer.label for prosumer in prosumers]
        self.net, self.generation = np.zeros((2, len(households), self._slots))
        for row, household in enumerate(households):
            self.net[row], self.generation[row] = self._amounts(household)
        terms = [(h.buy_price, h.buy_margin, h.sell_price, h.sell_margin, h.import_fee) for h in households]
        tariffs = {each: number for number, each in enumerate(dict.fromkeys(terms))}
        self.tariff: Indices = np.array([tariffs[each] for each in terms], np.int64)
        self.buy = np.array([self._values(price) + margin for price, margin, *_ in tariffs])
        self.sell = np.array([self._values(price) - margin for _, _, price, margin, _ in tariffs])
        self.fee = np.array([self._values(fee) for *_, fee in tariffs])
        self.batteries = self._batteries([household.battery or NO_BATTERY for household in households])
        self.storing: Indices = np.flatnonzero(self.batteries.most_in > 0)

    def _values(self, given: Series | None) -> Floats:
        if not isinstance(given, tuple | dict) or not given:
            return np.full(self._slots, given or 0.0, float)
        if isinstance(given, dict):
            parts = [factor * self._padded(self._scenario.profiles[name]) for name, factor in given.items()]
            return np.asarray(np.sum(parts, axis=0))
        if series.repeats_daily(self._scenario, given):
            if self._places_in_day is None:
                self._places_in_day = np.array(series.slots_of_day(self._scenario, range(self._slots)))
            return np.asarray(np.array(given)[self._places_in_day])
        return self._padded(given)

    def _padded(self, values: object) -> Floats:
        known = np.asarray(values, float)[: self._slots]
        return np.pad(known, (0, self._slots - len(known)), constant_values=np.nan)

    def _amounts(self, household: Household) -> tuple[Floats, Floats]:
        if household.net_demand != ():
            net = self._values(household.net_demand)
            return net, np.maximum(-net, 0)
        generation = self._values(household.generation)
        net = self._values(household.demand) - generation
        return net, np.maximum(np.maximum(generation, -net), 0)

    def _batteries(self, batteries: list[Battery]) -> Batteries:
        hours = self._scenario.slot_hours
        for name, battery in zip(self.names, batteries, strict=True):
            if problem := battery_problem(battery, 10**9, hours):
                raise ScenarioError(f"Household {name}: {problem}.")
        rows = [(b.capacity, b.reserve, b.initial, *limits(b, hours), b.efficiency) for b in batteries]
        return Batteries(*np.array(rows, float).T)

    def _gaps(self) -> Floats:
        return np.asarray(self.net.sum(axis=0) + (self.buy + self.sell + self.fee).sum(axis=0))

    def known_slots(self) -> range:
        """From the first slot that everyone has data for, to the last."""
        known = np.flatnonzero(~np.isnan(self._gaps()))
        if not len(known):
            raise ScenarioError("There is no time for which every household has readings and prices.")
        return range(known[0], known[-1] + 1)

    def check_gaps(self, slots: range) -> None:
        missing = np.flatnonzero(np.isnan(self._gaps()[slots.start : slots.stop]))
        if len(missing):
            slot = slots[missing[0]]
            prices = (self.buy + self.sell + self.fee)[self.tariff, slot]
            row = int(np.isnan(self.net[:, slot] + prices).argmax())
            what = "reading" if np.isnan(self.net[row, slot]) else "price"
            when = self._scenario.clock.moment_name(slot)
            raise ScenarioError(
                f"Household {self.names[row]}: it has no {what} for {when}. "
                "Fill the gap, or choose another period."
            )


def _check_undated(scenario: Scenario) -> None:
    """Without dates, all series must be equally long."""
    households = [prosumer.household for prosumer in scenario.prosumers if prosumer.household]
    lengths = {
        scenario.length_of(each) for household in households for _, each in series.series_of(household)
    }
    if not households or len(lengths - {0}) > 1:
        households_today(scenario)  # names the fault
