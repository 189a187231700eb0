"""One number of a scenario that a slider or a sweep can vary."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Literal, NamedTuple

import msgspec

from ceap_gui.markets.monitor import Monitor
from ceap_gui.markets.spot.clearing import Options, clear
from ceap_gui.markets.spot.payments.nodal import nodal_prices
from ceap_gui.model import edits
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.results import JsonAnswer, Status
from ceap_gui.model.scenario import LinkKey, Scenario
from ceap_gui.model.selection import Item
from ceap_gui.model.valuation import Offer, Row, tidy
from ceap_gui.model.what_ifs import MAX_POINTS

MOST_POINTS = MAX_POINTS


class Parameter(NamedTuple):
    """A link's capacity, or a prosumer's first price or largest amount; the rest of its offer follows."""

    what: Literal["capacity", "price", "volume"]
    subject: str | LinkKey

    def unit(self, scenario: Scenario) -> str:
        return scenario.units.price if self.what == "price" else scenario.units.energy

    def title(self, scenario: Scenario) -> str:
        subject = self.subject
        if isinstance(subject, str):
            name = scenario.prosumer(subject).label
        else:
            name = scenario.link_label(scenario.link_index_of[subject])
        return f"{self.what.capitalize()} of {name}"

    def value(self, scenario: Scenario) -> float:
        if not isinstance(self.subject, str):
            capacity = scenario.links[scenario.link_index_of[self.subject]].capacity
            return math.inf if capacity is None else capacity
        offer = scenario.prosumer(self.subject).offer
        if self.what == "volume":
            return _volume(offer)
        first = min(
            (row for row in offer if row.min or row.max), key=lambda r: (max(r.min, -r.max, 0), r.max <= 0)
        )
        return first.slope if first.min < first.max else tidy(first.at(first.min) / first.min)

    def applied(self, scenario: Scenario, value: float) -> Scenario:
        if value < 0 and self.what != "price":
            raise ScenarioError(f"A {self.what} cannot be negative.")
        if not isinstance(self.subject, str):
            return edits.update_links(scenario, [self.subject], capacity=None if math.isinf(value) else value)
        old, offer = self.value(scenario), scenario.prosumer(self.subject).offer
        if self.what == "price":
            rows = (
                Row(r.min, r.max, tidy(r.slope + value - old, abs(old)), r.intercept) if r.min or r.max else r
                for r in offer
            )
        else:
            rows = (
                Row(
                    tidy(r.min * value / old),
                    tidy(r.max * value / old),
                    r.slope,
                    tidy(r.intercept * value / old),
                )
                for r in offer
            )
        return scenario if value == old else edits.set_offers(scenario, {self.subject: tuple(rows)})

    def usual_range(self, scenario: Scenario) -> tuple[float, float]:
        """Round ends, wide enough to see the market change."""
        value = self.value(scenario)
        if self.what == "price":
            slopes = sorted(abs(row.slope) for prosumer in scenario.prosumers for row in prosumer.offer)
            return -round_up(-2 * value) if value < 0 else 0.0, round_up(
                1.3 * max(abs(value), slopes[len(slopes) * 3 // 4])
            )
        if value in (0, math.inf):
            volumes = sorted(_volume(prosumer.offer) for prosumer in scenario.prosumers)
            value = volumes[len(volumes) // 2] * math.sqrt(len(volumes)) / 2
        return 0.0, round_up(3 * value)


def _volume(offer: Offer) -> float:
    return max((max(-row.min, row.max) for row in offer), default=0.0)


def round_up(size: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(size)) if size > 1e-100 else 1.0
    return tidy(next(step * power for step in (1, 2, 5, 10) if step * power >= size))


def parameters(scenario: Scenario, item: Item | None) -> list[Parameter]:
    if isinstance(item, LinkKey):
        return [Parameter("capacity", item)]
    trades = isinstance(item, str) and _volume(scenario.prosumer(item).offer) > 0
    return [Parameter("price", str(item)), Parameter("volume", str(item))] if trades else []


class SweepPoint(msgspec.Struct, frozen=True):
    value: float
    status: Status
    welfare: float | None = None
    traded: float | None = None
    lowest_price: float | None = None
    highest_price: float | None = None


class Sweep(JsonAnswer, frozen=True):
    parameter: str
    unit: str
    points: list[SweepPoint]


def evenly(start: float, stop: float, count: float) -> list[float]:
    if count != int(count) or not 2 <= count <= MOST_POINTS:
        raise ScenarioError(f"A sweep takes a whole number of points from 2 to {MOST_POINTS}.")
    return [
        tidy(start + (stop - start) * step / (count - 1), abs(stop - start)) for step in range(int(count))
    ]


def sweep(
    scenario: Scenario, parameter: Parameter, values: Sequence[float], options: Options, monitor: Monitor
) -> Sweep:
    points = monitor.map(
        "Sweep point",
        partial(_point, scenario, parameter, options),
        values,
        options.scheduler,
        options.ends_at,
    )
    return Sweep(parameter.title(scenario), parameter.unit(scenario), points)


def _point(scenario: Scenario, parameter: Parameter, options: Options, value: float) -> SweepPoint:
    changed = parameter.applied(scenario, value)
    result = clear(changed, options)
    if not result.cleared:
        return SweepPoint(value, result.status)
    prices = [price for price in nodal_prices(changed, result) if price is not None]
    return SweepPoint(
        value,
        result.status,
        result.welfare,
        tidy(result.traded),
        min(prices, default=None),
        max(prices, default=None),
    )
