"""Clears a tree by its messages, or folds a meshed island's hanging branches into its loops."""

import math
from bisect import insort
from typing import NamedTuple

from ceap_gui.markets.convolution import Stretch, stretches_of
from ceap_gui.markets.monitor import Deadline
from ceap_gui.markets.spot.solvers.exact.market import Allocation, Bid, Market, differing
from ceap_gui.markets.spot.solvers.tree.messages import Messages, Work
from ceap_gui.markets.spot.solvers.tree.trunk import send_trunk

# In pieces handled. Ordinary feeders need about a hundred per prosumer.
_BUDGET_PER_PROSUMER, _BASE_BUDGET = 1500, 200_000
# Above this many pieces received, a message is worth confining to a window.
TRUNK_PIECES = 150


class _Shape(NamedTuple):
    """The hanging branches: nodes from the leaves inwards, with their edges. What remains is the core."""

    order: list[int]
    edge_of: dict[int, int]
    children: list[list[int]]
    core: list[int]


def _shape(market: Market) -> _Shape:
    """A tree's core is its first node."""
    degree = [len(each) for each in market.arms]
    kept = 0 if market.is_tree else -1
    order = [node for node, arms in enumerate(degree) if arms == 1 and node != kept]
    edge_of: dict[int, int] = {}
    children: list[list[int]] = [[] for _ in degree]
    for node in order:
        for other, edge, _ in market.arms[node]:
            if other not in edge_of:
                edge_of[node] = edge
                insort(children[other], node)
                degree[other] -= 1
                if degree[other] == 1 and other != kept:
                    order.append(other)
    return _Shape(order, edge_of, children, [node for node in range(len(degree)) if node not in edge_of])


def _budget(market: Market, patience: float) -> float:
    return (_BASE_BUDGET + _BUDGET_PER_PROSUMER * len(market.bids)) * patience


def _start(market: Market, work: Work, patience: float, deadline: Deadline) -> Messages:
    return Messages(market, work, _budget(market, patience), deadline)


def _pass_up(messages: Messages, shape: _Shape) -> None:
    for node in shape.order:
        messages.send(node, shape.children[node], messages.market.edges[shape.edge_of[node]][2], tolled=True)


def _pass_down(messages: Messages, shape: _Shape, totals: dict[int, int]) -> Allocation:
    for node, total in totals.items():
        messages.share_out(node, total)
    edges, inflows = messages.market.edges, messages.inflows
    flows = [0] * len(edges)
    for node, edge in shape.edge_of.items():
        flows[edge] = inflows[node] if edges[edge][1] == node else -inflows[node]
    return Allocation(messages.nets[:], flows)


def _edited(old: Market, new: Market) -> set[int]:
    """The nodes whose messages an edit changes. The root is left out."""
    changed = [new.edges[edge][1] for edge in differing(old.edges, new.edges)]
    if old.bids is not new.bids:
        changed += differing(old.bids, new.bids)
    found = set()
    for node in changed:
        while node and node not in found:
            found.add(node)
            node = new.edges[node - 1][0]
    return found


def solve_tree(market: Market, work: Work, patience: float, deadline: Deadline) -> Allocation | None:
    """None if it is infeasible. Raises OverBudget after `patience` times the usual budget.

    Its nodes must be in breadth-first order, so that edge n − 1 leads from node n's parent to it.
    """
    messages, work.finished = work.finished, None
    if messages and messages.can_go_on(market):
        edited = _edited(messages.market, market)
        messages.go_on(market, _budget(market, patience), deadline)
        outdated = sorted(edited.union(messages.trunk), reverse=True)
        for node in [*edited, 0]:
            messages.hulls.pop(node, None)
    else:
        messages, outdated = (
            _start(market, work, patience, deadline),
            list(range(len(market.bids) - 1, 0, -1)),
        )
    sent, trunk = messages.sent, []
    for node in outdated:
        sent.pop(node, None)
    for node in outdated:
        children, capacity = _children(market, node), market.edges[node - 1][2]
        pieces = sum([len(sent[child].curve) if child in sent else math.inf for child in children])
        if pieces <= TRUNK_PIECES or (pieces < math.inf and messages.is_known(node, children, capacity)):
            messages.send(node, children, capacity, tolled=True)
        else:
            trunk.append((node, children, capacity))
    if [node for node, _, _ in trunk] != messages.trunk:
        messages.trunk, messages.hulls = [node for node, _, _ in trunk], {}
    if trunk:
        send_trunk(messages, [*trunk, (0, _children(market, 0), 0)])
    else:
        messages.send(0, _children(market, 0), 0, tolled=False)
    work.finished = messages
    if sent[0].curve.value_at(0) is None:
        return None
    messages.share_out(0, 0)
    return Allocation(messages.nets[:], messages.inflows[1:])


def concave_optimum(market: Market, curves: list[Stretch]) -> Allocation | None:
    """The best allocation on a tree, with these curves in place of its offers."""
    hulls = Market(market.lattice, [Bid([curve]) for curve in curves], market.edges)
    shape, messages = _shape(hulls), _start(hulls, Work(), math.inf, Deadline(None))
    _pass_up(messages, shape)
    if messages.send(0, shape.children[0], 0, tolled=False).curve.value_at(0) is None:
        return None
    return _pass_down(messages, shape, {0: 0})


def _children(market: Market, node: int) -> list[int]:
    return [other for other, _, _ in market.arms[node] if other > node]


def losses_without(market: Market, work: Work, patience: float) -> list[tuple[float | None, float | None]]:
    """What a feasible tree loses without each node, under each VCG rule; None if it turns infeasible."""
    shape, lattice = _shape(market), market.lattice
    messages = _start(market, work, patience, Deadline(None))
    _pass_up(messages, shape)
    whole = messages.send(0, shape.children[0], 0, tolled=False).curve.value_at(0) or 0

    def loss(value: int | None) -> float | None:
        return None if value is None else (lattice.steps(whole) - lattice.steps(value)) / lattice.per_money

    values = messages.values_without(0)
    return [(loss(values[node][0]), loss(values[node][1])) for node in range(len(market.bids))]


class Folded:
    """An island's loops alone, where each node bids for all that hangs from it. Raises OverBudget."""

    def __init__(self, market: Market, work: Work, deadline: Deadline) -> None:
        self._shape = shape = _shape(market)
        self._messages = _start(market, work, 1, deadline)
        _pass_up(self._messages, shape)
        index_of = {node: index for index, node in enumerate(shape.core)}
        self._edges = [k for k, (u, v, _) in enumerate(market.edges) if u in index_of and v in index_of]
        bids = []
        for node in shape.core:
            reach = sum([market.edges[edge][2] for other, edge, _ in market.arms[node] if other in index_of])
            message = self._messages.send(node, shape.children[node], reach, tolled=False)
            bids.append(Bid(stretches_of(message.curve.pieces())))
        edges = [(index_of[u], index_of[v], limit) for u, v, limit in (market.edges[k] for k in self._edges)]
        self.core = Market(market.lattice, bids, edges)

    def unfold(self, core: Allocation) -> Allocation:
        whole = _pass_down(self._messages, self._shape, dict(zip(self._shape.core, core.nets, strict=True)))
        for edge, flow in zip(self._edges, core.flows, strict=True):
            whole.flows[edge] = flow
        return whole
