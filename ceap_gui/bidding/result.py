"""What deriving an offer answers."""

from typing import NamedTuple

from msgspec import Struct

from ceap_gui.model.results import JsonAnswer
from ceap_gui.model.valuation import Offer

CURVE_POINTS = 15
MOST_PRICES = 1000


class Extras(NamedTuple):
    """Further curves, on request."""

    spread: bool = False
    charges: bool = False
    fee: float | None = None
    """Another import fee to compare with."""


class CurvePoint(Struct, frozen=True):
    """At this price it buys `quantity` (sells, if negative), at an expected `cost` for the day."""

    price: float
    quantity: float
    cost: float


class StraightLine(Struct, frozen=True):
    """quantity = slope · price + intercept"""

    slope: float
    intercept: float


class Spread(Struct, frozen=True):
    """Of the quantity at each price, over 100 random draws of this many scenarios."""

    scenarios: int
    median: list[float]
    deviation: list[float]


class Fan(Struct, frozen=True):
    """The mean of the demand scenarios, and their 95 % interval."""

    method: str
    mean: list[float]
    low: list[float]
    high: list[float]


class Derivation(JsonAnswer, frozen=True):
    points: list[CurvePoint]
    offer: Offer
    linear_fit: StraightLine
    benchmark: StraightLine
    deterministic: list[CurvePoint]
    forecast: Fan
    spread: list[Spread]
    comparisons: dict[str, list[float]]
