"""The offers of a grid's devices, and the prices for those that have no cost."""

from functools import reduce
from itertools import pairwise
from typing import NamedTuple

from ceap_gui.files.grids.costs import Cost, interpolated, slopes
from ceap_gui.files.grids.power_grid import GridUnit, PowerGrid, finite_range
from ceap_gui.model.base import MAX_ROWS, ScenarioError
from ceap_gui.model.numbers import significant
from ceap_gui.model.steps import intercept_for
from ceap_gui.model.valuation import NO_TRADE, Offer, Row, combined, tidy, value_at

_USUAL_SUPPLY_PRICE = 300.0


class Scale(NamedTuple):
    """From the file's units to the scenario's."""

    power: float
    price: float
    slot_hours: float

    @property
    def energy(self) -> float:
        """Of one MW in one slot."""
        return self.power * self.slot_hours


class Prices(NamedTuple):
    """Per MWh, in the file's currency, for whatever has no cost in the file."""

    load: float
    generator: float
    supply: float
    feed_in: float


def default_prices(grid: PowerGrid) -> Prices:
    """Loads bid above every supplier's marginal and average cost, so that all within reach are served."""
    margins = [slope for device in grid.devices for slope in slopes(device.cost)]
    averages = [y / x for d in grid.devices if d.least > 0 for x, y in d.cost[-1:] if x > 0]
    dearest = max(margins + averages, default=0.0)
    supply = dearest if dearest > 0 else _USUAL_SUPPLY_PRICE
    external = [slope for d in grid.devices if d.role == "external" for slope in slopes(d.cost) if slope > 0]
    cheapest = min([supply, *external])
    prices = supply * (4 if dearest > 0 else 4 / 3), cheapest / 5, supply, cheapest * 4 / 15
    return Prices(*(significant(price, 3) for price in prices))


def short(number: float) -> float:
    """Files hold single-precision noise; seven digits keep what was meant."""
    return significant(number, 7)


def offer_of(device: GridUnit, prices: Prices, ample: float, scale: Scale) -> Offer:
    if device.role == "load":
        return (Row(0.0, short(device.most * scale.energy), tidy(prices.load * scale.price)),)
    return _offer_at(device.cost or _default_cost(device, prices, ample), scale)


def _default_cost(device: GridUnit, prices: Prices, ample: float) -> Cost:
    takes_at = gives_at = prices.generator
    if device.role == "external":
        takes_at, gives_at = prices.feed_in, prices.supply
    elif device.role == "bid":
        takes_at = gives_at = prices.load
    least, most = finite_range(device.least, device.most, ample)
    outputs = {least, most, min(max(0.0, least), most)}
    return tuple((output, output * (gives_at if output > 0 else takes_at)) for output in sorted(outputs))


def _offer_at(cost: Cost, scale: Scale) -> Offer:
    """A device whose range lacks 0 may also be off, and only then does its constant cost count."""
    runs_idle = cost[0][0] <= 0 <= cost[-1][0]
    if runs_idle and all(output for output, _ in cost):
        cost = tuple(sorted([*cost, (0.0, interpolated(cost, 0.0))]))
    # Selling is negative in an offer, so output and cost both change sign.
    ends = [0.0 - short(output * scale.energy) for output, _ in cost]
    pieces = list(zip((short(slope * scale.price) for slope in slopes(cost)), pairwise(ends), strict=True))
    if runs_idle:
        value = sum(slope * (high - low) for slope, (high, low) in pieces if low >= 0)
    else:
        value = -short(cost[0][1] * scale.energy * scale.price)
    rows = []
    for slope, (high, low) in pieces:
        intercept = 0.0 if 0 in (low, high) else intercept_for(slope, high, value)
        rows.append(Row(low, high, slope, intercept))
        value = rows[-1].at(low)
    rows = rows[::-1] or [Row(ends[0], ends[0], 0.0, value)]
    return tuple(rows) if runs_idle else (*rows, *NO_TRADE)


def summed(offers: list[Offer], bus: str) -> Offer:
    """Measured from not trading, so that what a bus supplies to itself does not count as welfare."""

    def add(first: Offer, second: Offer) -> Offer:
        total = combined(first, second)
        if len(total) > MAX_ROWS // 4:
            raise ScenarioError(f"Bus {bus} has too many unlike generators for one offer table.")
        return total

    if len(offers) < 2:
        return offers[0] if offers else ()
    total = reduce(add, offers)
    idle = value_at(total, 0.0)
    return tuple(Row(r.min, r.max, r.slope, tidy(r.intercept - idle, abs(idle))) for r in total)
