"""A household's marginal utility curve, the curves to compare it with, and its offer."""

from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from ceap_gui.bidding import candidates, recourse
from ceap_gui.bidding.offer_table import offer_of
from ceap_gui.bidding.recourse import TradeCost
from ceap_gui.bidding.result import (
    Candidate,
    CurvePoint,
    Derivation,
    Extras,
    Fan,
    Reach,
    Spread,
    StraightLine,
)
from ceap_gui.bidding.situation import Situation, situation_for, situation_of
from ceap_gui.markets.arrays import FloatArray
from ceap_gui.markets.monitor import Monitor
from ceap_gui.model import edits, forecasts, released
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.households import battery_problem
from ceap_gui.model.numbers import rounded, significant
from ceap_gui.model.scenario import Scenario

_DRAWS, _DRAW_SIZES = 100, (5, 10, 25, 50)


def derive(
    scenario: Scenario, id: str, prices: Sequence[float] | None, extras: Extras, monitor: Monitor
) -> Derivation:
    now = situation_of(scenario, id, monitor)
    grid = np.array(prices) if prices else candidates.price_range(now.slot)
    costs = now.costs()
    curves = {name: candidates.cost_by(name, now, costs) for name in forecasts.CURVES}
    points = _points(curves["derived"], grid)
    low, high = np.percentile(now.demands, [2.5, 97.5], axis=0)
    spread = []
    if extras.spread:
        spread = [_spread(now, costs, size, grid) for size in _DRAW_SIZES if size < len(costs)]
    return Derivation(
        points=points,
        offer=offer_of(curves[now.curve]),
        linear_fit=_short_line(candidates.line_through(grid, np.array([point.quantity for point in points]))),
        benchmark=_short_line(candidates.benchmark(now).line),
        deterministic=_points(curves["deterministic"], grid),
        forecast=Fan(now.method, *(_short_list(each) for each in (now.demands.mean(axis=0), low, high))),
        spread=spread,
        comparisons={
            name: _short_list(recourse.best_trades(other.cost(), grid)[0])
            for name, other in _others(now, extras, monitor)
        },
        curve=now.curve,
        candidates={
            name: Candidate(
                _short_list(candidates.trades_by(name, now, curves, grid)),
                *map(_short, candidates.worth(cost, now.slot, costs)),
            )
            for name, cost in curves.items()
        },
        reach=Reach(
            now.risk, *map(_short, (*recourse.limits_at(costs, now.risk), *recourse.limits_at(costs, 0.5)))
        ),
        times={time: _curve_at(scenario, id, time, now, monitor) for time in extras.times},
    )


def _curve_at(scenario: Scenario, id: str, time: str, now: Situation, monitor: Monitor) -> list[CurvePoint]:
    """With the battery as it is now, so that only the time differs."""
    scenario = released.on_its_own_clock(scenario, scenario.prosumer(id))
    household = scenario.prosumer(id).household
    assert household
    scenario = edits.set_each(scenario, "household", {id: replace(household, battery=now.household.battery)})
    try:
        then = situation_of(replace(scenario, now=scenario.clock.slot_for(time)), id, monitor)
    except ScenarioError as error:
        raise ScenarioError(f"There is no curve for {time}. {error}") from None
    return _points(then.cost(), candidates.price_range(then.slot))


def _short(number: float) -> float:
    return significant(number, 10) + 0.0


def _short_list(numbers: FloatArray) -> list[float]:
    return [_short(number) for number in numbers.tolist()]


def _points(cost: TradeCost, prices: FloatArray) -> list[CurvePoint]:
    columns = map(_short_list, (prices, *recourse.best_trades(cost, prices)))
    return [CurvePoint(*point) for point in zip(*columns, strict=True)]


def _short_line(line: StraightLine) -> StraightLine:
    return StraightLine(_short(line.slope), _short(line.intercept))


def _spread(now: Situation, costs: list[TradeCost], size: int, prices: FloatArray) -> Spread:
    rng = np.random.default_rng(size)
    draws = (
        recourse.expected_at_risk(
            [costs[i] for i in rng.choice(len(costs), size, replace=False)], now.slot, now.risk
        )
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
        charged = situation_for(now.household._replace(import_fee=fees), "", slot.slot_hours, monitor)
        others.append((name, charged._replace(risk=now.risk)))
    return others
