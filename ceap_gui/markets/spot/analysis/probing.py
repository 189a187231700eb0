"""The facts about a prosumer's outcome that take solving again. All share one allowance of time."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from msgspec.structs import replace

from ceap_gui.markets.monitor import Deadline, SolverError
from ceap_gui.markets.spot.analysis import trials
from ceap_gui.markets.spot.analysis.facts import (
    Fact,
    Margin,
    NextAmount,
    OutOfReach,
    Relieved,
    StepLoses,
    Tie,
    Unchecked,
)
from ceap_gui.markets.spot.analysis.reasons import mirrored, wanted_sides
from ceap_gui.markets.spot.analysis.ties import has_blocks, in_id_order, is_tie, jumpers, tie_with
from ceap_gui.markets.spot.analysis.trials import Change
from ceap_gui.markets.spot.clearing import Options, clear
from ceap_gui.model import edits
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import Offer, Row

SECONDS = 10.0
_MOST_RIVALS = 4
_MOST_SWITCHES = 8


class _Unfinished(Exception):
    pass


def needs_probing(scenario: Scenario) -> bool:
    """With divisible offers and working links only, the marginal prices tell everything."""
    dead = any(link.limit == 0 for link in scenario.links)
    return dead or any(has_blocks(prosumer.offer) for prosumer in scenario.prosumers)


class Prober:
    def __init__(
        self, scenario: Scenario, result: Result, options: Options, seconds: float = SECONDS
    ) -> None:
        self._scenario, self._result, self._options = scenario, result, options
        self._deadline = Deadline(seconds)
        self._needed = result.status == "optimal" and needs_probing(scenario)
        self._solved: dict[object, Result] = {}

    def facts(self, node: int, known: Sequence[Fact]) -> list[Fact]:
        """What solving again adds to the facts that were read off the result."""
        found: list[Fact] = []
        if self._needed and self._scenario.prosumers[node].offer:
            try:
                for fact in self._probe(node, known):
                    found.append(fact)
            except _Unfinished:
                found.append(Unchecked())
        return found

    def _probe(self, node: int, known: Sequence[Fact]) -> Iterator[Fact]:
        unreachable = [fact.step for fact in known if isinstance(fact, OutOfReach)]
        for step in known:
            if isinstance(step, NextAmount) and step not in unreachable:
                yield from self._step_loss(node, step)
        for buying in wanted_sides(self._scenario.prosumers[node].offer, self._result.prosumers[node].net):
            margins = [fact for fact in known if isinstance(fact, Margin) and fact.buying == buying]
            named = any(margin.verdict == "full links" for margin in margins)
            yield from self._reliefs(node, buying, named)
        within = self._result.within
        if self._has_blocks and not (within and node in within.governed):  # where the tie rules hold
            for up in (True, False):
                yield from self._ties(node, up)

    @cached_property
    def _has_blocks(self) -> bool:
        return any(has_blocks(prosumer.offer) for prosumer in self._scenario.prosumers)

    @cached_property
    def _changes(self) -> tuple[list[Change], list[Change], list[Change]]:
        """Closing every switch, lifting every limit, and both."""
        switches = trials.closings(self._scenario)
        both = switches + trials.liftings(self._scenario, also_open=True) if switches else []
        return switches, trials.liftings(self._scenario), both

    def _solve(self, key: object, solve: Callable[[Options], Result]) -> Result:
        if key not in self._solved:
            seconds = min(self._deadline.remaining, self._options.time_limit or SECONDS)
            if seconds <= 0 or self._options.seconds == 0:
                raise _Unfinished
            try:
                self._solved[key] = solve(self._options._replace(time_limit=seconds))
            except SolverError:
                raise _Unfinished from None
        if self._solved[key].status not in ("optimal", "infeasible"):
            raise _Unfinished
        return self._solved[key]

    def _with_offers(self, offers: dict[int, Offer]) -> Result:
        by_id = {self._scenario.prosumers[node].id: offer for node, offer in offers.items()}
        return self._solve(
            tuple(offers.items()), lambda options: clear(edits.set_offers(self._scenario, by_id), options)
        )

    def _with_changes(self, changes: Sequence[Change]) -> Result:
        if not changes:
            return self._result
        return self._solve(
            frozenset(changes), lambda options: trials.clear_with(self._scenario, changes, options)
        )

    def _step_loss(self, node: int, step: NextAmount) -> Iterator[StepLoses]:
        offer = self._scenario.prosumers[node].offer
        rows = offer if step.buying else mirrored(offer)
        if step.kind == "drop":
            rows = tuple(row for row in rows if row.max > step.amount)
        rows = _from(rows, step.amount)
        forced = self._with_offers({node: rows if step.buying else mirrored(rows)})
        if not forced.cleared:
            yield StepLoses(step, None)
        elif (change := trials.welfare_change(self._result, forced)) < 0:
            yield StepLoses(step, -change)

    def _reliefs(self, node: int, buying: bool, cables_named: bool) -> Iterator[Relieved]:
        sign, net = 1 if buying else -1, self._result.prosumers[node].net

        def helps(changes: Sequence[Change]) -> bool:
            changed = self._with_changes(changes)
            if not changed.cleared or sign * (changed.prosumers[node].net - net) <= 1e-9 * abs(net):
                return False
            return trials.welfare_change(self._result, changed) > 0

        def narrowed(changes: Sequence[Change]) -> list[Change]:
            if not helps(changes):
                return []
            used = trials.used_in(self._scenario, changes, self._with_changes(changes))
            # More room elsewhere can take energy away from it, so the narrowed set is tried itself.
            return next((each for each in (trials.fewest(used, helps), used) if helps(each)), [])

        def relieved(changes: Sequence[Change]) -> Relieved:
            changed = self._with_changes(changes)
            return Relieved(trials.relief(changes, self._result, changed), changed.prosumers[node].net)

        switches, limits, both = self._changes
        singles = [[switch] for switch in switches if len(switches) <= _MOST_SWITCHES and helps([switch])]
        if singles:
            closing = max(singles, key=lambda each: relieved(each).relief.gain or 0)
        else:
            closing = narrowed(switches)
        if closing:
            yield relieved(closing)
        if cables_named:
            return
        lifting = narrowed(limits)
        if not lifting and not closing:
            lifting = narrowed(both)
        if lifting:
            yield relieved(lifting)

    def _ties(self, node: int, up: bool) -> list[Tie]:
        """Forces it off its amount. Each rival found is then held to its own, so that the next one shows."""
        offer, net = self._scenario.prosumers[node].offer, self._result.prosumers[node].net
        rows, amount = (offer, net) if up else (mirrored(offer), -net)
        ends = [end for row in rows for end in (row.min, row.max) if end > amount]
        if not ends:
            return []
        rows = _from(rows, amount + (min(ends) - amount) / 1000)
        offers = {node: rows if up else mirrored(rows)}
        ties: dict[object, Tie] = {}
        for _ in range(_MOST_RIVALS):
            other = self._with_offers(offers)
            if not is_tie(self._result, other):
                break
            tie = tie_with(self._scenario, self._result, other, node)
            if not tie.others:
                break
            # Where nobody jumps, the marginal prices have already shown the tie.
            if jumpers(self._scenario, self._result, other):
                same = ties.get((tie.rule, tie.first))
                ties[tie.rule, tie.first] = replace(tie, others=same.others + tie.others) if same else tie
            for rival in tie.others:
                trade = self._result.prosumers[rival]
                offers[rival] = (Row(trade.net, trade.net, 0.0, trade.value),)
        return [replace(tie, others=in_id_order(self._scenario, tie.others)) for tie in ties.values()]


def _from(offer: Offer, amount: float) -> Offer:
    return tuple(row.between(max(row.min, amount), row.max) for row in offer if row.max >= amount)
