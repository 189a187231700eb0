"""What the links carry for given meter readings, and which exports must be cut. Any number of slots."""

import math
from collections.abc import Sequence

import numpy as np

from ceap_gui.markets.auction.arrays import Floats, Indices, Mask
from ceap_gui.markets.auction.linear import LinearModel
from ceap_gui.markets.monitor import SolverError
from ceap_gui.model.graph import islands, neighbours_of

_NOISE = 1e-8  # as a share of a link's limit


class TransportNetwork:
    """Nodes and links by index. Readings are household by slot, positive when drawn; flows link by slot.

    An island is *fed* if it has a grid connection. In any other, the readings given must sum to 0.
    """

    def __init__(self, connections: Mask, ends: Indices, limits: Floats, homes: Indices) -> None:
        """`connections` is by node, `ends` and `limits` by link, and `homes` gives each household's node."""
        self.connections, self.ends, self.limits, self.homes = connections, ends, limits, homes
        self.node_count = len(connections)
        live = [(link, a, b) for link, (a, b) in enumerate(ends.tolist()) if limits[link] > 0]
        self._neighbours = neighbours_of(self.node_count, live)
        self.island_of_node = np.zeros(self.node_count, np.int64)
        self.fed_nodes = np.zeros(self.node_count, bool)
        self._roots = connections.copy()
        groups = islands(self._neighbours)
        for island, nodes in enumerate(groups):
            self.island_of_node[nodes] = island
            if connections[nodes].any():
                self.fed_nodes[nodes] = True
            else:
                self._roots[nodes[0]] = True
        self.island_count = len(groups)
        self.island: Indices = self.island_of_node[homes]
        self.fed: Mask = self.fed_nodes[homes]
        self.fed_links: Mask = self.fed_nodes[ends[:, 0]] & (limits > 0)
        self._branches = self._spanning_forest()
        self._on_loop = self._links_on_loops()
        self._router: _Router | None = None

    def in_units_of(self, energy: float) -> "TransportNetwork":
        return TransportNetwork(self.connections, self.ends, self.limits / energy, self.homes)

    def flows(self, readings: Floats) -> Floats:
        """The flows with the least overload, and of those the ones that move the least energy."""
        draws = self._at_nodes(readings)
        flows = self._forest_flows(draws)
        # Without a connection, the forest's paths need not be the shortest.
        forest_may_detour = (self._on_loop & ~self.fed_links).any()
        for slot in np.flatnonzero(self._overloads_a_loop(flows) | forest_may_detour):
            flows[:, slot] = self._routed(draws[:, slot])
        return flows

    def overloads(self, flows: Floats) -> Floats:
        limits = self.limits[:, None]
        return np.where(np.abs(flows) > limits * (1 + _NOISE), np.abs(flows) - limits, 0.0)

    def could_fill(self, most: Floats) -> Mask:
        """The links that could be full if each household drew, or fed in, up to these amounts."""
        carried = np.abs(self._forest_flows(self._at_nodes(most))).max(axis=1, initial=0)
        carried[self._on_loop] = most.sum(axis=0).max(initial=0)
        return np.asarray((carried > self.limits) & (self.limits > 0))

    def export_cuts(self, meters: Floats) -> Floats:
        """What each household's export loses: behind an overloaded link, all lose the same share.

        The link farthest from the connection is relieved first. Islands that are not fed lose nothing.
        """
        meters = np.where(self.fed[:, None], meters, 0.0)
        draws = self._at_nodes(meters)
        kept = self._kept_in_forest(draws)
        for slot in np.flatnonzero(self._overloads_a_loop(self._forest_flows(draws))):
            kept[:, slot] = self._kept_in_mesh(draws[:, slot])
        return np.maximum(-meters, 0) * (1 - kept[self.homes])

    def drawing_through_overloads(self, flows: Floats) -> Mask:
        """Which households are behind a link that is overloaded towards them, by slot."""
        behind = np.zeros((self.node_count, flows.shape[1]), bool)
        for slot in np.flatnonzero(self.overloads(flows).any(axis=0)):
            for nodes in self._bottled_up(-flows[:, slot]):
                behind[nodes, slot] = True
        return behind[self.homes]

    def _at_nodes(self, readings: Floats) -> Floats:
        draws = np.zeros((self.node_count, readings.shape[1]))
        draws[self.homes] = readings
        return draws

    def _spanning_forest(self) -> list[tuple[int, int, int]]:
        """(node, parent, link), nearest to a root first."""
        seen, queue, branches = self._roots.copy(), np.flatnonzero(self._roots).tolist(), []
        for parent in queue:
            for node, link in self._neighbours[parent]:
                if not seen[node]:
                    seen[node] = True
                    queue.append(node)
                    branches.append((node, parent, link))
        return branches

    def _links_on_loops(self) -> Mask:
        """A path from one grid connection to another counts as a loop."""
        rank = {node: index for index, (node, _, _) in enumerate(self._branches)}
        on_loop = self.limits > 0
        on_loop[[link for _, _, link in self._branches]] = False
        for pair in self.ends[on_loop].tolist():
            climbing = {rank.get(node, -1) for node in pair}
            while len(climbing) == 2:
                _, parent, link = self._branches[max(climbing)]
                on_loop[link] = True
                climbing = {min(climbing), rank.get(parent, -1)}
        return on_loop

    def _overloads_a_loop(self, flows: Floats) -> Mask:
        return np.asarray(self.overloads(flows)[self._on_loop].any(axis=0))

    def _forest_flows(self, draws: Floats) -> Floats:
        behind, flows = draws.copy(), np.zeros((len(self.ends), draws.shape[1]))
        for node, parent, link in reversed(self._branches):
            behind[parent] += behind[node]
            flows[link] = behind[node] if self.ends[link, 1] == node else -behind[node]
        return flows

    def _kept_in_forest(self, draws: Floats) -> Floats:
        """kept = min(1, (limit + imports behind) / exports behind), multiplied along the way to the root."""
        imports, exports, kept = np.maximum(draws, 0), np.maximum(-draws, 0), np.ones(draws.shape)
        for node, parent, link in reversed(self._branches):
            room = self.limits[link] + imports[node]
            np.divide(room, exports[node], out=kept[node], where=exports[node] > room)
            imports[parent] += imports[node]
            exports[parent] += exports[node] * kept[node]
        for node, parent, _ in self._branches:
            kept[node] *= kept[parent]
        return kept

    def _kept_in_mesh(self, draws: Floats) -> Floats:
        """For one slot. The links that leave a bottled-up group act as one link."""
        imports, exports, kept = np.maximum(draws, 0), np.maximum(-draws, 0), np.ones(len(draws))
        relieved: list[list[int]] = []
        while True:
            groups = self._bottled_up(self._routed(imports - exports * kept))
            groups = [nodes for nodes in groups if nodes not in relieved]
            if not groups:
                return kept
            nodes = min(groups, key=len)
            leaving = np.isin(self.ends, nodes).sum(axis=1) == 1
            room = self.limits[leaving].sum() + imports[nodes].sum()
            kept[nodes] *= room / max((exports * kept)[nodes].sum(), room)
            relieved.append(nodes)

    def _bottled_up(self, flows: Floats) -> Sequence[list[int]]:
        """For each overloaded link, the nodes that its sender could send more to, if no root is one."""
        groups = []
        for overloaded in np.flatnonzero(self.overloads(flows[:, None])):
            sender = int(self.ends[overloaded, 0 if flows[overloaded] > 0 else 1])
            queue, seen = [sender], {sender}
            for node in queue:
                for other, link in self._neighbours[node]:
                    outward = flows[link] if self.ends[link, 0] == node else -flows[link]
                    if other not in seen and outward < self.limits[link] * (1 - _NOISE):
                        seen.add(other)
                        queue.append(other)
            if not self._roots[queue].any():
                groups.append(sorted(seen))
        return groups

    def _routed(self, draws: Floats) -> Floats:
        if self._router is None:
            self._router = _Router(self, self._roots)
        return self._router.flows(draws)


