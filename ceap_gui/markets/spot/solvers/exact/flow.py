"""The best flow for concave offers, by successive shortest paths.

Every node has a price. Each offer and each link always stands at an amount that is best at those prices, so
the flow is optimal as soon as every node balances.
"""

from heapq import heappop, heappush

from ceap_gui.markets.convolution import Stretch
from ceap_gui.markets.spot.solvers.exact.concave import step_from, wanted
from ceap_gui.markets.spot.solvers.exact.market import Allocation, Market
from ceap_gui.markets.spot.solvers.exact.prices import noise_in, supporting_prices

_Step = tuple[int, int, int]
"""The node that a path came from, its edge, and the room left on it."""


class PricedFlow:
    def __init__(
        self, market: Market, curves: list[Stretch], prices: list[int], nets: list[int], flows: list[int]
    ) -> None:
        self.market, self.curves, self.prices, self.nets, self.flows = market, curves, prices, nets, flows
        self._excess: dict[int, int] = {}
        self.work = 0
        """Nodes visited by the searches for paths."""

    @staticmethod
    def near(
        market: Market,
        curves: list[Stretch],
        guess: Allocation | None = None,
        prices: list[int] | None = None,
    ) -> "PricedFlow":
        """Ready to be balanced. Any guess and prices will do, and an optimal guess is kept as it is."""
        if guess is None:
            slopes = sorted(slope for curve in curves for slope, _ in curve[3]) or [0]
            prices = [slopes[len(slopes) // 2]] * len(curves)
            guess = Allocation([0] * len(curves), [0] * len(market.edges))
        noise = 0 if prices else noise_in(market, guess)
        prices = prices[:] if prices else supporting_prices(market, curves, guess, noise)
        flow = PricedFlow(market, curves, prices, list(guess.nets), list(guess.flows))
        excess = [0] * len(curves)
        for node, curve in enumerate(curves):
            low, high = wanted(curve, prices[node])
            flow.nets[node] = min(max(flow.nets[node], low), high)
            excess[node] = -flow.nets[node]
        for edge, (source, target, _) in enumerate(market.edges):
            low, high = flow.flow_range(edge)
            flow.flows[edge] = amount = min(max(flow.flows[edge], low), high)
            excess[source] -= amount
            excess[target] += amount
        flow._excess = {node: amount for node, amount in enumerate(excess) if amount}
        if noise:
            flow._sweep_up()
        return flow

    def _sweep_up(self) -> None:
        """Gathers crumbs of excess along edges that can change at no loss, which saves a search for each."""
        flows, seen = self.flows, set()
        free = {edge: ends for edge, ends in self.free_ranges().items() if ends[0] < flows[edge] < ends[1]}
        for root in list(self._excess):
            if root in seen:
                continue
            seen.add(root)
            queue, steps = [root], []
            for node in queue:
                for other, edge, outwards in self.market.arms[node]:
                    if edge in free and other not in seen:
                        seen.add(other)
                        queue.append(other)
                        steps.append((other, node, edge, -outwards))
            for node, parent, edge, sign in reversed(steps):
                low, high = free[edge]
                moved = min(max(sign * self._excess.get(node, 0), low - flows[edge]), high - flows[edge])
                flows[edge] += moved
                self._add_excess(node, -sign * moved)
                self._add_excess(parent, sign * moved)

    def copy(self) -> "PricedFlow":
        twin = PricedFlow(self.market, self.curves[:], self.prices[:], self.nets[:], self.flows[:])
        twin._excess = self._excess.copy()
        return twin

    @property
    def allocation(self) -> Allocation:
        return Allocation(self.nets, self.flows)

    def flow_range(self, edge: int) -> tuple[int, int]:
        """The flows that are best on an edge at the prices of its ends."""
        source, target, capacity = self.market.edges[edge]
        rise, toll = self.prices[target] - self.prices[source], self.market.lattice.toll
        if rise > toll:
            return capacity, capacity
        if rise < -toll:
            return -capacity, -capacity
        return (-capacity if rise == -toll else 0), (capacity if rise == toll else 0)

    def free_ranges(self) -> dict[int, tuple[int, int]]:
        """The edges whose flow can change at no loss, with their ranges."""
        ranges = enumerate(map(self.flow_range, range(len(self.flows))))
        return {edge: (low, high) for edge, (low, high) in ranges if low < high}

    def link_surplus(self) -> int:
        """The most that the links could earn from the price differences, after tolls."""
        prices, toll, total = self.prices, self.market.lattice.toll, 0
        for source, target, capacity in self.market.edges:
            margin = abs(prices[target] - prices[source]) - toll
            if margin > 0:
                total += margin * capacity
        return total

    def set_curve(self, node: int, curve: Stretch) -> None:
        self.curves[node] = curve
        low, high = wanted(curve, self.prices[node])
        net = min(max(self.nets[node], low), high)
        self._add_excess(node, self.nets[node] - net)
        self.nets[node] = net

    def count_unbalanced(self) -> int:
        return len(self._excess)

    def balance(self) -> bool:
        """False if no flow can balance these curves."""
        for node in sorted(self._excess, reverse=True):
            while node in self._excess:
                if not self._relieve(node):
                    return False
        return True

    def _add_excess(self, node: int, amount: int) -> None:
        if total := self._excess.pop(node, 0) + amount:
            self._excess[node] = total

    def _relieve(self, start: int) -> bool:
        """Sends a node's excess to the best taker, or fetches its lack from the cheapest giver."""
        sign = 1 if self._excess[start] > 0 else -1
        found = self._shortest_path(start, sign)
        if found is None:
            return False
        end, room, trades, came_by = found
        amount, node, path = min(abs(self._excess[start]), room), end, []
        while node != start:
            previous, edge, room = came_by[node]
            amount = min(amount, room)
            path.append((edge, sign if self.market.edges[edge][1] == node else -sign))
            node = previous
        for edge, direction in path:
            self.flows[edge] += direction * amount
        self._add_excess(start, -sign * amount)
        if trades:
            self.nets[end] += sign * amount
        else:
            self._add_excess(end, sign * amount)
        return True

    def _shortest_path(self, start: int, sign: int) -> tuple[int, int, bool, dict[int, _Step]] | None:
        """Dijkstra's search, which then moves the prices so that the path loses nothing.

        Gives the path's end, how much that can take, whether it takes it by trading, and the way back.
        """
        prices, flows, excess = self.prices, self.flows, self._excess
        arms, edges, toll = self.market.arms, self.market.edges, self.market.lattice.toll
        distances = {start: 0}
        settled: dict[int, int] = {}
        came_by: dict[int, _Step] = {}
        # Among equal distances, an end comes first, and then the node that was reached first.
        heap = [(0, 0, start, 0)]
        while heap:
            reach, _, node, room = heappop(heap)
            trades = room > 0
            if not trades:
                if node in settled:
                    continue
                room = max(-sign * excess.get(node, 0), 0)
            if room:
                self.work += len(distances)
                for other, own in settled.items():
                    prices[other] -= sign * (reach - own)
                return node, room, trades, came_by
            settled[node], price = reach, prices[node]
            if step := step_from(self.curves[node], self.nets[node], sign > 0):
                heappush(heap, (reach + sign * (price - step[0]), -1, node, step[1]))
            for other, edge, outwards in arms[node]:
                if other not in settled:
                    along = sign * outwards * flows[edge]
                    cost, room = (-toll, -along) if along < 0 else (toll, edges[edge][2] - along)
                    total = reach + cost + sign * (price - prices[other])
                    if room and (other not in distances or total < distances[other]):
                        distances[other], came_by[other] = total, (node, edge, room)
                        heappush(heap, (total, len(distances), other, 0))
        return None


def settle(market: Market, curves: list[Stretch], guess: Allocation | None = None) -> PricedFlow | None:
    """The best allocation with each node held to one concave curve; None if there is none."""
    flow = PricedFlow.near(market, curves, guess)
    return flow if flow.balance() else None
