"""What an offer means, in sentences."""

from collections.abc import Callable

from ceap_gui.model.base import ScenarioError
from ceap_gui.model.scenario import Units
from ceap_gui.model.steps import Step, to_steps
from ceap_gui.model.valuation import Offer, amount_ranges, must_trade, value_at
from ceap_gui.present.figures import Figures, as_typed, typed_numbers

_MOST_LISTED = 3


def describe(offer: Offer, units: Units) -> str:
    if not offer:
        return "A junction: it passes energy on and never trades."
    figures = Figures(typed_numbers([offer]))
    return figures.compose(lambda: _describe(offer, units, figures))


def _describe(offer: Offer, units: Units, write: Figures) -> str:
    try:
        steps = to_steps(offer)
    except ScenarioError:
        steps = []
    sentences = []
    for sells in (False, True):
        own = [step for step in steps if step.sells == sells]
        if 0 < len(own) <= _MOST_LISTED:
            sentences.append(_by_steps(own, units, write))
        else:
            sentences.append(_by_ranges(offer, sells, units, write))
    if not must_trade(offer) and (idle := value_at(offer, 0.0)):
        sentences.append(f"Values trading nothing at {write(idle)} {units.money}.")
    return " ".join(filter(None, sentences)) or "Offers no trade; it only passes energy on."


def obligation(offer: Offer, units: Units, write: Callable[[float], str] = as_typed) -> str:
    """For an offer that must trade: "buy at least 6 kWh"."""
    duties = []
    for verb, sells in (("buy", False), ("sell", True)):
        if ranges := amount_ranges(offer, sells):
            exactly = len(ranges) == 1 and ranges[0][0] == ranges[0][1]
            duties.append(
                f"{verb} {'exactly' if exactly else 'at least'} {write(ranges[0][0])} {units.energy}"
            )
    return " or ".join(duties)


def warning(offer: Offer, units: Units) -> str:
    if not must_trade(offer):
        return ""
    return f"It is forced to {obligation(offer, units)} at any price, because no row includes 0."


def ranges_text(ranges: list[tuple[float, float]], write: Callable[[float], str] = as_typed) -> str:
    def text(low: float, high: float) -> str:
        if low == high:
            return f"exactly {write(low)}"
        return f"{write(low)} to {write(high)}" if low else f"up to {write(high)}"

    if len(ranges) > _MOST_LISTED:
        return f"certain amounts from {write(ranges[0][0])} to {write(ranges[-1][1])}"
    return " or ".join(text(*span) for span in ranges)


def _by_steps(steps: list[Step], units: Units, write: Figures) -> str:
    verb, limit = ("Sells", "more") if steps[0].sells else ("Buys", "less")
    first = f"{write(steps[0].amount)} {units.energy} at {write(steps[0].price)} {units.price} or {limit}"
    if len(steps) == 1:
        return f"{verb} up to {first}."
    later = "".join(f", the next {write(step.amount)} at {write(step.price)}" for step in steps[1:])
    return f"{verb} the first {first}{later}."


def _by_ranges(offer: Offer, sells: bool, units: Units, write: Figures) -> str:
    ranges = amount_ranges(offer, sells)
    if not ranges:
        return ""
    most = ranges[-1][1]
    value = value_at(offer, -most if sells else most)
    if value < 0 or (sells and value == 0):
        terms = f"asks at least {write(-value)}"
    else:
        terms = f"pays at most {write(value)}"
    which = "" if ranges == [(most, most)] else f" for all {write(most)}"
    verb = "Sells" if sells else "Buys"
    return f"{verb} {ranges_text(ranges, write)} {units.energy}, and {terms} {units.money}{which}."
