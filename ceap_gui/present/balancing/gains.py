"""The prosumers' gains under personal prices, beside those under one price."""

import math

from ceap_gui.markets.balancing.result import BalanceResult
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import tidy
from ceap_gui.present.chart import Bars, Chart
from ceap_gui.present.money import axis, said

_MOST_IN_CHART = 12


def totals(result: BalanceResult) -> tuple[float, float]:
    """Under personal prices, and under one price."""
    personal = math.fsum(each.gain for each in result.prosumers)
    return tidy(personal), tidy(math.fsum(each.single_price_gain for each in result.prosumers))


def comparison(scenario: Scenario, result: BalanceResult) -> str:
    personal, single = totals(result)
    first, second = said(scenario.units, personal), said(scenario.units, single)
    if first == second:
        return f"The prosumers gain {first} in all, with personal prices as with one price."
    word = "more" if personal > single else "less"
    return f"In all, the prosumers gain {word} with personal prices than with one: {first} against {second}."


def who_prefers_what(result: BalanceResult) -> str:
    changes = [tidy(each.gain - each.single_price_gain, 1e4 * abs(each.gain)) for each in result.prosumers]
    better, worse = sum(change > 0 for change in changes), sum(change < 0 for change in changes)
    return f"Better off with personal prices: {better:,}. Worse off: {worse:,}."


def chart(scenario: Scenario, result: BalanceResult) -> Chart:
    """By prosumer where there are few, and else in all."""
    groups = [
        (prosumer.label, each.gain, each.single_price_gain)
        for prosumer, each in zip(scenario.prosumers, result.prosumers, strict=True)
        if prosumer.flexibility
    ]
    if len(groups) > _MOST_IN_CHART:
        groups = [("All prosumers", *totals(result))]
    names, personal, single = zip(*groups, strict=True)
    unit, size = axis(scenario.units, personal + single)
    places = range(len(names))
    bars = [
        Bars([x - 0.2 for x in places], [gain / size for gain in personal], "buys", "Personal prices", 0.38),
        Bars([x + 0.2 for x in places], [gain / size for gain in single], "sells", "One price", 0.38),
    ]

    def readout(x: float, _: float) -> str:
        name, own, common = groups[min(max(round(x), 0), len(groups) - 1)]
        return f"{name}: {said(scenario.units, own)}, against {said(scenario.units, common)} at one price"

    return Chart("What the prosumers gain", "", unit, bars, names, readout=readout)
