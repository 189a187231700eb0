"""The spot market in whole units, as in the CEAP's discrete forerunner, beside the continuous one.

Counted in units, rows and capacities are cut to whole ends. A flow problem with whole data has a whole
optimum, so the usual solvers find the discrete welfare without a row for each amount.
"""

import math
from itertools import pairwise

from msgspec import Struct
from msgspec.structs import replace

from ceap_gui.markets.monitor import Monitor
from ceap_gui.markets.spot.clearing import Options, clear, on_capacities_alone
from ceap_gui.model import edits
from ceap_gui.model.base import MAX_NUMBER, ScenarioError
from ceap_gui.model.results import JsonAnswer, Result, Status
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import Offer, Row, concave_stretches, tidy, value_at

_MOST_UNITS = 1e12  # beyond it, rounding noise could pass for a unit


class TradeBothWays(Struct, frozen=True):
    id: str
    net: float | None
    whole_net: float | None


class WholeUnits(JsonAnswer, frozen=True):
    unit: float
    status: Status
    whole_status: Status
    welfare: float | None
    whole_welfare: float | None
    added: float | None
    """The welfare that continuous amounts add."""
    prosumers: list[TradeBothWays]
    no_whole_amount: list[str]
    """Those, by id, whose offers hold no multiple of the unit, not even 0."""


def check_unit(unit: float) -> None:
    if not 1 / MAX_NUMBER <= unit <= MAX_NUMBER:
        raise ScenarioError(f"The unit must be a number from {1 / MAX_NUMBER:g} to {MAX_NUMBER:g}.")


def whole_units(scenario: Scenario, unit: float, options: Options, monitor: Monitor) -> WholeUnits:
    """On capacities alone: a power flow does not split into whole units."""
    check_unit(unit)
    scenario = on_capacities_alone(scenario)
    offers = {each.id: _counted_offer(each.offer, unit) for each in scenario.prosumers if each.offer}
    shut_out = [id for id, offer in offers.items() if not offer]
    free = clear(scenario, options.leaving_time())
    whole = Result(status="infeasible", solver=free.solver)
    if not shut_out:
        links = tuple(
            link if link.capacity is None else replace(link, capacity=_down(link.capacity, unit))
            for link in scenario.links
        )
        whole = _clear_whole(replace(edits.set_offers(scenario, offers), links=links), options)
    nets = {trade.id: trade.net for trade in free.prosumers}
    whole_nets = {trade.id: tidy(trade.net * unit) for trade in whole.prosumers}
    added = None
    if free.welfare is not None and whole.welfare is not None:
        size = max((abs(trade.value) for trade in free.prosumers), default=0.0)
        added = tidy(free.welfare - whole.welfare, 100 * size)
    return WholeUnits(
        unit=unit,
        status=free.status,
        whole_status=whole.status,
        welfare=free.welfare,
        whole_welfare=whole.welfare,
        added=added,
        prosumers=[TradeBothWays(id, nets.get(id), whole_nets.get(id)) for id in scenario.index_of],
        no_whole_amount=shut_out,
    )


def _down(amount: float, unit: float) -> float:
    """The whole units in an amount, rounded down."""
    if abs(amount) > unit * _MOST_UNITS:
        raise ScenarioError(
            f"The unit is too small: an amount of {abs(amount):g} would be over {_MOST_UNITS:g} units."
        )
    return float(math.floor(tidy(amount / unit)))


def _counted_offer(offer: Offer, unit: float) -> Offer:
    """Worth the same at every whole count. Chords keep a concave stretch concave, and so quick to clear."""
    rows = []
    for stretch in concave_stretches(offer):
        cut = [
            Row(0.0 - _down(-row.min, unit), _down(row.max, unit), tidy(row.slope * unit), row.intercept)
            for row in stretch
        ]
        cut = [row for row in cut if row.min <= row.max]
        rows += cut
        for left, right in pairwise(cut):
            if left.max < right.min:  # by one unit
                start, stop = left.at(left.max), right.at(right.min)
                slope = tidy(stop - start, abs(start))
                rows.append(Row(left.max, right.min, slope, tidy(start - slope * left.max, abs(start))))
    return tuple(rows)


def _clear_whole(counted: Scenario, options: Options) -> Result:
    """Equal offers may share a unit. The whole amounts on either side then hold as good an allocation."""
    result = clear(counted, options.leaving_time())
    if all(float(trade.net).is_integer() for trade in result.prosumers):
        return result
    nearest = {}
    for prosumer, trade in zip(counted.prosumers, result.prosumers, strict=True):
        if prosumer.offer:
            counts = sorted({float(math.floor(trade.net)), float(math.ceil(trade.net))})
            nearest[prosumer.id] = tuple(Row(n, n, 0.0, tidy(value_at(prosumer.offer, n))) for n in counts)
    rounded = clear(edits.set_offers(counted, nearest), options)
    if rounded.cleared and result.status != "optimal":
        return replace(rounded, status="feasible")
    return rounded
