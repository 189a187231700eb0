"""Seeded grids with electrical data, and a literal angle formulation to judge the solver by."""

import math
import random
from itertools import pairwise

import highspy

from ceap_gui import Link, Prosumer, Row, Rules, Scenario
from ceap_gui.model.electrical import Circuit, Terminal


def mesh(seed, size=6, extra=3, blocks=True, shifts=False):
    """At 1 kV, with reactances in ohms."""
    rng, prosumers = random.Random(seed), []
    for index in range(size):
        sign = 1 if index % 2 else -1
        amount, price = sign * rng.randint(2, 12), rng.randint(1, 20) + 8 * (sign > 0)
        rows = [Row(min(amount, 0), max(amount, 0), price)]
        if blocks and rng.random() < 0.5:
            least = amount * rng.choice([0.5, 1])
            rows = [Row(min(least, amount), max(least, amount), price, -rng.randint(0, 3))]
            rows += [Row(0, 0, 0)] * (rng.random() < 0.85)
        prosumers.append(Prosumer(f"p{index}", offer=tuple(rows), electrical=Terminal(kv=1)))
    pairs = [(rng.randrange(index), index) for index in range(1, size)]
    pairs += [rng.sample(range(size), 2) for _ in range(extra)]
    links = []
    for a, b in pairs:
        circuit = Circuit(x=rng.randint(1, 9), shift=rng.choice([0, 0, 0.3]) if shifts else 0.0)
        links.append(Link(f"p{a}", f"p{b}", rng.choice([1, 2, 3, 5, 8, None]), electrical=circuit))
    return Scenario(prosumers=tuple(prosumers), links=tuple(links), rules=Rules(physics="dc"))


def angle_optimum(scenario):
    """One binary for each row and one angle for each prosumer. None if infeasible."""
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("mip_rel_gap", 0.0)
    angles = {p.id: model.addVariable(-1e5, 1e5) for p in scenario.prosumers}
    balances, welfare = {}, 0
    for prosumer in scenario.prosumers:
        net = picks = 0
        for row in prosumer.offer or [Row(0, 0, 0)]:
            amount, pick = model.addVariable(-1e5, 1e5), model.addBinary()
            model.addConstrs(amount >= row.min * pick, amount <= row.max * pick)
            net, picks = net + amount, picks + pick
            welfare = welfare + row.slope * amount + row.intercept * pick
        model.addConstr(picks == 1)
        balances[prosumer.id] = net
    for link in scenario.links:
        if link.limit:
            flow, shift = (
                model.addVariable(-link.limit, link.limit),
                1000 * math.radians(link.electrical.shift),
            )
            model.addConstr(link.electrical.x * flow == angles[link.source] - angles[link.target] - shift)
            balances[link.source] = balances[link.source] + flow
            balances[link.target] = balances[link.target] - flow
    for balance in balances.values():
        model.addConstr(balance == 0)
    model.maximize(welfare)
    optimal = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return model.getObjectiveValue() if optimal else None


def street(offers, name="", band=(0.95, 1.05), km=0.15):
    """Houses in a row behind a grid connection that buys at 5 and sells at 20."""
    terms = (Row(-1000, 0, 20), Row(0, 1000, 5))
    prosumers = [Prosumer(f"{name}grid", offer=terms, grid_connection=True)]
    prosumers += [
        Prosumer(f"{name}h{n}", offer=tuple(Row(*r) for r in rows)) for n, rows in enumerate(offers, 1)
    ]
    cable = Circuit("NAYY 4x50", length=km)
    links = [Link(a.id, b.id, 98.0, electrical=cable) for a, b in pairwise(prosumers)]
    return Scenario(
        prosumers=tuple(prosumers), links=tuple(links), rules=Rules(physics="ac", voltage_band=band)
    )
