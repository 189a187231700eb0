"""Where a prosumer's energy comes from, or goes to."""

from collections import Counter, defaultdict

from ceap_gui.markets.spot.payments.spare import receiver
from ceap_gui.model.graph import Neighbours
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import tidy


class Tracer:
    def __init__(self, scenario: Scenario, result: Result, neighbours: Neighbours) -> None:
        self._scenario, self._result, self._neighbours = scenario, result, neighbours

    def steps(self, node: int, upstream: bool) -> list[tuple[int, int, float]]:
        """The (neighbour, link, amount) of each flow into the node, or out of it."""
        flows, ends = self._result.links, self._scenario.link_ends
        return [
            (other, link, abs(flows[link].flow))
            for other, link in self._neighbours[node]
            if flows[link].flow and (receiver(ends[link], flows[link].flow) == node) == upstream
        ]

    def trace(self, start: int) -> tuple[dict[int, float], list[int]]:
        """Energy mixes evenly wherever flows meet. Each node is handled once."""
        upstream = self._result.prosumers[start].net > 0
        steps, order = {start: self.steps(start, upstream)}, [start]
        for node in order:
            for other, _, _ in steps[node]:
                if other not in steps:
                    steps[other] = self.steps(other, upstream)
                    order.append(other)
        waiting = Counter(other for each in steps.values() for other, _, _ in each)
        owed = defaultdict(float, {start: abs(self._result.prosumers[start].net)})
        partners: dict[int, float] = {}
        ready = [] if waiting[start] else [start]
        for node in ready:
            net = self._result.prosumers[node].net
            own = max(-net if upstream else net, 0.0)
            total = own + sum(amount for _, _, amount in steps[node])
            if own:
                partners[node] = tidy(owed[node] * own / total)
            for other, _, amount in steps[node]:
                owed[other] += owed[node] * amount / total
                waiting[other] -= 1
                if not waiting[other]:
                    ready.append(other)
        links = [link for each in steps.values() for _, link, _ in each]
        if len(ready) < len(steps):  # a phase shift drives energy round a loop, where it has no one origin
            return {}, links
        return dict(sorted(partners.items(), key=lambda entry: -entry[1])), links
