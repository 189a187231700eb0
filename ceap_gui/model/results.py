"""What the spot market answers, and what all answers share."""

import math
from typing import Any, Literal

import msgspec
from msgspec import Struct, field

from ceap_gui.model.valuation import tidy

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class JsonAnswer(Struct, frozen=True):
    def to_dict(self) -> dict[str, Any]:
        """The document that its command prints with `--json`."""
        data: dict[str, Any] = msgspec.json.decode(msgspec.json.encode(self))
        return data


class Trade(Struct, frozen=True, gc=False):
    """A prosumer's outcome: `net` is bought if positive and sold if negative; `value` is its offer there."""

    id: str
    net: float
    value: float
    # The rest is set by a payment rule. A positive payment is paid, and None is undefined.
    payment: float | None = None
    price_per_unit: float | None = None
    gain: float | None = None
    proved: bool = True
    note: str = ""
    price: float | None = None
    make_whole: float | None = None


class Flow(Struct, frozen=True, gc=False):
    """A positive flow runs from source to target."""

    source: str = field(name="from")
    target: str = field(name="to")
    flow: float


class Cause(Struct, frozen=True):
    """Why no allocation exists: a sentence, and the prosumers (by id) and links (by index) at fault."""

    message: str
    prosumers: tuple[str, ...]
    links: tuple[int, ...]


class Repair(Struct, frozen=True):
    """A change that was checked to make the market feasible."""

    title: str
    capacities: tuple[tuple[int, float | None], ...] = ()
    """Links, by index, to close and give this capacity."""
    optional: tuple[str, ...] = ()
    """Prosumers to allow to trade nothing."""
    detail: str = ""
    """What the title is too short to say."""


class Limit(Struct, frozen=True):
    """What the physics forbids: a voltage at a prosumer, or a load on a link, both by index.

    A `split` link is overloaded because flows divide by reactance. `collapse` is a flow with no solution.
    """

    kind: Literal["low voltage", "high voltage", "rating", "split", "collapse"]
    index: int


class Place(Struct, frozen=True):
    """A prosumer on an island where the physics rules out the best allocation on capacities alone."""

    free_net: float
    """Its amount in that allocation."""
    price: float | None
    limit: Limit | None
    """What holds it back, if it now trades less."""


class Within(Struct, frozen=True):
    """What clearing within the physics has changed."""

    physics: str
    cost: float | None = None
    """The welfare lost against capacities alone."""
    proved: bool = False
    broken: tuple[Limit, ...] = ()
    """What the best allocation on capacities alone would break, the worst of each island first."""
    places: dict[int, Place] = {}
    governed: frozenset[int] = frozenset()
    """The prosumers on islands where more than capacities count."""
    by_ac: bool = False
    """Whether any island had an AC flow, which takes a grid connection."""


class Result(JsonAnswer, frozen=True, kw_only=True):
    """A cleared market, in the scenario's order. Without an allocation the lists are empty."""

    status: Status
    solver: str
    methods: tuple[str, ...] = ()
    """All that took part, in order: `cbc`, `highs`, `tree` and `exact`."""
    seconds: float = 0.0
    welfare: float | None = None
    residue: float = 0.0
    """What rounding has dropped from the welfare."""
    bound: float | None = None
    prosumers: tuple[Trade, ...] = ()
    links: tuple[Flow, ...] = ()
    causes: tuple[Cause, ...] = ()
    repairs: tuple[Repair, ...] = ()
    rule: str | None = None
    budget: float | None = None
    congestion_rent: float | None = None
    make_whole: float | None = None
    within: Within | None = None

    @property
    def cleared(self) -> bool:
        return self.welfare is not None

    @property
    def traded(self) -> float:
        """The energy bought, which equals the energy sold."""
        return sum(trade.net for trade in self.prosumers if trade.net > 0)

    def welfare_below(self, other: "Result") -> float | None:
        """Exact even where a large trade in both would drown a small difference."""
        if self.welfare is None or other.welfare is None:
            return None
        difference = math.fsum([other.welfare, other.residue, -self.welfare, -self.residue])
        return tidy(difference, 1e-14 * abs(other.welfare))

    def to_dict(self) -> dict[str, Any]:
        data = super().to_dict()
        unused = ["methods", "residue", "repairs", "within"]
        if self.within:
            data |= {"physics": self.within.physics, "physics_cost": self.within.cost}
        if self.status != "infeasible" and not self.causes:
            unused.append("causes")
        if self.rule != "nodal":
            unused += ["price", "congestion_rent", "make_whole"]
        if self.rule is None:
            unused += ["rule", "budget", "payment", "price_per_unit", "gain", "proved", "note"]
        for item in (data, *data["prosumers"]):
            for key in unused:
                item.pop(key, None)
        return data


def is_full(limit: float, flow: float) -> bool:
    """Solvers put a flow that is a rounding error off its limit onto it."""
    return flow != 0 and abs(flow) >= limit * (1 - 1e-13)


def took(seconds: float) -> str:
    return f"{seconds:.1f} s" if seconds >= 1 else f"{max(seconds * 1000, 1):.0f} ms"
