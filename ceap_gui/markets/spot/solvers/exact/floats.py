"""Between whole amounts and the floats of a problem."""

import math
from collections.abc import Sequence

from ceap_gui.markets.convolution import Stretch
from ceap_gui.markets.spot.solvers.exact.concave import corners, distance, value_on
from ceap_gui.markets.spot.solvers.exact.market import Allocation, Market
from ceap_gui.markets.spot.solvers.exact.sharing import Amount
from ceap_gui.markets.spot.solvers.problem import Problem
from ceap_gui.model.valuation import Offer, value_at

_ROUNDING = 2e-13


def to_floats(
    problem: Problem, market: Market, nets: Sequence[Amount], flows: Sequence[Amount]
) -> tuple[list[float], list[float]]:
    lattice = market.lattice
    float_nets, float_flows = lattice.energies(nets), lattice.energies(flows)
    for node, bid in enumerate(market.bids):
        if lattice.leeway_price or (bid.digits and bid.digits.rounded):
            float_nets[node] = _as_in_the_file(problem.offers[node], float_nets[node])
    if lattice.leeway_price:
        return _without_crumbs(problem, float_nets, float_flows)
    return float_nets, float_flows


def _as_in_the_file(offer: Offer, net: float) -> float:
    """Back onto the offer's own numbers, from which the lattice may be a rounding or its leeway away."""
    near, found = _ROUNDING * abs(net), net
    for row in offer:
        for x in (row.min, row.max):
            if abs(x - net) <= near and value_at(offer, x) >= value_at(offer, found) - 2 * near * abs(
                row.slope
            ):
                found = x
    return found


def _without_crumbs(
    problem: Problem, nets: list[float], flows: list[float]
) -> tuple[list[float], list[float]]:
    """Computed amounts that should match leave a rounding error over, which is no trade."""
    crumb = _ROUNDING * max(map(abs, flows), default=0.0)
    swept_flows = [flow if abs(flow) > crumb else 0.0 for flow in flows]
    swept_nets = nets[:]
    for node, (offer, net) in enumerate(zip(problem.offers, nets, strict=True)):
        if 0 < abs(net) <= crumb and any(
            row.min <= 0 <= row.max and row.min < net < row.max for row in offer
        ):
            swept_nets[node] = 0.0
    terms = [[-net] for net in swept_nets]
    for edge, flow in zip(problem.edges, swept_flows, strict=True):
        terms[edge.source].append(-flow)
        terms[edge.target].append(flow)
    if all(abs(math.fsum(each)) <= _ROUNDING * sum(map(abs, each)) for each in terms):
        return swept_nets, swept_flows
    return nets, flows


def stretches_at(market: Market, nets: list[float]) -> list[Stretch]:
    """The stretches that a MIP solver means by its nets."""
    found = [bid.stretches[0] for bid in market.bids]
    for node in market.choosers:
        net, stretches = market.lattice.nearest_amount(nets[node]), market.bids[node].stretches
        reach = min([distance(each, net) for each in stretches]) + abs(net) // 10**12
        near = [each for each in stretches if distance(each, net) <= reach]
        found[node] = max(near, key=lambda each: value_on(each, min(max(net, each[0]), each[1])))
    return found


def guess_from(market: Market, curves: list[Stretch], nets: list[float], flows: list[float]) -> Allocation:
    """A linear program's amounts on the lattice. Those near a corner or a limit go onto it."""
    whole = market.lattice.nearest_amount
    noise = whole(1e-13 * max(map(abs, flows), default=0.0))

    def snapped(amount: int, marks: list[int]) -> int:
        if amount in marks:
            return amount
        mark = min(marks, key=lambda mark: abs(mark - amount))
        if abs(mark - amount) <= noise + abs(mark) // 10**10:
            return mark
        return min(max(amount, marks[0]), marks[-1])

    return Allocation(
        [
            snapped(whole(net), [x for x, _ in corners(curve)])
            for net, curve in zip(nets, curves, strict=True)
        ],
        [
            snapped(whole(flow), [-limit, 0, limit])
            for flow, (*_, limit) in zip(flows, market.edges, strict=True)
        ],
    )
