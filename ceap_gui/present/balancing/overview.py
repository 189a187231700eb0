"""A balancing result in a few sentences and two charts."""

from ceap_gui.markets.balancing.result import BalanceResult
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.balancing import views
from ceap_gui.present.money import said
from ceap_gui.present.overview import Answer, money_chart


def what_is_missing(scenario: Scenario) -> str:
    """Empty if there is a market to clear."""
    if not scenario.prosumers:
        return "There is nobody to ask yet. Add households from the palette, and give them a device."
    if not any(prosumer.flexibility for prosumer in scenario.prosumers):
        return "Nobody has a device that can help. Give prosumers one in the side panel, such as a heat pump."
    if not scenario.balancing:
        return "There is no imbalance to settle yet. Set one with the slider under the canvas."
    return ""


def answer(scenario: Scenario, result: BalanceResult) -> Answer:
    units = scenario.units
    paid = [
        (prosumer.label, each.price * each.flexibility)
        for prosumer, each in zip(scenario.prosumers, result.prosumers, strict=True)
        if each.flexibility
    ]
    parts = [views.situation(scenario)]
    if paid:
        given = units.of_energy(sum(each.flexibility for each in result.prosumers))
        parts.append(f"They give {given}, with {len(paid):,} taking part.")
        saved = result.operator_only_cost - result.cost
        verb = "better" if saved >= 0 else "worse"
        parts.append(f"The aggregator is {said(units, abs(saved))} {verb} off than with the operator alone.")
    chart = money_chart("What each is paid", units, paid, ("is paid", "pays"))
    return Answer(
        " ".join(parts), [chart or "No prosumer is paid.", views.portfolio_charts(scenario, result)[1]]
    )
