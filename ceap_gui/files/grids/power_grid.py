"""What a power-system file says, in MW and money per hour, before any market is made of it."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime
from itertools import pairwise
from typing import Literal, NamedTuple

from ceap_gui.files.grids.costs import Cost, Curve
from ceap_gui.files.grids.terminals import BusData
from ceap_gui.model.electrical import Circuit
from ceap_gui.model.profiles import Profile

Role = Literal["load", "bid", "generator", "storage", "external"]

# Files write "no limit" as a huge number.
_NO_LIMIT_FROM_MW = 1e6


class Bus(NamedTuple):
    id: str
    name: str = ""
    place: tuple[float, float] | None = None
    """With y pointing north."""


class Branch(NamedTuple):
    source: str
    target: str
    rating: float | None
    open: bool
    flow_range: tuple[float, float] | None = None
    """A DC line's least and most from source to target. It stands in place of a rating."""
    circuit: Circuit | None = None


class GridUnit(NamedTuple):
    """A load takes up to `most`. The others give from `least` to `most`, where negative is taken.

    A bid is a load with a range or a price of its own.
    """

    bus: str
    role: Role
    least: float
    most: float
    cost: Cost = ()
    fixed: bool = False
    """Whether `most` is a set power, and no limit of dispatch."""
    profile: str = ""
    """The profile that scales a set power."""

    @property
    def active(self) -> bool:
        return bool(self.least or self.most)

    @property
    def most_taken(self) -> float:
        return self.most if self.role == "load" else max(-self.least, 0.0)

    @property
    def most_given(self) -> float:
        return 0.0 if self.role == "load" else max(self.most, 0.0)


class Store(NamedTuple):
    """A battery in a grid with profiles, in MWh and MW."""

    bus: str
    capacity: float
    initial: float
    reserve: float
    power: float
    efficiency: float


class Period(NamedTuple):
    """Profiles at even steps, each as a share of a set power."""

    start: datetime
    time_zone: str
    slot_hours: float
    slots: int
    profiles: dict[str, Profile]


@dataclass
class PowerGrid:
    name: str
    currency: tuple[str, str]
    """Its symbol, and that of its hundredth."""
    buses: list[Bus] = field(default_factory=list)
    branches: list[Branch] = field(default_factory=list)
    devices: list[GridUnit] = field(default_factory=list)
    stores: list[Store] = field(default_factory=list)
    bus_data: dict[str, BusData] = field(default_factory=lambda: defaultdict(BusData))
    period: Period | None = None
    net_load: float = 0.0
    assumed: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def own_slot_hours(self) -> float:
        return self.period.slot_hours if self.period else 1.0

    def is_metered(self, device: GridUnit) -> bool:
        """Whether it becomes part of a household, and not an offer."""
        return self.period is not None and device.fixed

    def ample(self) -> float:
        """As much as all the devices with limits could trade."""
        ranges = [max(device.most, -device.least) for device in self.devices]
        return sum(filter(math.isfinite, ranges)) + sum(store.power for store in self.stores) or 1.0

    def drop_electrical_data(self, cause: str) -> None:
        """All of it, since a power flow on a part would mislead. The market needs none."""
        self.bus_data.clear()
        self.branches = [branch._replace(circuit=None) for branch in self.branches]
        self.left_out.append(f"The data for a power flow. {cause}")

    def add_demand(self, bus: str, power: float, profile: str = "") -> None:
        """A negative demand is generation."""
        if power:
            role: Role = "load" if power > 0 else "generator"
            self.devices.append(GridUnit(bus, role, 0.0, abs(power), fixed=True, profile=profile))

    def add_unit(self, bus: str, role: Role, least: float, most: float, curve: Curve | None) -> None:
        cost = curve.over(least, most) if curve else ()
        self.devices.append(GridUnit(bus, role, least, most, cost))

    def add_external(self, bus: str, least: float, most: float, curve: Curve | None) -> None:
        """After the other devices, since a curve is followed closely only as far as they can trade."""
        if least <= -_NO_LIMIT_FROM_MW:
            least = -math.inf
        if most >= _NO_LIMIT_FROM_MW:
            most = math.inf
        cost: Cost = ()
        if curve:
            ample = self.ample()
            low, high = finite_range(least, most, ample)
            stops = {low, high}
            if curve.curved:
                stops |= {stop for stop in (-ample, 0.0, ample) if low < stop < high}
            spans = list(pairwise(sorted(stops))) or [(low, high)]
            cost = tuple(sorted({point for span in spans for point in curve.over(*span)}))
        self.devices.append(GridUnit(bus, "external", least, most, cost))


def finite_range(least: float, most: float, ample: float) -> tuple[float, float]:
    if math.isinf(least):
        least = min(-ample, most)
    if math.isinf(most):
        most = max(ample, least)
    return least, most
