"""Clears a tree by its messages, or a meshed island with its hanging branches folded in."""

import gc
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ceap_gui.markets.curves import value_of
from ceap_gui.markets.monitor import Deadline
from ceap_gui.markets.spot.problem import Edge, Problem, Solution
from ceap_gui.markets.spot.tree.messages import NO_MEMORY, Memory, Messages, OverBudget, best_total
from ceap_gui.markets.spot.tree.trunk import send_trunk
from ceap_gui.model.valuation import value_at

# In pieces handled. Ordinary feeders need about a hundred per prosumer.
_BUDGET_PER_PROSUMER, _BASE_BUDGET = 1500, 200_000
_INSISTENCE = 30
_REMEMBERED_ISLANDS = 8
# Above this many pieces received, a message is worth confining to a window.
TRUNK_PIECES = 150

_memories: dict[object, Memory] = {}


class _Shape(NamedTuple):
    """The hanging branches: nodes from the leaves inwards, with their edges. What remains is the core."""

    order: list[int]
    edge_of: dict[int, int]
    children: list[list[int]]
    core: list[int]


@contextmanager
def _without_collection() -> Iterator[None]:
    """Messages are millions of tuples in no cycle; looking for cycles among them is wasted time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def is_tree(problem: Problem) -> bool:
    return len(problem.edges) == len(problem.offers) - 1


def forget() -> None:
    _memories.clear()


def _shape(problem: Problem) -> _Shape:
    """A tree's core is its first node."""
    neighbours = problem.neighbours()
    degree = [len(each) for each in neighbours]
    kept = 0 if is_tree(problem) else -1
    order = [node for node, count in enumerate(degree) if count == 1 and node != kept]
    edge_of: dict[int, int] = {}
    children: list[list[int]] = [[] for _ in degree]
    for node in order:
        for other, edge in neighbours[node]:
            if other not in edge_of:
                edge_of[node] = edge
                children[other].append(node)
                degree[other] -= 1
                if degree[other] == 1 and other != kept:
                    order.append(other)
    return _Shape(order, edge_of, children, [node for node in range(len(degree)) if node not in edge_of])


def _start(problem: Problem, deadline: Deadline, insist: bool, key: object) -> Messages:
    budget = (_BASE_BUDGET + _BUDGET_PER_PROSUMER * len(problem.offers)) * (_INSISTENCE if insist else 1)
    messages = Messages(problem, budget, deadline, _memories.pop(key, NO_MEMORY))
    _memories[key] = messages.memory
    if len(_memories) > _REMEMBERED_ISLANDS:
        _memories.pop(next(iter(_memories.copy())), None)
    return messages


@_without_collection()
def _pass_up(problem: Problem, shape: _Shape, deadline: Deadline, insist: bool, key: object) -> Messages:
    messages = _start(problem, deadline, insist, key)
    for node in shape.order:
        messages.send(node, shape.children[node], problem.edges[shape.edge_of[node]].capacity, tolled=True)
    return messages


@_without_collection()
def solve_tree(problem: Problem, deadline: Deadline, insist: bool, key: object) -> Solution:
    """`key` names the island, so that its next solve finds these messages. Raises OverBudget."""
    shape, messages = _shape(problem), _start(problem, deadline, insist, key)
    sent, slack, trunk = messages.sent, messages.lattice.slack, []
    for node in shape.order:
        children, capacity = shape.children[node], problem.edges[shape.edge_of[node]].capacity
        pieces = sum([len(sent[child].pieces) if child in sent else math.inf for child in children])
        if (
            slack
            or pieces <= TRUNK_PIECES
            or (pieces < math.inf and messages.is_known(node, children, capacity))
        ):
            messages.send(node, children, capacity, tolled=True)
        else:
            trunk.append((node, children, capacity))
    if trunk:
        send_trunk(messages, [*trunk, (0, shape.children[0], 0.0)])
    else:
        messages.send(0, shape.children[0], 0.0, tolled=False)
    total = best_total(sent[0], slack)
    if total is None:
        return Solution("infeasible")
    return Solution("optimal", *_pass_down(messages, shape, {0: total}))


