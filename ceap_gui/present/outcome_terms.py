"""What each market calls the figures of an outcome, and how they are written."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from ceap_gui.model.numbers import signed
from ceap_gui.model.scenario import Units
from ceap_gui.present.money import Money


class Terms(NamedTuple):
    total: str
    sign: int
    """−1 where the total is shown as a bill or a cost."""
    energy: str
    member: str
    member_sign: int
    member_energy: str
    note: str


_BILLS = Terms(
    "Total bill",
    -1,
    "Traded",
    "Bill",
    -1,
    "Net bought locally",
    "A member wins if its bill falls. A negative bill is money received.",
)
TERMS = {
    "spot": Terms(
        "Welfare",
        1,
        "Traded",
        "Gain",
        1,
        "Net bought",
        "A member's gain is what its energy is worth to it less what it pays, or its income less its cost, "
        "at the price of its place on the grid. Welfare is all gains plus what the market keeps.",
    ),
    "auction": _BILLS,
    "year": _BILLS,
    "balancing": Terms(
        "Aggregator's cost",
        -1,
        "From prosumers",
        "Gain",
        1,
        "Flexibility",
        "A member's gain is its payment less its own cost and discomfort. A negative cost is income.",
    ),
}


class SumWriter:
    """Writes a set of sums alike: in the whole currency, unless they are so small that they would vanish."""

    def __init__(self, units: Units, amounts: Iterable[float]) -> None:
        money = Money(units)
        wholes = [abs(money.whole(amount)) for amount in amounts if amount]
        self.units, self.unit = units, money.unit
        self.whole: Callable[[float], float] = money.whole
        if wholes and max(wholes) < 1:
            self.unit, self.whole = units.money, float

    @staticmethod
    def written(whole: float) -> str:
        if 0 < abs(whole) < 0.005:
            return f"{whole:.1g}".replace("-", "−")
        return Money.written(whole)

    @staticmethod
    def change(whole: float) -> str:
        return signed(whole, SumWriter.written)

    def __call__(self, amount: float) -> str:
        return f"{self.written(self.whole(amount))}\N{NO-BREAK SPACE}{self.unit}"
