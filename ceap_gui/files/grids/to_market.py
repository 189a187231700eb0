"""Makes a market of a power grid: one prosumer per bus, whose offer is the sum of its devices'."""

import math
from collections import defaultdict
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

from ceap_gui.files.grids.power_grid import COST_PIECES, Cost, GridUnit, PowerGrid, between, interpolated
from ceap_gui.files.imported import Imported
from ceap_gui.model import layout
from ceap_gui.model.base import MAX_NAME, MAX_ROWS, ScenarioError
from ceap_gui.model.numbers import counted, rounded, significant
from ceap_gui.model.scenario import Link, Prosumer, Scenario, Units
from ceap_gui.model.steps import intercept_for
from ceap_gui.model.validation import validated
from ceap_gui.model.valuation import NO_TRADE, Offer, Row, combined, tidy, value_at

_KWH_UP_TO_MW = 100
_USUAL_SUPPLY_PRICE = 300.0


class Prices(NamedTuple):
    """Per MWh, in the file's currency, for whatever has no cost in the file."""

    load: float
    generator: float
    supply: float
    feed_in: float


def _slopes(cost: Cost) -> list[float]:
    return [(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(cost)]


def default_prices(grid: PowerGrid) -> Prices:
    """Loads bid above every supplier's marginal and average cost, so that all within reach are served."""
    margins = [slope for device in grid.devices for slope in _slopes(device.cost)]
    averages = [y / x for d in grid.devices if d.least > 0 for x, y in d.cost[-1:] if x > 0]
    dearest = max(margins + averages, default=0.0)
    supply = dearest if dearest > 0 else _USUAL_SUPPLY_PRICE
    external = [slope for d in grid.devices if d.role == "external" for slope in _slopes(d.cost) if slope > 0]
    cheapest = min([supply, *external])
    prices = supply * (4 if dearest > 0 else 4 / 3), cheapest / 5, supply, cheapest * 4 / 15
    return Prices(*(significant(price, 3) for price in prices))


def to_market(grid: PowerGrid, prices: Prices, slot_hours: float = 1.0) -> Imported:
    if not 0 < slot_hours < math.inf:
        raise ScenarioError("A time slot must be longer than 0 hours.")
    demand = sum(device.most for device in grid.devices if device.role == "load")
    small = demand <= _KWH_UP_TO_MW
    units = Units("kWh", grid.currency[1]) if small else Units("MWh", grid.currency[0])
    energy, per_mwh = slot_hours * (1000 if small else 1), 0.1 if small else 1.0
    ample = sum(max(d.most, -d.least) for d in grid.devices if d.role != "external") or 1.0
    by_bus: dict[str, list[GridUnit]] = defaultdict(list)
    for device in grid.devices:
        by_bus[device.bus].append(device)
    prosumers = []
    for bus in grid.buses:
        offers = [
            _offer(device, prices, ample, energy, per_mwh)
            for device in by_bus[bus.id]
            if device.least or device.most
        ]
        name = "" if bus.name == bus.id else bus.name[:MAX_NAME]
        prosumers.append(
            Prosumer(
                bus.id,
                name,
                offer=_summed(offers, bus.id),
                kind=_kind(by_bus[bus.id]) if offers else "junction",
            )
        )
    branches = [branch for branch in grid.branches if branch.source != branch.target]
    links = [Link(b.source, b.target, b.rating and _short(b.rating * energy), b.open) for b in branches]
    scenario = validated(
        Scenario(
            name=grid.name[:MAX_NAME],
            units=units,
            slot_hours=slot_hours,
            prosumers=tuple(prosumers),
            links=tuple(links),
        )
    )
    scenario = layout.from_map(scenario, {bus.id: bus.place for bus in grid.buses if bus.place})

    opened = sum(link.open for link in links)
    roles = {
        role: sum(d.role == role and bool(d.least or d.most) for d in grid.devices)
        for role in ("load", "generator", "external")
    }
    read = [
        (
            f"{rounded(len(grid.buses))} buses; {rounded(len(links) - opened)} closed and {rounded(opened)} "
            "open links."
        ),
        f"{counted(roles['load'], 'load')}, of {tidy(grid.net_load * (1000 if small else 1)):.7g} "
        f"{'kW' if small else 'MW'} net; "
        f"{counted(roles['generator'], 'generator')}; {counted(roles['external'], 'external grid')}.",
    ]
    loops = len(grid.branches) - len(branches)
    left_out = grid.left_out + [f"{counted(loops, 'link')} from a bus to itself."] * bool(loops)
    return Imported(
        scenario, read, _assumptions(grid, prices, units, slot_hours, per_mwh), left_out, grid.warnings
    )


def _short(number: float) -> float:
    """Files hold single-precision noise; seven digits keep what was meant."""
    return significant(number, 7)


def _offer(device: GridUnit, prices: Prices, ample: float, energy: float, per_mwh: float) -> Offer:
    least, most = max(device.least, -ample), min(device.most, ample)
    if device.role == "load":
        return (Row(0.0, _short(device.most * energy), tidy(prices.load * per_mwh)),)
    if device.role == "external":
        most = max(most, 0.0)
        supply = between(device.cost if len(device.cost) > 1 else ((0, 0), (1, prices.supply)), 0, most)
        cost = ((least, supply[0][1] + least * prices.feed_in), *supply)
    else:
        cost = device.cost or between(((0, 0), (1, prices.generator)), device.least, device.most)
    runs_idle = cost[0][0] <= 0 <= cost[-1][0]
    if runs_idle:
        cost = tuple(sorted({*cost, (0.0, interpolated(cost, 0.0))} if all(x for x, _ in cost) else cost))
    # Selling is negative in an offer, so output and cost both change sign.
    ends = [0.0 - _short(output * energy) for output, _ in cost]
    value = 0.0 if runs_idle else -_short(cost[0][1] * energy * per_mwh)
    slopes = [_short(slope * per_mwh) for slope in _slopes(cost)]
    if runs_idle:
        value = sum(slope * (a - b) for slope, (a, b) in zip(slopes, pairwise(ends), strict=True) if b >= 0)
    rows = [] if slopes else [Row(ends[0], ends[0], 0.0, value)]
    for slope, (high, low) in zip(slopes, pairwise(ends), strict=True):
        rows.append(
            Row(
                low, high, slope, 0.0 if runs_idle and 0 in (low, high) else intercept_for(slope, high, value)
            )
        )
        value = rows[-1].at(low)
    return (*reversed(rows), *(() if runs_idle else NO_TRADE))


def _summed(offers: list[Offer], bus: str) -> Offer:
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


def _kind(devices: list[GridUnit]) -> str:
    roles = {device.role for device in devices if device.least or device.most}
    return "grid" if "external" in roles else "generator" if "generator" in roles else "household"


def _assumptions(
    grid: PowerGrid, prices: Prices, units: Units, slot_hours: float, per_mwh: float
) -> list[str]:
    def price(figure: float) -> str:
        return units.of_price(figure * per_mwh)

    generators = [
        device for device in grid.devices if device.role == "generator" and (device.least or device.most)
    ]
    externals = [device for device in grid.devices if device.role == "external"]
    facts = [
        (
            True,
            (
                f"Power became energy for one slot of {counted(slot_hours, 'hour')}, with MVA taken as MW. "
                "No rating means unlimited."
            ),
        ),
        (True, f"Loads buy at up to {price(prices.load)}."),
        (
            any(not d.cost for d in generators),
            f"Generators without a cost, and negative loads, sell at {price(prices.generator)}.",
        ),
        (any(len(d.cost) > 2 for d in generators), f"Curved costs became {COST_PIECES} straight pieces."),
        (any(d.least > 0 for d in generators), "A generator with a minimum output may also be off."),
        (any(len(d.cost) < 2 for d in externals), f"The external grid supplies at {price(prices.supply)}."),
        (bool(externals), f"The external grid takes feed-in at {price(prices.feed_in)}."),
        (not any(bus.place for bus in grid.buses), "The file has no coordinates, so the grid was laid out."),
    ]
    return grid.assumed + [text for applies, text in facts if applies]
