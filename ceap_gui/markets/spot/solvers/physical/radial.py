"""The spot program with a switch on every link, of which those closed must form a forest."""

from collections.abc import Collection

from ceap_gui.markets.spot.solvers.mip.clipping import Clipped
from ceap_gui.markets.spot.solvers.mip.program import Constraint, SpotProgram, Terms
from ceap_gui.markets.spot.solvers.problem import Problem


class RadialProgram(SpotProgram):
    """On capacities alone. Parallel links count as one way, so that any of them may be closed together.

    Every node hangs on one root. The `fed` roots stay roots, and the `spare` ones may join another tree.
    """

    flows_freely = False

    def __init__(
        self, problem: Problem, clipped: Clipped, fed: Collection[int], spare: Collection[int]
    ) -> None:
        super().__init__(problem, clipped)
        count = len(problem.offers)
        self._switches = [self._add_binary() for _ in problem.edges]
        ways: dict[tuple[int, int], list[int]] = {}
        for edge, switch, (flow,) in zip(problem.edges, self._switches, self._flows, strict=True):
            self._at_most({flow: 1, switch: -self.highs[flow]}, 0)
            self._at_most({flow: -1, switch: self.lows[flow]}, 0)
            ways.setdefault((edge.source, edge.target), []).append(switch)
        # Each node has one parent, and draws one token from a root, which rules out a ring of parents.
        parents: list[Terms] = [{} for _ in range(count)]
        tokens: list[Terms] = [{} for _ in range(count)]

        def add_parent(parent: int | None, child: int) -> int:
            chosen, carried = self._add_binary(), self._add_variable(0, 0, count)
            self._at_most({carried: 1, chosen: -count}, 0)
            parents[child][chosen] = tokens[child][carried] = 1
            if parent is not None:
                tokens[parent][carried] = -1
            return chosen

        for (source, target), switches in ways.items():
            used = [add_parent(source, target), add_parent(target, source)]
            self._at_most(dict.fromkeys(used, 1), 1)
            self._at_most(dict.fromkeys(used, 1.0) | dict.fromkeys(switches, -1.0), 0)
            for switch in switches:
                self._at_most({switch: 1.0} | dict.fromkeys(used, -1.0), 0)
        for root in fed:
            self.lows[add_parent(None, root)] = 1
        for root in spare:
            add_parent(None, root)
        self.constraints += [Constraint(terms, True, 1) for terms in parents + tokens]
        self._welfare_costs = list(self.costs)

    def _add_binary(self) -> int:
        self.binaries.append(self._add_variable(0, 0, 1))
        return self.binaries[-1]

    def _at_most(self, terms: Terms, right: float) -> None:
        self.constraints.append(
            Constraint({k: factor for k, factor in terms.items() if factor}, False, right)
        )

    def closed(self, values: list[float]) -> frozenset[int]:
        return frozenset(edge for edge, switch in enumerate(self._switches) if values[switch] > 0.5)

    def _differences(self, closed: Collection[int]) -> Terms:
        """With the number of closed edges added, their sum is the number of switches set otherwise."""
        return {switch: -1.0 if edge in closed else 1.0 for edge, switch in enumerate(self._switches)}

    def rule_out(self, closed: Collection[int]) -> None:
        self._at_most({k: -factor for k, factor in self._differences(closed).items()}, len(closed) - 1)

    def seek_fewest_changes(self, closed: Collection[int], welfare: float | None) -> None:
        """From now on it minimises the switches that differ from these, at no less than this welfare."""
        if welfare is not None:
            most = (self.welfare(0.0) - welfare + self.tolerance) / self._money
            self._at_most(dict(enumerate(self._welfare_costs)), most)
        differences = self._differences(closed)
        self.costs = [differences.get(variable, 0.0) for variable in range(len(self.costs))]
