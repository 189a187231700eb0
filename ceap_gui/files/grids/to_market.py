"""Makes a market of a power grid: one prosumer per bus, whose offer is the sum of its devices'."""

import dataclasses
import math
from collections import defaultdict

from msgspec.structs import replace

from ceap_gui.files.grids import account
from ceap_gui.files.grids.dc_lines import rated_branches
from ceap_gui.files.grids.households import households_of, profiles_of
from ceap_gui.files.grids.offers import Prices, Scale, default_prices, offer_of, short, summed
from ceap_gui.files.grids.power_grid import Branch, Bus, GridUnit, PowerGrid
from ceap_gui.files.grids.terminals import usable
from ceap_gui.files.imported import Imported
from ceap_gui.model import layout
from ceap_gui.model.base import MAX_NAME, ScenarioError
from ceap_gui.model.clock import time_text
from ceap_gui.model.electrical import COUPLER, Circuit, Terminal
from ceap_gui.model.market_inputs import Household
from ceap_gui.model.scenario import Link, Prosumer, Scenario, Units
from ceap_gui.model.validation import validated

__all__ = ["Prices", "default_prices", "to_market"]

_KWH_UP_TO_MW = 100


def to_market(grid: PowerGrid, prices: Prices, slot_hours: float | None = None) -> Imported:
    """Without a slot's length, it is that of the grid's profiles, or else an hour."""
    if slot_hours is None:
        slot_hours = grid.own_slot_hours
    if not 0 < slot_hours < math.inf:
        raise ScenarioError("A time slot must be longer than 0 hours.")
    if sum(d.most_taken for d in grid.devices if d.role in ("load", "bid")) <= _KWH_UP_TO_MW:
        units, scale = Units("kWh", grid.currency[1]), Scale(1000, 0.1, slot_hours)
    else:
        units, scale = Units("MWh", grid.currency[0]), Scale(1, 1.0, slot_hours)
    grid = _with_usable_data(grid)
    branches, assumed, warnings = rated_branches(grid)
    prosumers, attachments = _prosumers(grid, prices, scale)
    if attachments:
        assumed.append("A household at a bus that has an offer stands beside it, on an unlimited link.")
    links = [_link(branch, scale) for branch in branches if branch.source != branch.target]
    scenario = Scenario(
        name=grid.name[:MAX_NAME],
        units=units,
        slot_hours=slot_hours,
        prosumers=tuple(prosumers),
        links=(*links, *attachments),
    )
    if period := grid.period:
        profiles = profiles_of(grid, period, slot_hours)
        scenario = replace(
            scenario, start=time_text(period.start), time_zone=period.time_zone, profiles=profiles
        )
    scenario = layout.from_map(validated(scenario), {bus.id: bus.place for bus in grid.buses if bus.place})
    return Imported(
        scenario,
        account.read(grid, scenario, scale),
        grid.assumed + assumed + account.assumed(grid, scenario, prices, scale),
        grid.left_out + account.left_out(grid),
        grid.warnings + warnings + account.warnings(grid),
    )


def _with_usable_data(grid: PowerGrid) -> PowerGrid:
    places = [f"bus {id}" for id, data in grid.bus_data.items() if not usable(data.terminal((0, 0), 1000))]
    places += [
        f"the link from {b.source} to {b.target}"
        for b in grid.branches
        if b.circuit and not usable(b.circuit)
    ]
    if places:
        grid = dataclasses.replace(grid, bus_data={}, left_out=list(grid.left_out))
        grid.drop_electrical_data(f"A value of {places[0]} is out of range.")
    return grid


def _terminal(grid: PowerGrid, bus: str, devices: list[GridUnit], scale: Scale) -> Terminal | None:
    if bus not in grid.bus_data:
        return None
    sizes = sum(device.most_taken for device in devices), sum(device.most_given for device in devices)
    terminal = usable(grid.bus_data[bus].terminal(sizes, scale.power))
    return None if terminal == Terminal() else terminal


def _link(branch: Branch, scale: Scale) -> Link:
    capacity = None if branch.rating is None else short(branch.rating * scale.energy)
    circuit = Circuit(dc_line=True) if branch.flow_range else usable(branch.circuit)
    return Link(branch.source, branch.target, capacity, branch.open, circuit)


def _prosumers(grid: PowerGrid, prices: Prices, scale: Scale) -> tuple[list[Prosumer], list[Link]]:
    """A prosumer has one offer, so a household that shares its bus with another gets a place of its own."""
    by_bus: dict[str, list[GridUnit]] = defaultdict(list)
    for device in grid.devices:
        if device.active and not grid.is_metered(device):
            by_bus[device.bus].append(device)
    households, ample = households_of(grid, prices, scale), grid.ample()
    prosumers, beside, links = [], [], []
    for bus in grid.buses:
        devices, household = by_bus[bus.id], households.get(bus.id)
        terminal = _terminal(grid, bus.id, devices, scale)
        if household and not devices:
            prosumers.append(_member(bus, household, terminal))
            continue
        kind = _kind(devices)
        prosumer = Prosumer(
            bus.id, _name(bus), kind=kind, grid_connection=kind == "grid", electrical=terminal
        )
        if households and devices and all(map(account.is_plain_connection, devices)):
            prosumers.append(replace(prosumer, follows=True))
        else:
            offers = [offer_of(device, prices, ample, scale) for device in devices]
            prosumers.append(replace(prosumer, offer=summed(offers, bus.id)))
        if household:
            factors = terminal and Terminal(
                power_factor=terminal.power_factor, generation_power_factor=terminal.generation_power_factor
            )
            beside.append(_member(Bus(f"{bus.id}-household"), household, factors))
            links.append(Link(bus.id, beside[-1].id, None, electrical=COUPLER if terminal else None))
    return prosumers + beside, links


def _member(bus: Bus, household: Household, terminal: Terminal | None) -> Prosumer:
    return Prosumer(
        bus.id, _name(bus), kind="household", household=household, follows=True, electrical=terminal
    )


def _name(bus: Bus) -> str:
    return "" if bus.name == bus.id else bus.name[:MAX_NAME]


def _kind(devices: list[GridUnit]) -> str:
    roles = {device.role for device in devices}
    if "external" in roles:
        return "grid"
    if roles & {"generator", "storage"}:
        return "generator"
    return "household" if roles else "junction"
