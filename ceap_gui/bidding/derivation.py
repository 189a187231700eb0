"""A household's marginal utility curve, the curves to compare it with, and its offer."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from ceap_gui.bidding import recourse
from ceap_gui.bidding.forecast import predict
from ceap_gui.bidding.recourse import Curve, FirstSlot, Outlook, TradeCost
from ceap_gui.bidding.result import (
    CURVE_POINTS,
    CurvePoint,
    Derivation,
    Extras,
    Fan,
    Spread,
    StraightLine,
)
from ceap_gui.markets.arrays import FloatArray
from ceap_gui.markets.monitor import Monitor, failed_check
from ceap_gui.model import forecasts, released, series
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.days import HouseholdDay, Numbers, gap_in, household_day, own_length, written_out
from ceap_gui.model.households import NO_BATTERY, battery_problem, limits
from ceap_gui.model.market_inputs import Household
from ceap_gui.model.numbers import rounded, significant
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.steps import intercept_for
from ceap_gui.model.valuation import NO_TRADE, Offer, Row, value_at

_OFFER_TOLERANCE = 0.002
_DRAWS, _DRAW_SIZES = 100, (5, 10, 25, 50)


class Situation(NamedTuple):
    """A household just before its next slot."""

    household: HouseholdDay
    method: str
    slot: FirstSlot
    outlooks: list[Outlook]

    def cost(self) -> TradeCost:
        return recourse.expected([recourse.trade_cost(self.slot, each) for each in self.outlooks])


def situation_of(scenario: Scenario, id: str, monitor: Monitor) -> Situation:
    scenario = released.on_its_own_clock(scenario, scenario.prosumer(id))
    prosumer = scenario.prosumer(id)
    household = prosumer.household
    if household and not household.demand_scenarios and series.has_readings(scenario, household):
        try:
            day, method = _forecast_day(scenario, household, monitor)
        except ScenarioError as error:
            raise type(error)(f"Household {prosumer.label}: {error}") from None
    else:
        day = household_day(scenario, prosumer, _slots_ahead(scenario, household))
        method = "The given scenarios" if day.demand_scenarios else "The given profile"
    return _situation(day, method, scenario.slot_hours, monitor)


def _slots_ahead(scenario: Scenario, household: Household | None) -> range:
    """From the chosen slot, or else from the first: a day, or all that an undated household has."""
    clock = scenario.clock
    first = clock.now if scenario.start or scenario.now is not None else 0
    if household is None or not scenario.start:
        length = (household and own_length(scenario, household)) or clock.slots
        return range(min(first, length - 1), length)
    stop = first + math.ceil(24 / scenario.slot_hours)
    repeats = own_length(scenario, household) in (0, clock.per_day) and clock.slots != clock.per_day
    return range(first, stop if repeats else min(stop, clock.slots))


def _forecast_day(scenario: Scenario, household: Household, monitor: Monitor) -> tuple[HouseholdDay, str]:
    clock, per_day = scenario.clock, forecasts.slots_per_day(scenario.slot_hours)
    settings = household.run_at(clock.moment_name(clock.now))
    _, readings = forecasts.readings_of(scenario, household, settings)
    predicted, method = predict(readings, settings, per_day, monitor)
    demands = tuple(map(tuple, predicted.tolist()))
    ahead = range(clock.now, clock.now + per_day)
    today = written_out(scenario, household, ahead)
    yesterday = written_out(scenario, household, range(ahead.start - per_day, ahead.start))

    def known(prices: Numbers, earlier: Numbers) -> Numbers:
        """Prices that have run out are expected to be those of the day before."""
        return tuple(old if math.isnan(new) else new for new, old in zip(prices, earlier, strict=True))

    day = HouseholdDay(
        demands[0],
        (0.0,) * per_day,
        known(today.buy_price, yesterday.buy_price),
        known(today.sell_price, yesterday.sell_price),
        known(today.import_fee, yesterday.import_fee),
        household.battery_now(settings),
        demands,
        tuple(map(known, today.market_prices[:1], yesterday.market_prices)),
    )
    problem = gap_in(scenario, day, ahead) or battery_problem(
        day.battery or NO_BATTERY, per_day, scenario.slot_hours
    )
    if problem:
        raise ScenarioError(f"{problem}.")
    return day, method


def _situation(household: HouseholdDay, method: str, slot_hours: float, monitor: Monitor) -> Situation:
    buy, sell, fee = household.buy_price[0], household.sell_price[0], household.import_fee[0]
    slot = FirstSlot(buy, sell, fee, household.battery or NO_BATTERY, slot_hours)
    return Situation(household, method, slot, recourse.outlooks(household, slot_hours, monitor))


def derive(
    scenario: Scenario, id: str, prices: Sequence[float] | None, extras: Extras, monitor: Monitor
) -> Derivation:
    now = situation_of(scenario, id, monitor)
    household, slot = now.household, now.slot
    grid = np.array(prices) if prices else np.linspace(slot.sell, slot.buy, CURVE_POINTS)
    costs = [recourse.trade_cost(slot, outlook) for outlook in now.outlooks]
    cost = recourse.expected(costs)
    points = _points(cost, grid)
    demand = np.array(household.demand_scenarios or [household.net_demand])
    mean_prices = tuple(recourse.local_prices(household).mean(axis=0).tolist())
    certain = household._replace(
        net_demand=tuple(demand.mean(axis=0).tolist()), demand_scenarios=(), market_prices=(mean_prices,)
    )
    low, high = np.percentile(demand, [2.5, 97.5], axis=0)
    spread = []
    if extras.spread:
        spread = [_spread(costs, size, grid) for size in _DRAW_SIZES if size < len(costs)]
    return Derivation(
        points=points,
        offer=offer_of(cost),
        linear_fit=_line(grid, np.array([point.quantity for point in points])),
        benchmark=_benchmark(slot, float(demand[:, 0].mean())),
        deterministic=_points(_situation(certain, "", slot.slot_hours, Monitor()).cost(), grid),
        forecast=Fan(now.method, *(_short_list(each) for each in (demand.mean(axis=0), low, high))),
        spread=spread,
        comparisons={
            name: _short_list(recourse.best_trades(other.cost(), grid)[0])
            for name, other in _others(now, extras, monitor)
        },
    )


def _short(number: float) -> float:
    return significant(number, 10) + 0.0


def _short_list(numbers: FloatArray) -> list[float]:
    return [_short(number) for number in numbers.tolist()]


def _points(cost: TradeCost, prices: FloatArray) -> list[CurvePoint]:
    columns = map(_short_list, (prices, *recourse.best_trades(cost, prices)))
    return [CurvePoint(*point) for point in zip(*columns, strict=True)]


def _line(prices: FloatArray, quantities: FloatArray) -> StraightLine:
    """By least squares."""
    offsets = prices - prices.mean()
    slope = float(offsets @ quantities / (offsets @ offsets)) if np.ptp(prices) else 0.0
    return StraightLine(_short(slope), _short(quantities.mean() - slope * prices.mean()))


def _benchmark(slot: FirstSlot, demand: float) -> StraightLine:
    """Section IV-C: the most that can be imported at the selling price, and exported at the buying price."""
    battery, (up, down) = slot.battery, limits(slot.battery, slot.slot_hours)
    up, down = (
        min(up, (battery.capacity - battery.initial) / battery.efficiency),
        min(down, (battery.initial - battery.reserve) * battery.efficiency),
    )
    return _line(np.array([slot.sell, slot.buy]), np.array([demand + up, demand - down]))


def _spread(costs: list[TradeCost], size: int, prices: FloatArray) -> Spread:
    rng = np.random.default_rng(size)
    draws = (
        recourse.expected([costs[i] for i in rng.choice(len(costs), size, replace=False)])
        for _ in range(_DRAWS)
    )
    trades = np.array([recourse.best_trades(draw, prices)[0] for draw in draws])
    return Spread(size, _short_list(np.median(trades, axis=0)), _short_list(trades.std(axis=0)))


def _others(now: Situation, extras: Extras, monitor: Monitor) -> list[tuple[str, Situation]]:
    others, slot, battery = [], now.slot, now.slot.battery
    for name, charge in (
        (("Battery low", battery.reserve), ("Battery full", battery.capacity)) if extras.charges else ()
    ):
        other = replace(battery, initial=charge)
        if battery.capacity and not battery_problem(other, len(now.household.net_demand), slot.slot_hours):
            others.append((name, now._replace(slot=slot._replace(battery=other))))
    if extras.fee is not None:
        fees = (extras.fee,) * len(now.household.net_demand)
        name = f"Fee of {rounded(extras.fee)}" if extras.fee else "No fee"
        others.append(
            (name, _situation(now.household._replace(import_fee=fees), "", slot.slot_hours, monitor))
        )
    return others


def offer_of(cost: TradeCost) -> Offer:
    """o(q) = C(0) − C(q). Where it jumps at 0, trading nothing is a row of its own."""
    rows: list[Row] = []
    noise = 1e-9 * (
        abs(cost.idle)
        + max((float(np.abs(c.ys).max()) for c in (cost.buying, cost.selling) if c), default=0.0)
    )
    for curve, sign in ((cost.selling, -1), (cost.buying, 1)):
        if curve:
            values = np.where(np.abs(cost.idle - curve.ys) < noise, 0.0, cost.idle - curve.ys)
            side = _rows(_simplified(Curve(curve.xs, values), noise), sign)
            for x, value in zip(curve.xs[1:-1].tolist(), values[1:-1].tolist(), strict=True):
                if (
                    side
                    and x < max(abs(side[-1].min), side[-1].max)
                    and abs(value_at(side, sign * x) - value) > 0.01 * abs(value) + 1000 * noise
                ):
                    raise failed_check("the offer table strays from the household's true value")
            rows += side[::sign]
    return tuple(rows) if value_at(rows, 0.0) == 0 else (*rows, *NO_TRADE)


def _simplified(curve: Curve, noise: float) -> Curve:
    """Drops points while the line stays within a share of the value. Zeros therefore stay."""
    xs, ys = curve
    flips = np.flatnonzero(ys[:-1] * ys[1:] < 0)
    zeros = xs[flips] - ys[flips] * np.diff(xs)[flips] / np.diff(ys)[flips]
    xs, ys = np.insert(xs, flips + 1, zeros), np.insert(ys, flips + 1, 0.0)
    kept, spans = {0, len(xs) - 1}, [(0, len(xs) - 1)]
    for first, last in spans:
        inner = slice(first + 1, last)
        errors = np.abs(np.interp(xs[inner], xs[[first, last]], ys[[first, last]]) - ys[inner])
        if (errors > _OFFER_TOLERANCE * np.abs(ys[inner]) + noise).any():
            worst = first + 1 + int(errors.argmax())
            kept.add(worst)
            spans += [(first, worst), (worst, last)]
    return Curve(xs[sorted(kept)], ys[sorted(kept)])


def _rows(curve: Curve, sign: int) -> list[Row]:
    """Outwards from 0, each row starting exactly where the last one ends."""
    digits = 8 - math.floor(math.log10(curve.xs[-1]))
    points = {
        round(x, digits): y for x, y in reversed(list(zip(curve.xs.tolist(), curve.ys.tolist(), strict=True)))
    }
    rows, value = [], _short(float(curve.ys[0]))
    for near, far in pairwise(sorted(points)):
        slope = significant((points[far] - value) / (far - near) * sign, 8) + 0.0
        ends = sign * near + 0.0, sign * far
        rows.append(Row(min(ends), max(ends), slope, intercept_for(slope, ends[0], value)))
        value = rows[-1].at(ends[1])
    return rows
