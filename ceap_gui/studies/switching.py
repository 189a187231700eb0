"""Which links to open and close, so that the grid is radial and the welfare the greatest."""

import math
from collections.abc import Iterator
from copy import deepcopy

from msgspec.structs import replace

from ceap_gui.markets.monitor import Deadline, Monitor, Progress
from ceap_gui.markets.spot.clearing import Options, clear
from ceap_gui.markets.spot.solvers.mip.clipping import clip
from ceap_gui.markets.spot.solvers.mip.program import Verdict
from ceap_gui.markets.spot.solvers.mip.proposals import engines, run
from ceap_gui.markets.spot.solvers.physical.radial import RadialProgram
from ceap_gui.markets.spot.solvers.problem import HAND_DRAWN, Edge, Problem, split
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.graph import islands, live_neighbours, loop_link, neighbours_of
from ceap_gui.model.results import JsonAnswer, Result, Status
from ceap_gui.model.scenario import Scenario

SECONDS = 30.0
_MOST_RULED_OUT = 12

Setting = frozenset[int]
"""The closed edges."""


class Switching(JsonAnswer, frozen=True, kw_only=True):
    """Links are indices. Without a `welfare`, no radial setting that clears was found."""

    status: Status
    open: tuple[int, ...] = ()
    close: tuple[int, ...] = ()
    welfare_before: float | None = None
    welfare: float | None = None
    bound: float | None = None
    """The most that any radial setting could reach, where that is known."""
    proved: bool = False
    was_radial: bool = False

    def applied(self, scenario: Scenario) -> Scenario:
        """The scenario with its switches set this way."""
        states = dict.fromkeys(self.open, True) | dict.fromkeys(self.close, False)
        links = (replace(k, open=states[i]) if i in states else k for i, k in enumerate(scenario.links))
        return replace(scenario, links=tuple(links))


def seconds_for(options: Options) -> float:
    return SECONDS if options.seconds is None else options.seconds


def best_switches(scenario: Scenario, options: Options, monitor: Monitor) -> Switching:
    """The time limit is for the whole search."""
    return _SwitchSearch(scenario, Deadline(seconds_for(options)), monitor).run()


