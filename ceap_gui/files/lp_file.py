"""The paper's MIP, unscaled, in the LP format that other solvers read."""

import math

from ceap_gui.markets.spot.solvers.problem import split
from ceap_gui.model.numbers import exact
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import NO_TRADE, canonical


def _terms(terms: list[tuple[float, str]]) -> str:
    """One to a line, since readers limit a line's length."""
    return "".join(f"\n  {'-' if factor < 0 else '+'} {exact(abs(factor))} {name}" for factor, name in terms)


def _add_voltage_law(scenario: Scenario, legend: list[str], rules: list[str]) -> None:
    from ceap_gui.markets.spot.solvers.physical.islands import Physics

    physics = Physics(scenario)
    legend.append("\\ loop_n: Kirchhoff's voltage law; reactances are relative to the largest on the loop")
    tasks = [task for island in split(scenario) if (task := physics.task(island))]
    loops = [(task, loop) for task in tasks for loop in task.grid.loops]
    for number, (task, loop) in enumerate(loops):
        size, terms = max(map(abs, loop.terms.values())), []
        for edge, factor in loop.terms.items():
            link = task.island.links[edge][0]
            along = scenario.link_ends[link][0] == task.island.prosumers[task.grid.problem.edges[edge].source]
            terms.append((factor / size if along else -factor / size, f"y_{link}"))
        rules.append(f" loop_{number}:{_terms(terms)} = {exact(loop.right / size + 0.0)}")


def lp_text(scenario: Scenario) -> str:
    legend = [
        (
            "\\ x_j_k: the amount that prosumer j buys in row k of its canonical offer; z_j_k: "
            "1 if it uses that row"
        ),
        "\\ y_l: the flow on link l, from its first prosumer to its second",
    ]
    welfare, rules, bounds, binaries = [], [], [], []
    balances: list[list[tuple[float, str]]] = [[] for _ in scenario.prosumers]
    for index, (link, (source, target)) in enumerate(zip(scenario.links, scenario.link_ends, strict=True)):
        flow = f"y_{index}"
        balances[target].append((1, flow))
        balances[source].append((-1, flow))
        limit = link.limit
        bounds.append(
            f" {flow} free" if math.isinf(limit) else f" {exact(-limit)} <= {flow} <= {exact(limit)}"
        )
    for index, prosumer in enumerate(scenario.prosumers):
        legend.append(f"\\ prosumer {index}: {prosumer.id[:40]!a}")
        picks = []
        for number, row in enumerate(canonical(prosumer.offer or NO_TRADE)):
            amount, pick = f"x_{index}_{number}", f"z_{index}_{number}"
            welfare += [(row.slope, amount), (row.intercept, pick)]
            rules.append(f" min_{index}_{number}:{_terms([(1, amount), (-row.min, pick)])} >= 0")
            rules.append(f" max_{index}_{number}:{_terms([(1, amount), (-row.max, pick)])} <= 0")
            balances[index].append((-1, amount))
            bounds.append(f" {amount} free")
            picks.append(pick)
        rules.append(f" one_row_{index}:{_terms([(1, pick) for pick in picks])} = 1")
        rules.append(f" balance_{index}:{_terms(balances[index])} = 0")
        binaries += [f" {pick}" for pick in picks]
    if scenario.rules.physics == "dc":
        _add_voltage_law(scenario, legend, rules)
    elif scenario.rules.physics == "ac":
        legend.append("\\ The AC limits are not linear, and are left out: this optimum bounds the welfare.")
    sections = [
        "Maximize",
        f" welfare:{_terms(welfare)}",
        "Subject To",
        *rules,
        "Bounds",
        *bounds,
        "Binary",
        *binaries,
    ]
    return "\n".join([*legend, *sections, "End", ""])
