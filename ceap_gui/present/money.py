"""Sums over months and years as people say them: 3,712 €, where the scenario counts 371160 c€."""

from collections.abc import Callable, Sequence
from statistics import median

from ceap_gui.model.numbers import rounded
from ceap_gui.model.scenario import Units
from ceap_gui.model.units import whole_currency


def grouped(number: float) -> str:
    """An amount of energy or of hours: whole from 100 on, with commas between thousands."""
    return f"{number:,.0f}".replace("-", "−") if 100 <= abs(number) < 1e15 else rounded(number)


class Money:
    """Takes amounts in the scenario's unit, and writes them in its whole currency."""

    def __init__(self, units: Units) -> None:
        self.unit, self._per_whole = whole_currency(units.money)

    def __call__(self, amount: float) -> str:
        return f"{self.number(amount)}\N{NO-BREAK SPACE}{self.unit}"

    def whole(self, amount: float) -> float:
        return amount / self._per_whole

    def number(self, amount: float) -> str:
        return self.written(self.whole(amount))

    @staticmethod
    def alike(wholes: Sequence[float]) -> Callable[[float], str]:
        """For a table, whose sums all show cents or all do not."""
        decimals = 0 if wholes and median(map(abs, wholes)) >= 300 else 2
        return lambda whole: f"{round(whole, decimals) + 0.0:,.{decimals}f}".replace("-", "−")

    @staticmethod
    def written(whole: float) -> str:
        """Of an amount that is in the whole currency already. Cents show below 100."""
        cents = round(whole, 2) + 0.0
        return grouped(cents) if abs(cents) >= 100 else f"{cents:.2f}".replace("-", "−")
