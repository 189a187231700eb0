"""Large sums of money, which people type in € even where prices are in c€."""

import re

from ceap_gui.model.base import MAX_NUMBER, ScenarioError
from ceap_gui.model.numbers import MAX_TYPED, exact, parse_number
from ceap_gui.model.scenario import Units
from ceap_gui.model.units import RateNeeded, clean, factor, whole_currency

_TYPED = re.compile(r"([^\d.,+\-−]*)([+\-−]?[\d.,](?:[\d.,'’\s]|e[+-]?\d)*)(.*)", re.DOTALL)
_ONE_GROUP = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")


class TypedMoney:
    """Amounts go in and come out in the scenario's unit; texts are in `unit`."""

    def __init__(self, units: Units) -> None:
        self._own = units.money
        self.unit, self._per_unit = whole_currency(units.money)

    def for_typing(self, amount: float | None) -> str:
        return "" if amount is None else exact(clean(amount / self._per_unit))

    def parse(self, text: str, decimal_mark: str | None = None) -> float:
        """Reads 8000, 8,000 €, €8k or 800000 c€."""
        typed = text.strip()
        found = _TYPED.fullmatch(typed) if len(typed) <= MAX_TYPED else None
        if not found:
            raise ScenarioError(f"A sum of money is needed here, like 8000 {self.unit}.")
        before, digits, after = (part.strip() for part in found.groups())
        times = 1.0
        if after.lower() == "k":
            times, after = 1000.0, ""
        if before and after:
            raise ScenarioError(f"“{typed}” is not a sum of money.")
        try:
            times *= float(factor("money", before or after or self.unit, self._own))
        except RateNeeded:
            raise ScenarioError(f"“{typed}” is not a sum in {self.unit}.") from None
        # Thousands of € may well have three decimals, but € do not.
        amount = clean(_number(digits, decimal_mark, times <= self._per_unit) * times)
        if amount < 0:
            raise ScenarioError("A cost cannot be negative.")
        if amount > MAX_NUMBER:
            raise ScenarioError(f"“{typed}” is too large.")
        return amount


def _number(digits: str, decimal_mark: str | None, may_be_grouped: bool) -> float:
    group = _ONE_GROUP.fullmatch(digits)
    if not group or not may_be_grouped:
        return parse_number(digits, decimal_mark)
    plain = digits.replace(group[1], "")
    if group[1] == (decimal_mark or "."):
        raise ScenarioError(f"“{digits}” could mean {plain} or about {digits[:-1]}. Write one of those.")
    return float(plain)