class _Router(LinearModel):
    """One slot on a grid with loops. At each node but a root: inflow − outflow = draw."""

    def __init__(self, network: TransportNetwork, roots: Mask) -> None:
        super().__init__()
        limits, nodes = network.limits, roots.shape
        usual = limits[(limits > 0) & np.isfinite(limits)]
        self._unit = float(2.0 ** round(math.log2(usual.min()))) if len(usual) else 1.0
        both_ways = 2, len(limits)
        self._within = self.add_columns(both_ways, 0, limits / self._unit)
        self._beyond = self.add_columns(both_ways, 0, np.where(limits > 0, math.inf, 0))
        self._draws = self.add_columns(nodes, 0, 0)
        free = np.where(roots, math.inf, 0)
        rows = self.add_rows(nodes, -free, free, (self._draws, -1))
        direction = np.array([[1], [-1]])
        self.put(rows[network.ends[:, 1]], (self._within, direction), (self._beyond, direction))
        self.put(rows[network.ends[:, 0]], (self._within, -direction), (self._beyond, -direction))
        # An overload is dearer than the longest way round.
        self._costs = self.costs((self._within, 1), (self._beyond, network.node_count + 2))
        self.load(self._costs)

    def flows(self, draws: Floats) -> Floats:
        self.hold((self._draws, draws / self._unit))
        if self.minimise(self._costs) is None:
            raise SolverError("No flows were found for the households' meters.")
        forward, backward = self.values[self._within] + self.values[self._beyond]
        return np.asarray((forward - backward) * self._unit)
