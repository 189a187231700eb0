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
    times: tuple[str, ...] = ()
    """Times of the day shown, like 09:00, to derive the curve for as well."""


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


class Candidate(Struct, frozen=True):
    """A curve that may serve as the offer, with its `quantities` at the derivation's prices."""

    quantities: list[float]
    gain: float
    """Expected, against not trading, on average over the prices between the retailer's."""
    loss: float
    """How much less that is than the best trades would gain, at any risk."""
    risk: float
    """The greatest share of the scenarios that cannot cover one of its trades."""


class Reach(Struct, frozen=True):
    """The most that it may buy and sell at its risk, and what half of the scenarios could cover."""

    risk: float
    buys: float
    sells: float
    median_buys: float
    median_sells: float


class Derivation(JsonAnswer, frozen=True):
    points: list[CurvePoint]
    offer: Offer
    linear_fit: StraightLine
    benchmark: StraightLine
    deterministic: list[CurvePoint]
    forecast: Fan
    spread: list[Spread]
    comparisons: dict[str, list[float]]
    curve: str
    """The candidate that `offer` is made from."""
    candidates: dict[str, Candidate]
    reach: Reach
    times: dict[str, list[CurvePoint]]
