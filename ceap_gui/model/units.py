"""The units that are known by name, and ratings as people type them."""

import re
from fractions import Fraction
from typing import NamedTuple

from ceap_gui.model.base import MAX_NUMBER, ScenarioError
from ceap_gui.model.numbers import exact, parse_capacity, significant
from ceap_gui.model.scenario import Scenario

_WATT_HOURS = {"wh": 1, "kwh": 10**3, "mwh": 10**6, "gwh": 10**9}
# Each currency's other names, and those of its hundredth.
_CURRENCIES = {
    "EUR": ("€ euro euros", "eurocent eurocents"),
    "USD": ("$ us$", ""),
    "GBP": ("£", "p pence"),
    "CHF": ("", "rp rp. rappen"),
    "SEK": ("", "öre"),
    "PLN": ("zł", "gr"),
    "INR": ("₹", "paise"),
    "NOK": ("", ""),
    "DKK": ("", ""),
    "CAD": ("", ""),
    "AUD": ("", ""),
    "NZD": ("", ""),
}
_ANY_CENT = ("c", "ct", "cent", "cents", "¢", "øre")
_HUNDREDTH = Fraction(1, 100)


class Size(NamedTuple):
    """A unit as a multiple of a base unit. An unknown one is its own base."""

    base: str
    times: Fraction


def _money_sizes() -> dict[str, Size]:
    sizes = {}
    for code, (names, hundredths) in _CURRENCIES.items():
        for name in (code.lower(), *names.split()):
            sizes[name] = Size(code, Fraction(1))
            sizes[f"k{name}"] = Size(code, Fraction(1000))
            for cent in _ANY_CENT:
                sizes[cent + name] = sizes[name + cent] = Size(code, _HUNDREDTH)
        sizes |= dict.fromkeys(hundredths.split(), Size(code, _HUNDREDTH))
    return sizes


def _key(label: str) -> str:
    return re.sub(r"[\s-]", "", label).lower()


def _size(kind: str, label: str, other: str) -> Size:
    if kind == "energy" and _key(label) in _WATT_HOURS:
        return Size("kWh", Fraction(_WATT_HOURS[_key(label)], 1000))
    if kind == "money":
        sizes = _money_sizes()
        if _key(label) in _ANY_CENT and _key(other) in sizes:  # of the currency that it is compared with
            return Size(sizes[_key(other)].base, _HUNDREDTH)
        if _key(label) in sizes and label.strip() != "C$":  # which is a dollar, not a cent
            return sizes[_key(label)]
    return Size(label.strip(), Fraction(1))


def whole_currency(money: str) -> tuple[str, int]:
    """The unit in which to state large sums, and how many of `money` make one: € and 100 for c€."""
    size = _size("money", money, "")
    if size.times != _HUNDREDTH:
        return money, 1
    return {"EUR": "€", "USD": "$", "GBP": "£"}.get(size.base, size.base), 100


class RateNeeded(ScenarioError):
    """How many of `new` one of `old` is worth."""

    def __init__(self, old: str, new: str) -> None:
        super().__init__(f"There is no fixed rate from {old} to {new}.")
        self.old, self.new = old, new


def factor(kind: str, old: str, new: str, rate: float | None = None) -> Fraction:
    """What a number of "energy" or "money" is multiplied by. A rate is between whole currencies, or kWh."""
    before, after = _size(kind, old, new), _size(kind, new, old)
    if _key(before.base) == _key(after.base):
        if rate is not None:
            raise ScenarioError(f"The rate from {old} to {new} is fixed, so none can be given.")
        return before.times / after.times
    if rate is None:
        raise RateNeeded(before.base, after.base)
    if not 1e-12 <= rate <= 1e12:
        raise ScenarioError("A rate must be above 0: from 1e-12 to 1e12.")
    return before.times * Fraction(exact(rate)) / after.times


def clean(number: float) -> float:
    """Without the error of the last digit, where a much shorter number lies within it."""
    short = significant(number, 12)
    return short if abs(short - number) <= 1e-15 * abs(number) else number


def link_unit(scenario: Scenario) -> str:
    """Of flows and capacities on the canvas. With slots of an hour, power and energy are the same number."""
    return scenario.units.energy if scenario.slot_hours == 1 else scenario.units.power


def rating_text(scenario: Scenario, capacity: float | None) -> str:
    """A link's capacity as a power, for typing over."""
    return "" if capacity is None else exact(clean(capacity / scenario.slot_hours))


def parse_rating(scenario: Scenario, text: str, decimal_mark: str | None = None) -> float | None:
    """A capacity in energy per slot. A bare number is a power; 0.04 MW and 10 kWh name their units."""
    units, typed = scenario.units, text.strip()
    size, hours = Fraction(1), scenario.slot_hours
    if found := re.fullmatch(r"(.*[\d.,])\s*([kmg]?w)(h?)", typed[:300], re.IGNORECASE):
        try:
            size = factor("energy", found[2] + "h", units.energy)
        except RateNeeded:
            raise ScenarioError(f"This scenario counts in {units.energy}. Give {units.power}.") from None
        typed = found[1]
        if found[3]:
            hours = 1.0
    elif typed.endswith(units.power) and typed != units.power:
        typed = typed.removesuffix(units.power)
    elif units.energy and typed.endswith(units.energy) and typed != units.energy:
        typed, hours = typed.removesuffix(units.energy), 1.0
    number = parse_capacity(typed, decimal_mark)
    if number is None or (size == 1 and hours == 1):
        return number
    capacity = clean(number * size.numerator / size.denominator * hours)
    if capacity > MAX_NUMBER:
        raise ScenarioError(f"“{text.strip()}” is too large.")
    return capacity
