"""Independent answers for the solver tests: the paper's literal MIP in HiGHS, and seeded random markets."""

import random

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

from ceap_gui.model.scenario import Link, Prosumer, Scenario
from ceap_gui.model.valuation import Row


def _literal_program(scenario):
    """Columns: forward and backward flow per link, then an amount and a binary per offer row."""
    value, upper, lower, integer, entries, bounds = [], [], [], [], [], []
    count = len(scenario.prosumers)
    bounds += [(0, 0)] * count

    def column(worth, low, high, is_integer=False):
        value.append(worth), lower.append(low), upper.append(high), integer.append(is_integer)
        return len(value) - 1

    def constraint(terms, low, high):
        entries.extend((len(bounds), index, factor) for index, factor in terms)
        bounds.append((low, high))

    for link, (source, target) in zip(scenario.links, scenario.link_ends, strict=True):
        for sign in (1, -1):
            flow = column(0, 0, link.limit)
            entries += [(target, flow, sign), (source, flow, -sign)]
    for node, prosumer in enumerate(scenario.prosumers):
        picks = []
        for row in prosumer.offer or (Row(0, 0, 0),):
            amount, pick = column(row.slope, -np.inf, np.inf), column(row.intercept, 0, 1, True)
            entries.append((node, amount, -1))
            constraint([(amount, 1), (pick, -row.min)], 0, np.inf)
            constraint([(amount, 1), (pick, -row.max)], -np.inf, 0)
            picks.append((pick, 1))
        constraint(picks, 1, 1)
    rows, columns, factors = zip(*entries, strict=True)
    matrix = coo_array((factors, (rows, columns)), shape=(len(bounds), len(value))).tocsr()
    rules = [LinearConstraint(matrix, *zip(*bounds, strict=True))]
    return np.array(value, float), rules, {"integrality": integer, "bounds": Bounds(lower, upper)}


def best_welfare(scenario, presolve=False):
    """None if infeasible."""
    if not scenario.prosumers:
        return 0.0
    value, rules, variables = _literal_program(scenario)
    found = milp(-value, constraints=rules, options={"mip_rel_gap": 0, "presolve": presolve}, **variables)
    return None if found.x is None else -found.fun


def least_movement(scenario, welfare):
    value, rules, variables = _literal_program(scenario)
    movement = np.arange(len(value)) < 2 * len(scenario.links)
    rules.append(LinearConstraint(value, welfare - 1e-7, np.inf))
    return milp(movement * 1.0, constraints=rules, options={"mip_rel_gap": 0}, **variables).fun


def random_offer(rng, concave=False):
    if concave:
        ends = sorted({0, *(rng.randint(-8, 8) / 2 for _ in range(rng.randint(1, 4)))})
        slopes = sorted((rng.randint(-2, 20) / 4 for _ in ends[1:]), reverse=True)
        pieces = list(zip(ends, ends[1:], slopes, strict=False))

        def worth(x):
            return sum(s * (min(max(x, a), b) - min(max(0, a), b)) for a, b, s in pieces)

        return tuple(Row(a, b, s, worth(a) - s * a) for a, b, s in pieces)
    rows = []
    for _ in range(rng.randint(0, 4)):
        low = rng.randint(-8, 7) / 2
        width = rng.choice([0, 0, 0.5, 1, 2, 3])
        rows.append(Row(low, low + width, rng.randint(-2, 16) / 4, rng.randint(-8, 8) / 4))
    return (*rows, Row(0, 0, 0, 0)) if rows and rng.random() < 0.85 else tuple(rows)


def random_market(seed, loops=True, concave=False, size=9):
    """Gaps, jumps, points, forced trades, junctions, islands, and parallel, open and unlimited links."""
    rng = random.Random(seed)
    count = rng.randint(1, size)
    prosumers = tuple(Prosumer(str(i), offer=random_offer(rng, concave)) for i in range(count))
    pairs = [(rng.randrange(i), i) for i in range(1, count) if rng.random() < 0.95]
    pairs += rng.sample(pairs, min(len(pairs), rng.choice([0, 0, 1])))
    if loops and count > 2:
        pairs += [rng.sample(range(count), 2) for _ in range(rng.randint(0, 3))]
    links = []
    for pair in pairs:
        source, target = rng.sample(list(pair), 2)
        capacity = None if rng.random() < 0.15 else rng.randint(0, 10) / 2
        links.append(Link(str(source), str(target), capacity, open=rng.random() < 0.04))
    return Scenario(prosumers=prosumers, links=tuple(links))


def in_other_units(scenario, energy, money):
    def row(r):
        return Row(r.min * energy, r.max * energy, r.slope * money / energy, r.intercept * money)

    return Scenario(
        prosumers=tuple(Prosumer(p.id, offer=tuple(map(row, p.offer))) for p in scenario.prosumers),
        links=tuple(
            Link(k.source, k.target, k.capacity and k.capacity * energy, k.open) for k in scenario.links
        ),
    )
