"""What a prosumer truly gains by stating another offer than its true one, under each payment rule."""

import math
from functools import partial

from msgspec import Struct

from ceap_gui.markets.monitor import Monitor
from ceap_gui.markets.spot.clearing import Options, clear
from ceap_gui.markets.spot.payments.rules import RULES, VCG_RULES, settle, without_prosumer
from ceap_gui.model.base import MAX_NUMBER, ScenarioError
from ceap_gui.model.results import JsonAnswer, Result, Status
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import Offer, tidy, value_at
from ceap_gui.studies.what_if import Parameter, evenly, parameters

USUAL_POINTS = 21


class StatedOffer(Struct, frozen=True):
    """The market with the prosumer's first price and largest amount stated like this."""

    price: float
    volume: float
    status: Status
    net: float | None
    deliverable: bool
    """False if it is given an amount that its true offer does not hold."""
    gains: dict[str, float | None]
    """By rule, its true value less its payment. None where either is undefined."""


class Misreports(JsonAnswer, frozen=True):
    """Along each curve, the other number is stated truthfully."""

    prosumer: str
    proved: bool
    truth: StatedOffer
    stated: StatedOffer
    by_price: list[StatedOffer]
    by_volume: list[StatedOffer]

    def best(self, rule: str) -> StatedOffer:
        """Of those tried. The truth wins a tie."""
        best = self.truth
        for each in (*self.by_price, *self.by_volume, self.stated):
            gain, to_beat = each.gains[rule], best.gains[rule]
            if gain is not None and to_beat is not None and tidy(gain - to_beat, 1e4 * abs(gain)) > 0:
                best = each
        return best


def check_statement(price: float | None, volume: float | None) -> None:
    if not all(abs(number or 0) <= MAX_NUMBER for number in (price, volume)):
        raise ScenarioError(f"Only finite numbers up to {MAX_NUMBER:g} can be stated.")
    if volume is not None and volume < 0:
        raise ScenarioError("A stated amount cannot be negative, even for a seller.")


def misreports(
    scenario: Scenario,
    id: str,
    price: float | None,
    volume: float | None,
    points: int,
    options: Options,
    monitor: Monitor,
) -> Misreports:
    check_statement(price, volume)
    if not parameters(scenario, id):
        raise ScenarioError(f"{scenario.prosumer(id).label} offers no trade, so it has nothing to misreport.")
    true_price, true_volume = (each.value(scenario) for each in parameters(scenario, id))
    prices = {true_price, *evenly(*_price_range(scenario, id), points)}
    volumes = {true_volume, *evenly(0.0, 2 * true_volume, points)}
    truth = true_price, true_volume
    stated = true_price if price is None else price, true_volume if volume is None else volume
    by_price = [(each, true_volume) for each in sorted(prices)]
    by_volume = [(true_price, each) for each in sorted(volumes)]
    true_result = clear(scenario, options)  # first, should time run out
    # What it states has no bearing on the market without it.
    absent = {rule: clear(without_prosumer(scenario, rule, id), options) for rule in VCG_RULES}
    wanted = list(dict.fromkeys([truth, stated, *by_price, *by_volume]))
    outcome = partial(_outcome, scenario, id, absent, {truth: true_result}, options)
    outcomes = monitor.map("Stated offer", outcome, wanted, options.scheduler, options.ends_at)
    found = dict(zip(wanted, outcomes, strict=True))
    statuses = {each.status for each in outcomes} | {each.status for each in absent.values()}
    return Misreports(
        prosumer=id,
        proved=statuses <= {"optimal", "infeasible"},
        truth=found[truth],
        stated=found[stated],
        by_price=[found[each] for each in by_price],
        by_volume=[found[each] for each in by_volume],
    )


def _price_range(scenario: Scenario, id: str) -> tuple[float, float]:
    """Little changes beyond the highest price that anyone offers."""
    price = Parameter("price", id)
    low, high = price.usual_range(scenario)
    slopes = (abs(row.slope) for prosumer in scenario.prosumers for row in prosumer.offer)
    highest = max(abs(price.value(scenario)), *slopes)
    return low, min(high, 1.25 * highest) or high


def _outcome(
    scenario: Scenario,
    id: str,
    absent: dict[str, Result],
    known: dict[tuple[float, float], Result],
    options: Options,
    statement: tuple[float, float],
) -> StatedOffer:
    price, volume = statement
    stated = Parameter("volume", id).applied(Parameter("price", id).applied(scenario, price), volume)
    result, index = known.get(statement) or clear(stated, options), scenario.index_of[id]
    gains: dict[str, float | None] = dict.fromkeys(RULES)
    if not result.cleared:
        return StatedOffer(price, volume, result.status, None, True, gains)
    trade = result.prosumers[index]
    value = _true_value(scenario.prosumers[index].offer, trade.net)
    if value == -math.inf:
        return StatedOffer(price, volume, result.status, trade.net, False, gains)
    settled = settle(stated, result, [rule for rule in RULES if rule not in VCG_RULES])
    payments = {rule: each.prosumers[index].payment for rule, each in settled.items()}
    for rule, without in absent.items():
        added = without.welfare_below(result)
        payments[rule] = None if added is None else trade.value - added
    for rule, payment in payments.items():
        if payment is not None:
            gains[rule] = tidy(value - payment, 10 * max(abs(value), abs(trade.value)))
    return StatedOffer(price, volume, result.status, trade.net, True, gains)


def _true_value(offer: Offer, net: float) -> float:
    """An amount that is a rounding error off the end of a row counts as on it."""
    ends = [end for row in offer for end in (row.min, row.max) if math.isclose(end, net, rel_tol=1e-12)]
    return max(value_at(offer, amount) for amount in (net, *ends))
