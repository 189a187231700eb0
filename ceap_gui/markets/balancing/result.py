"""What the balancing market answers."""

from msgspec import Struct

from ceap_gui.model.results import JsonAnswer, Status


class Contribution(Struct, frozen=True, gc=False):
    """The gain is the payment less the prosumer's own cost and discomfort."""

    id: str
    price: float
    flexibility: float
    gain: float
    single_price_gain: float = 0.0
    """Its gain if everyone were offered the best single price."""


class SinglePrice(Struct, frozen=True):
    price: float
    flexibility: float
    cost: float


class BalanceResult(JsonAnswer, frozen=True):
    """`from_tso` is left to the system operator; if negative, it is sold beyond the imbalance."""

    status: Status
    cost: float
    from_tso: float
    prosumers: list[Contribution]
    single_price: SinglePrice
    operator_only_cost: float
    supply: list[tuple[float, float]]
    """Amounts, each with the cost of a further unit."""
