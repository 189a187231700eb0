"""What a power-system file says, in MW and money per hour, before any market is made of it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Cost = tuple[tuple[float, float], ...]
"""Points of output and total cost, in order of output."""

COST_PIECES = 4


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


class GridUnit(NamedTuple):
    """A load takes up to `most`. The others give from `least` to `most`, where negative is taken."""

    bus: str
    role: Literal["load", "generator", "external"]
    least: float
    most: float
    cost: Cost = ()


@dataclass
class PowerGrid:
    name: str
    currency: tuple[str, str]
    """Its symbol, and that of its hundredth."""
    buses: list[Bus] = field(default_factory=list)
    branches: list[Branch] = field(default_factory=list)
    devices: list[GridUnit] = field(default_factory=list)
    net_load: float = 0.0
    assumed: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add_demand(self, bus: str, power: float) -> None:
        """A negative demand is generation."""
        if power:
            self.devices.append(GridUnit(bus, "load" if power > 0 else "generator", 0.0, abs(power)))


def sampled(cost: Callable[[float], float], least: float, most: float, straight: bool) -> Cost:
    """A cost curve as equal pieces between the limits."""
    pieces = 1 if straight else COST_PIECES
    outputs = {least + (most - least) * step / pieces for step in range(pieces + 1)}
    return tuple((output, cost(output)) for output in sorted(outputs))


def interpolated(points: Cost, output: float) -> float:
    """Beyond the ends, the outer pieces go on."""
    if len(points) == 1:
        return points[0][1]
    index = next((i for i in range(1, len(points)) if output <= points[i][0]), len(points) - 1)
    (x0, y0), (x1, y1) = points[index - 1], points[index]
    return y0 + (y1 - y0) * (output - x0) / (x1 - x0)


def between(points: Cost, least: float, most: float) -> Cost:
    outputs = {least, most, *(x for x, _ in points if least < x < most)}
    return tuple((output, interpolated(points, output)) for output in sorted(outputs))
