"""What a year's study answers. Bills are in the scenario's money unit, and positive is paid."""

from typing import Any

from msgspec import Struct, field

from ceap_gui.model.results import JsonAnswer, Status
from ceap_gui.physics.period_result import PeriodCheck

OUTCOMES = ("alone", "shared", "auction")
SETTLEMENTS = ("local-prices", "energy", "equal")


class Totals(Struct, frozen=True):
    """Of the whole community under one outcome."""

    bill: float
    imported: float
    """Bought from retailers."""
    exported: float
    curtailed: float
    traded: float
    """Between members."""
    overloaded_hours: float
    peak_draw: float
    """The most that all meters together draw, in energy per hour."""
    self_sufficiency: float | None
    """The share of the demand that is not bought from a retailer."""
    solar_used: float | None
    """The share of the generation that is neither sold to a retailer nor curtailed."""


class Month(Struct, frozen=True):
    name: str
    days: int
    demand: float
    generation: float
    outcomes: dict[str, Totals]


class MemberYear(Struct, frozen=True):
    """Each dictionary is by outcome. A prosumer without a household has zeros."""

    id: str
    demand: float
    generation: float
    bills: dict[str, float]
    savings: dict[str, float]
    """Against its bill alone."""
    monthly_bills: dict[str, list[float]]
    bought_locally: dict[str, float]
    sold_locally: dict[str, float]
    curtailed: dict[str, float]


class LinkYear(Struct, frozen=True):
    source: str = field(name="from")
    target: str = field(name="to")
    full_hours: dict[str, float]
    """Overloaded ones included."""
    overloaded_hours: dict[str, float]
    peak: dict[str, float]
    """In energy per hour, either way."""


class YearResult(JsonAnswer, frozen=True, kw_only=True):
    status: Status
    """`optimal` if every day's plan was proved best for the 48 hours that it had in view."""
    gap: float
    """The most by which those plans, summed over the days, could have been cheaper."""
    seconds: float
    days: int
    days_in_all: int
    """More than `days` while the study is still running."""
    first_day: str | None
    last_day: str | None
    demand: float
    generation: float
    settlement: str
    relief_cost: float
    """What keeping within the links cost beyond all gains, so that some pay more than alone."""
    paid_to_export: float
    """By members alone, at negative prices. Only the auction curtails to avoid that."""
    retail_not_counted: bool
    """Whether some households have no grid connection, so that their links carry local trades only."""
    outcomes: dict[str, Totals]
    prosumers: list[MemberYear]
    links: list[LinkYear]
    months: list[Month]
    hourly_draw: dict[str, list[list[float]]]
    """By outcome, day and hour on the wall: what all meters together draw. Negative is fed in."""
    grid: dict[str, PeriodCheck] = field(default_factory=dict)
    """The power flows of each outcome. Empty if electrical data is missing."""

    @property
    def cleared(self) -> bool:
        return True

    def to_dict(self) -> dict[str, Any]:
        data = super().to_dict()
        del data["hourly_draw"], data["days_in_all"]
        return data