@_without_collection()
def losses_without(problem: Problem, insist: bool, key: object) -> list[tuple[float | None, float | None]]:
    """What a feasible tree loses without each node, under each VCG rule; None if it turns infeasible."""
    shape = _shape(problem)
    messages = _pass_up(problem, shape, Deadline(None), insist, key)
    root, lattice = messages.send(0, shape.children[0], 0.0, tolled=False), messages.lattice
    welfare = lattice.money(value_of(root.pieces, best_total(root, lattice.slack) or 0) or 0)

    def loss(value: int | None) -> float | None:
        return None if value is None else welfare - lattice.money(value)

    values = messages.values_without(0)
    return [(loss(values[node][0]), loss(values[node][1])) for node in range(len(problem.offers))]


def solve_folded(
    problem: Problem,
    deadline: Deadline,
    key: object,
    solve_core: Callable[[Problem, Callable[[Solution], Solution]], Solution],
) -> Solution:
    """`solve_core` gets the loops alone, and a function that unfolds their solutions. Raises OverBudget."""
    shape = _shape(problem)
    messages = _pass_up(problem, shape, deadline, False, key)
    lattice, index_of = messages.lattice, {node: index for index, node in enumerate(shape.core)}
    if lattice.slack:
        raise OverBudget  # CBC's amounts could not be put back on so fine a lattice
    core_edges = [
        k for k, edge in enumerate(problem.edges) if edge.source in index_of and edge.target in index_of
    ]
    reach = dict.fromkeys(shape.core, 0)
    unlimited = set()
    for source, target, capacity in (problem.edges[k] for k in core_edges):
        for end in (source, target):
            if capacity == math.inf:
                unlimited.add(end)
            else:
                reach[end] += lattice.amount(capacity)
    sent = [
        messages.send(n, shape.children[n], math.inf if n in unlimited else lattice.energy(reach[n]), False)
        for n in shape.core
    ]
    if not all(message.pieces for message in sent):
        return Solution("infeasible")
    edges = [
        Edge(index_of[u], index_of[v], capacity) for u, v, capacity in (problem.edges[k] for k in core_edges)
    ]

    def unfold(core: Solution) -> Solution:
        if core.nets is None or core.flows is None:
            return core
        totals = {node: lattice.nearest_amount(net) for node, net in zip(shape.core, core.nets, strict=True)}
        if any(value_of(messages.sent[node].pieces, total) is None for node, total in totals.items()):
            raise OverBudget
        nets, flows = _pass_down(messages, shape, totals)
        for edge, flow in zip(core_edges, core.flows, strict=True):
            flows[edge] = flow
        return Solution(core.status, nets, flows, core.bound)

    return unfold(solve_core(Problem([lattice.rows(message.stretches) for message in sent], edges), unfold))


def _pass_down(messages: Messages, shape: _Shape, totals: dict[int, int]) -> tuple[list[float], list[float]]:
    problem, lattice = messages.problem, messages.lattice
    amounts, inflows = [0] * len(problem.offers), [0] * len(problem.offers)
    for node, total in totals.items():
        messages.share_out(node, total, amounts, inflows)
    noise = lattice.slack * len(amounts)
    flows = [0.0] * len(problem.edges)
    for node, edge in shape.edge_of.items():
        if abs(inflows[node]) > noise:
            flows[edge] = lattice.energy(
                inflows[node] if problem.edges[edge].target == node else -inflows[node]
            )
    nets = [lattice.energy(amount) if amount else 0.0 for amount in amounts]
    reach = lattice.energy(noise)
    for node in messages.rounded_offers:
        offer, net = problem.offers[node], nets[node]
        # Back onto the file's own numbers, from which the lattice may be a rounding or its slack away.
        near, nearest = reach + 1e-14 * abs(net), net
        for row in offer:
            for x in (row.min, row.max, 0.0):
                if (
                    x != net
                    and abs(x - net) <= near
                    and value_at(offer, x) >= value_at(offer, nearest) - 2 * near * abs(row.slope)
                ):
                    nearest = x
        nets[node] = nearest
    return nets, flows
