"""What the day-ahead auction answers."""

from typing import Any

from msgspec import Struct, field

from ceap_gui.model.results import JsonAnswer, Status
from ceap_gui.physics.period_result import PeriodCheck, SlotStates

OBJECTIVES = {"welfare": "Least total bill", "traded-value": "Greatest traded value (the paper's)"}
SHARINGS = {"equal": "Equally among traders", "energy": "By energy traded"}
DEFAULT_SECONDS = 10.0


class Schedule(Struct, frozen=True):
    """In each slot, market + retailer = net demand + battery + curtailed. Positive is bought or paid."""

    id: str
    battery: list[float]
    market: list[float]
    retailer: list[float]
    curtailed: list[float]
    payment: float
    utility: float
    alone_utility: float
    least_payment: float | None = None
    most_payment: float | None = None
    """Between these, its whole island can do as well as alone. None if it cannot, or without a household."""


class DayFlow(Struct, frozen=True):
    source: str = field(name="from")
    target: str = field(name="to")
    flow: list[float]
    """With a grid connection, all that the link carries; without one, the local trades."""
    overload: list[float]
    """How far the flow is above the link's limit."""


class Outcome(Struct, frozen=True):
    """One way of running the day, for the whole community."""

    utility: float
    traded: float
    retail_draw: list[float]
    """What the households buy from their retailers, in each slot."""
    kept_local: float | None
    """The share of the households' own surplus that is neither sold to a retailer nor curtailed."""
    curtailed: float
    overload: float
    """The energy above the links' limits, summed over links and slots."""
    overloaded_hours: float


class AuctionResult(JsonAnswer, frozen=True, kw_only=True):
    status: Status
    objective: str
    seconds: float
    total_utility: float
    bound: float | None
    gap: float | None
    alone_utility: float
    sequential_utility: float
    traded_value: float
    prosumers: list[Schedule]
    links: list[DayFlow]
    outcomes: dict[str, Outcome]
    ignore_links: bool
    retail_not_counted: list[str]
    """The households, by id, whose retail energy is not counted against the links."""
    relief_cost: float
    """What households pay more than alone, in islands where their plans alone do not fit the links."""
    notes: list[str] = field(default_factory=list)
    grid: dict[str, PeriodCheck] = field(default_factory=dict)
    """The power flows of each outcome. Empty if electrical data is missing."""
    grid_slots: SlotStates | None = None
    """Of the auction's outcome."""

    @property
    def cleared(self) -> bool:
        return True

    def to_dict(self) -> dict[str, Any]:
        data = super().to_dict()
        del data["grid_slots"]
        return data
