"""What a power flow found, in sentences."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ceap_gui.model.graph import islands, live_neighbours
from ceap_gui.model.numbers import listed, rounded
from ceap_gui.model.scenario import Scenario

if TYPE_CHECKING:
    from ceap_gui.physics.check import GridCheck, Violation
    from ceap_gui.physics.network import Missing

AT_LIMIT = 1.02
"""Losses and a slight fall in voltage take a link that the market fills up to about this loading."""
_NOTABLE_SHIFT = 0.01  # of what an island's grid connections trade


def per_unit(voltage: float) -> str:
    return f"{voltage:.3f}"


def percent(loading: float) -> str:
    if loading > 1 + 1e-6:
        return f"{_apart(100 * loading, 100, 0)} %"
    return f"{100 * loading:,.0f} %"


def is_at_limit(check: "GridCheck") -> bool:
    """Whether all that is wrong is links just over their ratings."""
    slight = [each.kind == "overload" and each.value <= AT_LIMIT for each in check.violations]
    return bool(slight) and all(slight)


def verdict(scenario: Scenario, check: "GridCheck") -> str:
    """One line: that the grid holds, or what is out of limits and where, or why that is not known."""
    if check.missing:
        return missing_sentence(scenario, check.missing)
    if check.method is None:
        return "There is no allocation to check."
    if not check.converged:
        return _no_convergence(scenario, check)
    return " ".join([_finding(scenario, check), *_shifted_supply(scenario, check)])


def _finding(scenario: Scenario, check: "GridCheck") -> str:
    assert check.method
    by = {"ac": "", "dc": " by DC flow", "mixed": " (by DC flow where no grid connection reaches)"}[
        check.method
    ]
    if is_at_limit(check):
        return (
            f"The grid is at its limit{by}: {_faults(scenario, check.violations)[0]}, just over its rating."
        )
    if check.violations:
        return f"The grid does not hold{by}: {'; '.join(_faults(scenario, check.violations))}."
    facts = []
    if voltages := [bus.voltage for bus in check.prosumers if bus.voltage is not None]:
        facts.append(f"voltages are from {per_unit(min(voltages))} to {per_unit(max(voltages))} per unit")
    loadings = {index: link.loading for index, link in enumerate(check.links) if link.loading}
    if loadings:
        fullest = max(loadings, key=loadings.__getitem__)
        facts.append(f"the fullest link, {scenario.link_label(fullest)}, is at {percent(loadings[fullest])}")
    elif all(link.loading is None for link in check.links):
        facts.append("no link has a rating")
    else:
        facts.append("no rated link carries anything")
    return f"The grid holds{by}: {', and '.join(facts)}."


def joined_connections(scenario: Scenario) -> list[list[int]]:
    """The grid connections of each island that has several."""
    feeds = [
        sorted(node for node in members if scenario.prosumers[node].is_grid_connection)
        for members in islands(live_neighbours(scenario))
    ]
    return [each for each in feeds if len(each) > 1]


def _shifted_supply(scenario: Scenario, check: "GridCheck") -> list[str]:
    """Names the grid connection whose real supply is furthest from its trade, if losses do not explain it."""
    supplied = [0.0] * len(scenario.prosumers)
    for link, (source, target) in zip(check.links, scenario.link_ends, strict=True):
        supplied[source] += link.flow
        supplied[target] -= link.received
    shifts = {}
    for feeds in joined_connections(scenario):
        traded = sum(abs(check.prosumers[node].net) for node in feeds)
        for node in feeds:
            shift = abs(supplied[node] + check.prosumers[node].net)
            if shift > abs(check.losses or 0.0) + _NOTABLE_SHIFT * traded + 1e-9:
                shifts[node] = round(shift, 9)
    if not shifts:
        return []
    node = max(shifts, key=shifts.__getitem__)
    real, sold = round(supplied[node], 9), -check.prosumers[node].net
    energy = scenario.units.of_energy
    return [
        "Joined grid connections share the flow by impedance, not as traded: "
        f"{scenario.prosumers[node].label} {'takes' if real < 0 else 'supplies'} {energy(abs(real))}, "
        f"but {'buys' if sold < 0 else 'sells'} {energy(abs(sold))}."
    ]


def losses_sentence(scenario: Scenario, check: "GridCheck") -> str:
    """Empty if no flow converged."""
    if check.losses is None:
        return ""
    if check.method == "dc":
        return (
            "Without a grid connection the flow is DC, which leaves out voltages, losses and reactive power."
        )
    losses = scenario.units.of_energy(round(check.losses, 9))
    return f"Losses are {losses} in this slot. The grid connection covers them, outside the market."


def violation_phrase(scenario: Scenario, violation: "Violation") -> str:
    """Like: the voltage at Farm is 0.871 per unit, below 0.9."""
    if violation.link is not None:
        loading = _apart(100 * violation.value, 100, 0)
        return f"{scenario.link_label(violation.link)} is loaded to {loading} %"
    side = "below" if violation.kind == "undervoltage" else "above"
    place, voltage = (
        scenario.prosumer(violation.prosumer or "").label,
        _apart(violation.value, violation.limit, 3),
    )
    return f"the voltage at {place} is {voltage} per unit, {side} {rounded(violation.limit)}"


def _apart(value: float, limit: float, decimals: int) -> str:
    """With enough decimals to differ from the limit."""
    while round(value, decimals) == round(limit, decimals) and decimals < 9:
        decimals += 1
    return f"{value:,.{decimals}f}"


def _faults(scenario: Scenario, violations: Sequence["Violation"]) -> list[str]:
    phrases = []
    for kind, thing in (("undervoltage", "place"), ("overvoltage", "place"), ("overload", "link")):
        if found := [each for each in violations if each.kind == kind]:
            others = f" (the worst of {len(found):,} {thing}s)" if len(found) > 1 else ""
            phrases.append(violation_phrase(scenario, found[0]) + others)
    return phrases


def _no_convergence(scenario: Scenario, check: "GridCheck") -> str:
    if collapse := check.collapse:
        return (
            "The power flow does not converge, so the grid is unlikely to carry these trades: with "
            f"{rounded(100 * collapse.share)} % of them, the voltage at "
            f"{scenario.prosumer(collapse.prosumer).label} is already {per_unit(collapse.voltage)} per unit."
        )
    if check.method == "dc":
        negative = [
            i for i, link in enumerate(scenario.links) if link.electrical and (link.electrical.x or 0) < 0
        ]
        where = f" Look at {_links(scenario, negative)}." if negative else ""
        return f"The DC flow has no solution, since the reactances around a loop cancel.{where}"
    feeds = listed([each.label for each in scenario.prosumers if each.is_grid_connection])
    return (
        f"The power flow from {feeds} does not converge, even without trades. "
        "Look at the voltage levels, taps, phase shifts, set points and reactive power."
    )


def missing_sentence(scenario: Scenario, missing: Sequence["Missing"]) -> str:
    return f"The grid cannot be checked: {'; '.join(missing_phrase(scenario, each) for each in missing)}."


def missing_phrase(scenario: Scenario, missing: "Missing") -> str:
    if missing.what == "unit":
        return f"“{scenario.units.energy}” is not a known unit of energy, such as kWh"
    if missing.what == "level":
        places = listed([scenario.prosumer(id).label for id in missing.prosumers])
        return f"no nominal voltage (kV) is given for {places}"
    links, several = _links(scenario, missing.links), len(missing.links) > 1
    has, joins = ("have", "join") if several else ("has", "joins")
    if missing.what == "length":
        return f"{links} {has} a cable type but no length"
    if missing.what == "transformer":
        return f"{links} {joins} two voltage levels without a transformer"
    if missing.what == "type":
        return f"{links} {has} a type that is not in the catalogue"
    if several and len(missing.links) == len(scenario.links):
        return "no link has a cable type or an impedance"
    return f"{links} {has} no cable type or impedance"


def _links(scenario: Scenario, indices: Sequence[int]) -> str:
    return listed([scenario.link_label(index) for index in indices])