class _SwitchSearch:
    """A MIP on capacities alone proposes settings and bounds the welfare. Clearing each one judges it."""

    def __init__(self, scenario: Scenario, deadline: Deadline, monitor: Monitor) -> None:
        self._scenario, self._deadline, self._monitor = scenario, deadline, monitor
        self._problem, self._links, places = _all_closed(scenario)
        self._present = frozenset(e for e, link in enumerate(self._links) if not scenario.links[link].open)
        node_of = {prosumer: node for node, prosumer in enumerate(places)}
        self._fed: list[int] = []
        self._spare: list[int] = []
        for members in islands(live_neighbours(scenario)):
            feeding = [each for each in members if scenario.prosumers[each].is_grid_connection]
            (self._fed if feeding else self._spare).append(min(node_of[each] for each in feeding or members))
        self._was_radial = loop_link(scenario) is None
        self._before: Result | None = None
        self._tried: dict[Setting, Result] = {}
        self._refusal: ScenarioError | None = None
        self._tolerance = 0.0
        self._bound_on_all = math.inf

    def run(self) -> Switching:
        self._before = self._clear(self._present)
        if self._was_radial:
            self._tried[self._present] = self._before
        if not self._links:
            return self._answer(self._before.bound if self._before.cleared else -math.inf, True)
        if (clipped := clip(self._problem)) is None:
            return self._answer(-math.inf, True)
        program = RadialProgram(self._problem, clipped, self._fed, self._spare)
        self._tolerance, whole = program.tolerance, deepcopy(program)
        ceiling, believed = self._propose(program, self._deadline.share(0.4))
        self._bound_on_all = ceiling
        if believed and math.isfinite(ceiling):
            self._try_fewest_changes(whole, ceiling)
        if self._welfare(self._best()) < ceiling - self._tolerance:
            if self._scenario.rules.physics != "none" or not believed:
                self._try_fewest_changes(whole, None)
                self._exchange()
            for _ in range(_MOST_RULED_OUT):
                if not believed or self._welfare(self._best()) >= ceiling - self._tolerance:
                    break
                for setting in self._tried:
                    program.rule_out(setting)
                bound, believed = self._propose(program, self._deadline.share(0.5))
                ceiling = min(ceiling, bound)
        if self._refusal and self._best() is None:
            raise self._refusal
        return self._answer(ceiling, believed)

    def _propose(self, program: RadialProgram, deadline: Deadline) -> tuple[float, bool]:
        """Tries the program's best. Gives the most that its settings can reach, and whether it is proved."""
        needed = 2 if len(self._problem.offers) <= HAND_DRAWN else 1
        verdicts: list[Verdict] = []
        for engine in engines()[::-1][:needed]:
            if deadline.remaining > 0:
                verdicts.append(run(engine, program, deadline.remaining))
                if (values := verdicts[-1].values) is not None:
                    self._try(program.closed(values))
        claims = [-math.inf if v.status == "infeasible" else program.welfare(v.bound) for v in verdicts]
        finished = [v for v in verdicts if v.status in ("optimal", "infeasible") and deadline.remaining > 0]
        if not program.is_well_scaled or len(verdicts) < needed or (-math.inf in claims and not finished):
            return math.inf, False
        return max(claims), len(finished) == needed

    def _try_fewest_changes(self, whole: RadialProgram, welfare: float | None) -> None:
        program = deepcopy(whole)
        program.seek_fewest_changes(self._present, welfare)
        if self._deadline.remaining > 0:
            values = run("highs", program, self._deadline.share(0.4).remaining).values
            if values is not None:
                self._try(program.closed(values))

    def _exchange(self) -> None:
        """Closes one link and opens another on its loop, for as long as that does better."""
        start = None
        while self._tried and start != (best := max(self._tried, key=self._rank)):
            start = best
            for setting in self._exchanges(best):
                if self._deadline.remaining <= 0:
                    return
                self._try(setting)

    def _exchanges(self, closed: Setting) -> Iterator[Setting]:
        edges, hub = self._problem.edges, len(self._problem.offers)
        # Joined at a hub, the trees of two grid connections make a loop too.
        lines = [(k, edges[k].source, edges[k].target) for k in sorted(closed)]
        neighbours = neighbours_of(hub + 1, lines + [(-1, hub, root) for root in self._fed])
        for new in sorted(set(range(len(edges))) - closed):
            came_by = {edges[new].source: (-1, -1)}
            queue = [edges[new].source]
            for node in queue:
                for other, edge in neighbours[node]:
                    if other not in came_by:
                        came_by[other] = node, edge
                        queue.append(other)
            node = edges[new].target
            if node not in came_by or came_by[node][0] == edges[new].source:  # another tree, or in parallel
                yield closed | {new}
            while node in came_by and node != edges[new].source:
                node, old = came_by[node]
                if old >= 0:
                    yield frozenset(k for k in closed if edges[k][:2] != edges[old][:2]) | {new}

    def _change(self, setting: Setting) -> Switching:
        opened, closed = (
            tuple(sorted(self._links[edge] for edge in edges))
            for edges in (self._present - setting, setting - self._present)
        )
        return Switching(status="unknown", open=opened, close=closed)

    def _clear(self, setting: Setting) -> Result:
        seconds = max(self._deadline.remaining / 4, 0.2)
        try:
            return clear(self._change(setting).applied(self._scenario), Options(time_limit=seconds))
        except ScenarioError as error:  # electrical data is missing, which another setting may not need
            self._refusal = self._refusal or error
            return Result(status="unknown", solver="cbc")

    def _try(self, setting: Setting) -> None:
        if setting not in self._tried:
            self._monitor.progress(Progress(f"Trying switch setting {len(self._tried) + 1}"))
            self._tried[setting] = self._clear(setting)
            self._monitor.interim(self._answer(math.inf, False))

    def _welfare(self, setting: Setting | None) -> float:
        welfare = None if setting is None else self._tried[setting].welfare
        return -math.inf if welfare is None else welfare

    def _rank(self, setting: Setting) -> tuple[float, int]:
        return self._welfare(setting), -len(setting ^ self._present)

    def _best(self) -> Setting | None:
        """Of those that differ in welfare only by rounding, the one with the fewest changes."""
        top = max(map(self._welfare, self._tried), default=-math.inf)
        if top == -math.inf:
            return None
        rounding = min(self._tolerance, 1e-11 * abs(top))
        equal = [setting for setting in self._tried if self._welfare(setting) >= top - rounding]
        return min(equal, key=lambda setting: len(setting ^ self._present))

    def _answer(self, ceiling: float | None, believed: bool) -> Switching:
        """`ceiling` bounds the settings that were not tried."""
        bounds = [math.inf if ceiling is None else ceiling]
        for result in self._tried.values():
            if result.status != "infeasible":
                bounds.append(math.inf if result.bound is None else result.bound)
        bound, best = min(max(bounds), self._bound_on_all), self._best()
        welfare, before = self._welfare(best), self._before.welfare if self._before else None
        if bound < welfare - self._tolerance:  # a setting has refuted the solvers
            bound = math.inf
        proved = believed and bound <= welfare + self._tolerance
        if best is None:
            status: Status = "infeasible" if proved else "unknown"
            return Switching(status=status, welfare_before=before, proved=proved, was_radial=self._was_radial)
        return replace(
            self._change(best),
            status="optimal" if proved else "feasible",
            welfare_before=before,
            welfare=welfare,
            bound=welfare if proved else (max(bound, welfare) if math.isfinite(bound) else None),
            proved=proved,
            was_radial=self._was_radial,
        )


def _all_closed(scenario: Scenario) -> tuple[Problem, list[int], list[int]]:
    """The whole grid as one problem with an edge for each link, then its links and prosumers by index."""
    closed = replace(scenario, links=tuple(replace(link, open=False) for link in scenario.links))
    problem, links, places = Problem([], [], []), [], list[int]()
    for island in split(closed):
        first = len(places)
        for edge, bundle in zip(island.problem.edges, island.links, strict=True):
            for link in sorted(bundle, key=lambda k: repr(scenario.links[k])):
                problem.edges.append(Edge(first + edge.source, first + edge.target, closed.links[link].limit))
                links.append(link)
        problem.offers.extend(island.problem.offers)
        places += island.prosumers
    return problem, links, places
