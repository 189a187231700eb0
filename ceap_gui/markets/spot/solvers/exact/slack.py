"""How far the nets and flows of an optimum can move at no loss."""

from typing import NamedTuple

from ceap_gui.markets.spot.solvers.exact.concave import wanted
from ceap_gui.markets.spot.solvers.exact.flow import PricedFlow
from ceap_gui.markets.spot.solvers.exact.market import Allocation, Market

# Walking further than this between equal bids takes longer than pricing every node.
_STEPS_PER_NODE = 20


class Slack(NamedTuple):
    """The least and the most, for the nodes and the edges where those differ."""

    nets: dict[int, tuple[int, int]]
    flows: dict[int, tuple[int, int]]


def slack_at_prices(flow: PricedFlow) -> Slack:
    ranges = enumerate(map(wanted, flow.curves, flow.prices))
    return Slack({node: (low, high) for node, (low, high) in ranges if low < high}, flow.free_ranges())


def slack_on_tree(market: Market, optimum: Allocation) -> Slack | None:
    """Without prices; None if they would be quicker.

    Any other optimum differs from this one by trades between equal bids that add no movement.
    """
    standings = market.standings(optimum.nets)
    takers: dict[int, list[int]] = {}
    for node, standing in enumerate(standings):
        if standing.above is not None:
            takers.setdefault(standing.above, []).append(node)
    pairs = (
        (giver, taker, standing.below)
        for giver, standing in enumerate(standings)
        if standing.below in takers
        for taker in takers[standing.below]
        if taker != giver
    )
    slack, steps_left = Slack({}, {}), _STEPS_PER_NODE * len(standings)
    for giver, taker, price in pairs:
        way, is_free = _way(market, optimum.flows, giver, taker)
        steps_left -= len(way)
        if steps_left < 0:
            return None
        if is_free:
            for node in giver, taker:
                slack.nets[node] = wanted(standings[node].stretch, price)
            for edge, direction in way:
                capacity, heading = market.edges[edge][2], optimum.flows[edge] or direction
                slack.flows[edge] = (0, capacity) if heading > 0 else (-capacity, 0)
    return slack


def _way(market: Market, flows: list[int], start: int, end: int) -> tuple[list[tuple[int, int]], bool]:
    """The edges walked, with their directions, and whether more can be sent without moving more in all.

    Edge n − 1 leads from node n's parent to it.
    """
    way, movement = [], 0
    while start != end:
        if start > end:
            edge, direction = start - 1, -1
            start, _, capacity = market.edges[edge]
        else:
            edge, direction = end - 1, 1
            end, _, capacity = market.edges[edge]
        way.append((edge, direction))
        along = direction * flows[edge]
        if along == capacity:
            return way, False
        movement += 1 if along >= 0 else -1
    return way, movement == 0
