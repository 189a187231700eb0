"""What the rolling market over a range of days answers. Positive bills are paid."""

from msgspec import Struct

from ceap_gui.model.results import JsonAnswer


class RollingMember(Struct, frozen=True):
    id: str
    bills: dict[str, float]
    """By outcome: the year's three, and `rolling`."""
    bought_locally: float
    sold_locally: float
    mismatch: float
    """The part of its trades that its meter did not bear out, and that its retailer settled."""


class RollingResult(JsonAnswer, frozen=True):
    first_day: str
    last_day: str
    bills: dict[str, float]
    """Of all members together, by outcome."""
    traded: dict[str, float]
    delivered: float
    """Of the rolling market's trades, what both the buyers' and the sellers' meters bore out."""
    unproved_slots: int
    """Those whose clearing stopped at the time limit."""
    prosumers: list[RollingMember]
