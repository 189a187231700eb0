"""The sentences that say how a power grid became a market."""

import math
from collections import Counter

from ceap_gui.files.grids.costs import COST_PIECES, interpolated
from ceap_gui.files.grids.households import STEADY
from ceap_gui.files.grids.offers import Prices, Scale
from ceap_gui.files.grids.power_grid import GridUnit, PowerGrid
from ceap_gui.model.numbers import counted, exact, rounded
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import tidy


def _offering(grid: PowerGrid, *roles: str) -> list[GridUnit]:
    return [d for d in grid.devices if d.role in roles and d.active and not grid.is_metered(d)]


def is_plain_connection(device: GridUnit) -> bool:
    return device.role == "external" and not device.cost and -device.least == device.most == math.inf


def read(grid: PowerGrid, scenario: Scenario, scale: Scale) -> list[str]:
    opened = sum(link.open for link in scenario.links)
    roles = Counter(device.role for device in grid.devices if device.active)
    load = f"{tidy(grid.net_load * scale.power):.7g} {scenario.units.power}"
    devices = [
        f"{counted(roles['load'] + roles['bid'], 'load')}, of {load} net",
        counted(roles["generator"], "generator"),
        counted(roles["external"], "external grid"),
    ]
    if storage := roles["storage"] + len(grid.stores):
        devices.append(counted(storage, "storage unit"))
    lines = [
        f"{rounded(len(grid.buses))} buses; {rounded(len(scenario.links) - opened)} closed and "
        f"{rounded(opened)} open links.",
        f"{'; '.join(devices)}.",
    ]
    if grid.period:
        households = sum(prosumer.household is not None for prosumer in scenario.prosumers)
        lines.append(
            f"{counted(len(grid.period.profiles), 'profile')} for {counted(households, 'household')}, "
            f"from {scenario.clock.period}."
        )
    return lines


def assumed(grid: PowerGrid, scenario: Scenario, prices: Prices, scale: Scale) -> list[str]:
    def price(figure: float) -> str:
        return scenario.units.of_price(figure * scale.price)

    slots = "slots" if grid.period else "one slot"
    lines = [
        f"Power became energy for {slots} of {counted(scale.slot_hours, 'hour')}, with MVA taken as MW. "
        "No rating means unlimited."
    ]
    if grid.period:
        lines.append(f"Households buy at {price(prices.supply)} and sell at {price(prices.feed_in)}.")
        lines += _about_households(grid, scenario)
    if any(not device.cost for device in _offering(grid, "load", "bid")):
        lines.append(f"Loads buy at up to {price(prices.load)}.")
    if any(not device.cost for device in _offering(grid, "generator")):
        lines.append(f"Generators without a cost, and negative loads, sell at {price(prices.generator)}.")
    if any(not device.cost for device in _offering(grid, "storage")):
        lines.append(f"Controllable storage without a cost buys and sells at {price(prices.generator)}.")
    dispatched = _offering(grid, "generator", "bid", "storage", "external")
    if any(len(device.cost) > COST_PIECES for device in dispatched):
        lines.append(f"Any curved cost became {COST_PIECES} straight pieces.")
    if any(device.least > 0 or device.most < 0 for device in dispatched):
        lines.append("A device with a minimum power may also be off.")
    externals = _offering(grid, "external")
    if any(not device.cost and device.most > 0 for device in externals):
        lines.append(f"The external grid supplies at {price(prices.supply)}.")
    if any(not device.cost and device.least < 0 for device in externals):
        lines.append(f"The external grid takes feed-in at {price(prices.feed_in)}.")
    if any(device.cost and device.least < 0 for device in externals):
        lines.append("An external grid's own cost also prices its feed-in.")
    if any(device.least >= 0 for device in externals):
        lines.append("An external grid whose minimum is not below 0 takes no feed-in.")
    if not any(bus.place for bus in grid.buses):
        lines.append("The file has no coordinates, so the grid was laid out.")
    return lines


def _about_households(grid: PowerGrid, scenario: Scenario) -> list[str]:
    lines = []
    if scenario.time_zone:
        lines.append(f"The profiles' times are those of {scenario.time_zone}.")
    if scenario.slot_hours != grid.own_slot_hours:
        lines.append(
            f"The profiles were averaged from steps of {counted(grid.own_slot_hours, 'hour')}, "
            "up to the end of the last whole slot."
        )
    if STEADY in scenario.profiles:
        lines.append("Elements without a profile keep their set power throughout.")
    if grid.stores:
        lines.append("A battery has its lower power limit, other than 0, and its efficiency each way.")
    if len({store.bus for store in grid.stores}) < len(grid.stores):
        lines.append("Batteries at one bus became one.")
    return lines


def left_out(grid: PowerGrid) -> list[str]:
    lines = []
    if loops := sum(branch.source == branch.target for branch in grid.branches):
        lines.append(f"{counted(loops, 'link')} from a bus to itself.")
    may_idle = [d for d in grid.devices if d.cost and d.least <= 0 <= d.most]
    if constant := sum(abs(interpolated(device.cost, 0.0)) > 1e-6 for device in may_idle):
        lines.append(f"The constant cost of {counted(constant, 'device')} without a minimum power.")
    return lines


def warnings(grid: PowerGrid) -> list[str]:
    lines = []
    offering = _offering(grid, "generator", "bid", "storage", "external")
    if grid.period and not all(map(is_plain_connection, offering)):
        lines.append(
            "The file's own limits and costs became spot offers. Markets of households use only "
            "profiles, tariffs and links."
        )
    supply = sum(device.most_given for device in grid.devices)
    demand = sum(device.most for device in _offering(grid, "load"))
    if supply < demand * (1 - 1e-9):
        lines.append(
            f"The file's limits allow {exact(tidy(supply))} MW of supply for {exact(tidy(demand))} MW "
            "of load, so some load goes unserved."
        )
    return lines
