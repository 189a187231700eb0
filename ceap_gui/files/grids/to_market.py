"""Makes a market of a power grid: one prosumer per bus, whose offer is the sum of its devices'."""

import math
from collections import defaultdict

from msgspec.structs import replace

from ceap_gui.files.grids import account
from ceap_gui.files.grids.dc_lines import rated_branches
from ceap_gui.files.grids.households import households_of, profiles_of
from ceap_gui.files.grids.offers import Prices, Scale, default_prices, offer_of, short, summed
from ceap_gui.files.grids.power_grid import Branch, Bus, GridUnit, PowerGrid
from ceap_gui.files.imported import Imported
from ceap_gui.model import layout
from ceap_gui.model.base import MAX_NAME, ScenarioError
from ceap_gui.model.clock import time_text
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


def _link(branch: Branch, scale: Scale) -> Link:
    capacity = None if branch.rating is None else short(branch.rating * scale.energy)
    return Link(branch.source, branch.target, capacity, branch.open)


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
        if household and not devices:
            prosumers.append(_member(bus, household))
            continue
        kind = _kind(devices)
        prosumer = Prosumer(bus.id, _name(bus), kind=kind, grid_connection=kind == "grid")
        if households and devices and all(map(account.is_plain_connection, devices)):
            prosumers.append(replace(prosumer, follows=True))
        else:
            offers = [offer_of(device, prices, ample, scale) for device in devices]
            prosumers.append(replace(prosumer, offer=summed(offers, bus.id)))
        if household:
            beside.append(_member(Bus(f"{bus.id}-household"), household))
            links.append(Link(bus.id, beside[-1].id, None))
    return prosumers + beside, links


def _member(bus: Bus, household: Household) -> Prosumer:
    return Prosumer(bus.id, _name(bus), kind="household", household=household, follows=True)


def _name(bus: Bus) -> str:
    return "" if bus.name == bus.id else bus.name[:MAX_NAME]


def _kind(devices: list[GridUnit]) -> str:
    roles = {device.role for device in devices}
    if "external" in roles:
        return "grid"
    if roles & {"generator", "storage"}:
        return "generator"
    return "household" if roles else "junction"
