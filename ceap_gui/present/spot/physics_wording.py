"""What clearing within the physics has changed, in words."""

from collections.abc import Sequence

from ceap_gui.model.electrical_levels import has_electrical_data
from ceap_gui.model.numbers import listed
from ceap_gui.model.results import Limit, Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.money import said
from ceap_gui.present.spot.phrases import link_names, name

WITHIN = {"none": "", "dc": " within the DC flow", "ac": " within the AC flow"}


def breaking(scenario: Scenario, broken: Sequence[Limit]) -> str:
    """Ends a sentence that begins "The trades would"."""
    low, high = scenario.rules.voltage_band

    def of_kind(*kinds: str) -> list[int]:
        return [limit.index for limit in broken if limit.kind in kinds]

    def names(nodes: list[int]) -> str:
        return listed([name(scenario, node) for node in nodes])

    parts = []
    if nodes := of_kind("collapse"):
        parts.append(f"leave the power flow without a solution in the grid around {names(nodes)}")
    if nodes := of_kind("low voltage"):
        parts.append(f"leave the voltage at {names(nodes)} below {low:g} per unit")
    if nodes := of_kind("high voltage"):
        parts.append(f"leave the voltage at {names(nodes)} above {high:g} per unit")
    if links := of_kind("rating", "split"):
        parts.append(f"overload {link_names(scenario, links)}")
    return ", and ".join(parts)


def cost_sentence(scenario: Scenario, result: Result) -> str:
    """Empty for a result that was cleared without physics."""
    within = result.within
    if within is None or within.cost is None:
        return ""
    if not within.cost:
        return (
            "The physics costs no welfare." if within.proved else "The physics costs this allocation nothing."
        )
    cost = said(scenario.units, within.cost)
    sentence = f"The physics costs {cost} of welfare"
    if not within.proved:
        sentence = f"This allocation gives up {cost} of welfare, perhaps more than the physics demands"
    if not within.broken:
        return f"{sentence}."
    return f"{sentence}: the best trades on capacities alone would {breaking(scenario, within.broken)}."


def held_back(scenario: Scenario, result: Result, limit: Limit, trade: str) -> list[str]:
    """`trade` is what it would do without the physics, such as "sell 3 kWh"."""
    low, high = scenario.rules.voltage_band
    if limit.kind == "split":
        assert result.within
        overloaded = link_names(
            scenario, [each.index for each in result.within.broken if each.kind == "split"]
        )
        return [
            "It is held back by how flows split between the ways round a loop.",
            f"On capacities alone it would {trade}, but those trades would overload {overloaded}.",
        ]
    if limit.kind == "rating":
        reason = f"the current on {scenario.link_label(limit.index)}, which must stay within its rating"
    elif limit.kind == "collapse":
        reason = "voltage, which would collapse"
    else:
        edge = f"fall below {low:g}" if limit.kind == "low voltage" else f"rise above {high:g}"
        reason = f"voltage, which must not {edge} per unit at {name(scenario, limit.index)}"
    return [f"It is held back by {reason}.", f"On capacities alone it would {trade}."]


def assumptions(scenario: Scenario) -> list[str]:
    low, high = scenario.rules.voltage_band
    left_out = "Losses, voltages and network fees are left out."
    if has_electrical_data(scenario):
        left_out = "The trades take no account of losses, voltages or fees; the grid is checked afterwards."
    if scenario.rules.physics == "dc":
        return [
            "A cable carries up to its capacity, in either direction, and flows round a loop split by "
            f"reactance, as in a DC flow. {left_out}"
        ]
    if scenario.rules.physics == "ac":
        return [
            f"The trades must pass an AC power flow, with every voltage from {low:g} to {high:g} per unit "
            "and every current within its rating. A part without a grid connection must pass a DC flow.",
            "The grid connection covers the losses, which are not in the market's flows, welfare or "
            "payments. Network fees are left out.",
        ]
    return [f"A cable carries any amount up to its capacity, in either direction. {left_out}"]
