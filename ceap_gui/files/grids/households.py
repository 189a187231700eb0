"""Makes households of the set powers and batteries in a grid with profiles."""

import math
from collections import defaultdict

from ceap_gui.files.grids.offers import Prices, Scale, short
from ceap_gui.files.grids.power_grid import GridUnit, Period, PowerGrid, Store
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.market_inputs import Battery, Household, Series
from ceap_gui.model.numbers import counted
from ceap_gui.model.profiles import MAX_PROFILE_SLOTS, MAX_PROFILE_VALUES, Profile, Profiles
from ceap_gui.model.valuation import tidy

STEADY = "Set power"
"""The profile of devices that name none."""


def households_of(grid: PowerGrid, prices: Prices, scale: Scale) -> dict[str, Household]:
    devices: dict[str, list[GridUnit]] = defaultdict(list)
    stores: dict[str, list[Store]] = defaultdict(list)
    for device in filter(grid.is_metered, grid.devices):
        devices[device.bus].append(device)
    for store in grid.stores:
        stores[store.bus].append(store)
    return {
        bus: Household(
            demand=_mix(devices[bus], "load", scale) or 0.0,
            generation=_mix(devices[bus], "generator", scale),
            battery=_battery(stores[bus], scale),
            buy_price=tidy(prices.supply * scale.price),
            sell_price=tidy(prices.feed_in * scale.price),
        )
        for bus in [*devices, *stores]
    }


def _mix(devices: list[GridUnit], role: str, scale: Scale) -> Series | None:
    factors: dict[str, float] = defaultdict(float)
    for device in devices:
        if device.role == role:
            factors[device.profile or STEADY] += device.most * scale.energy
    return {name: short(factor) for name, factor in factors.items()} or None


def _battery(stores: list[Store], scale: Scale) -> Battery | None:
    capacity = sum(store.capacity for store in stores)
    if not capacity:
        return None
    return Battery(
        capacity=short(capacity * scale.power),
        initial=short(sum(store.initial for store in stores) * scale.power),
        reserve=short(sum(store.reserve for store in stores) * scale.power),
        power=short(sum(store.power for store in stores) * scale.power),
        efficiency=short(sum(store.efficiency * store.capacity for store in stores) / capacity),
    )


def slots_in(period: Period, slot_hours: float) -> int:
    slots = period.slots * period.slot_hours / slot_hours + 1e-9
    if slots < 1:
        hours = counted(period.slots * period.slot_hours, "hour")
        raise ScenarioError(f"The time slot is longer than the profiles, which cover {hours}.")
    if slots > MAX_PROFILE_SLOTS + 1 or slots * len(period.profiles) > MAX_PROFILE_VALUES:
        raise ScenarioError("With so short a time slot, the profiles would have too many values.")
    return math.floor(slots)


def profiles_of(grid: PowerGrid, period: Period, slot_hours: float) -> Profiles:
    slots = slots_in(period, slot_hours)
    profiles = dict(period.profiles)
    if slot_hours != period.slot_hours:
        steps = slot_hours / period.slot_hours
        profiles = {name: _averaged(profile, steps, slots) for name, profile in profiles.items()}
    if any(device.fixed and not device.profile for device in grid.devices):
        profiles[STEADY] = Profile.of([1.0] * slots)
    return Profiles.of(profiles)


def _averaged(profile: Profile, steps: float, slots: int) -> Profile:
    """The mean over slots of so many steps each, which keeps the energy. A gap spoils its slot."""
    import numpy as np

    values = np.asarray(profile)
    edges = np.arange(slots + 1) * steps

    def means(numbers: "np.ndarray") -> "np.ndarray":
        totals = np.concatenate([[0.0], np.cumsum(numbers)])
        at_edges: np.ndarray = np.interp(edges, np.arange(len(totals)), totals)
        return np.diff(at_edges) / steps

    averaged = means(np.nan_to_num(values)).round(9)
    averaged[means(np.isnan(values)) > 1e-9] = np.nan
    return Profile.of(averaged)
