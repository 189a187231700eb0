"""Why a market is infeasible, and what would repair it. Every claim rests on a solve."""

import contextlib
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Protocol

from msgspec.structs import replace

from ceap_gui.markets.monitor import Deadline
from ceap_gui.markets.spot.analysis.trials import clear_with, fewest
from ceap_gui.markets.spot.clearing import Options, clear, on_capacities_alone
from ceap_gui.markets.spot.payments.spare import SpareCapacity
from ceap_gui.model import edits
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.graph import islands, neighbours_of
from ceap_gui.model.results import Cause, Repair, Result, Trade
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import NO_TRADE, Offer, Row, canonical, extent, must_trade, tidy

SECONDS = 10.0
_MOST_MISMATCHES = 5


class Wording(Protocol):
    """Puts each kind of finding into a sentence. Prosumers and links are given by index."""

    def shortage(
        self, scenario: Scenario, buying: bool, needs: Mapping[int, float], links: list[int]
    ) -> Cause: ...

    def mismatch(
        self,
        scenario: Scenario,
        forced: list[int],
        blocks: list[int],
        links: list[int],
        idle: list[int],
        nearest: Trade,
    ) -> Cause: ...

    def with_closing(
        self, scenario: Scenario, cause: Cause, switches: list[int], welfare: float
    ) -> Cause: ...

    def unexplained(self, scenario: Scenario) -> Cause: ...

    def beyond_physics(self, scenario: Scenario, result: Result) -> Cause: ...

    def release_title(self, scenario: Scenario, prosumers: list[int]) -> str: ...

    def reinforcement(self, scenario: Scenario, capacities: Mapping[int, float | None]) -> Repair: ...


class _OutOfTime(Exception):
    pass


def diagnose(scenario: Scenario, result: Result, words: Wording, seconds: float = SECONDS) -> Result:
    """The infeasible result with its causes and repairs, as far as the time allows."""
    if scenario.rules.physics != "none":
        return _diagnose_within(scenario, result, words, Deadline(seconds))
    doctor = _Doctor(scenario, words, Deadline(seconds))
    causes: list[Cause] = []
    repairs: list[Repair] = []
    with contextlib.suppress(_OutOfTime):
        causes.extend(doctor.causes())  # keeps what was found before the time ran out
        repairs.extend(doctor.repairs())
        if not result.within:  # or the welfare would be that of another model
            causes = [doctor.with_gain_from_closing(cause) for cause in causes]
    return replace(result, causes=tuple(causes or [words.unexplained(scenario)]), repairs=tuple(repairs))


def _diagnose_within(scenario: Scenario, result: Result, words: Wording, deadline: Deadline) -> Result:
    """What is infeasible on capacities alone stays so. A repair must work within the physics too."""

    def works(repair: Repair) -> bool:
        if deadline.remaining <= 0:
            return False
        try:
            return clear(edits.repair(scenario, repair), Options(time_limit=deadline.remaining)).cleared
        except ScenarioError:  # it closes a link that has no electrical data
            return False

    def release(prosumers: list[int]) -> Repair:
        ids = tuple(scenario.prosumers[index].id for index in prosumers)
        return Repair(words.release_title(scenario, prosumers) if ids else "", optional=ids)

    causes: tuple[Cause, ...]
    repairs: list[Repair]
    if result.within and result.within.broken:
        causes, repairs = (words.beyond_physics(scenario, result),), []
    elif result.status == "infeasible":
        plain = on_capacities_alone(scenario)
        found = diagnose(plain, result, words, deadline.remaining / 2)
        causes, repairs = found.causes, [repair for repair in found.repairs if works(repair)]
    else:
        return result
    forced = [index for index, prosumer in enumerate(scenario.prosumers) if must_trade(prosumer.offer)]
    if forced and not any(repair.optional for repair in repairs) and works(release(forced)):
        repairs.append(release(fewest(forced, lambda chosen: bool(chosen) and works(release(chosen)))))
    return replace(result, causes=causes, repairs=tuple(repairs))


class _Doctor:
    def __init__(self, scenario: Scenario, words: Wording, deadline: Deadline) -> None:
        self._scenario, self._words, self._deadline = scenario, words, deadline
        # Prices play no part in feasibility.
        self._offers = [
            canonical([Row(r.min, r.max, 0) for r in p.offer]) or NO_TRADE for p in scenario.prosumers
        ]
        self._forced = [index for index, offer in enumerate(self._offers) if must_trade(offer)]
        self._shortfalls: dict[int, float] = {}

    def _solve(
        self, offers: Sequence[Offer], unlimited: Collection[int] = (), base: Scenario | None = None
    ) -> Result:
        if self._deadline.remaining <= 0:
            raise _OutOfTime
        market = edits.repair(base or self._scenario, Repair("", tuple((link, None) for link in unlimited)))
        result = clear(
            edits.set_offers(market, dict(zip(market.index_of, offers, strict=True))),
            Options(time_limit=self._deadline.remaining),
        )
        if result.status in ("unknown", "feasible"):
            raise _OutOfTime
        return result

    def _with_optional(self, optional: Collection[int]) -> list[Offer]:
        chosen = set(optional)
        return [offer + NO_TRADE if index in chosen else offer for index, offer in enumerate(self._offers)]

    def causes(self) -> Iterator[Cause]:
        explained: set[int] = set()
        for buying in (True, False):
            yield from self._shortages(buying, explained)
        for _ in range(_MOST_MISMATCHES):
            if self._solve(self._with_optional(explained)).cleared:
                return
            yield self._mismatch(explained)

    def _shortages(self, buying: bool, explained: set[int]) -> Iterator[Cause]:
        """A maximum flow to the forced buyers (or from the forced sellers); its cuts are the bottlenecks."""
        sign = 1 if buying else -1
        needs = [extent(offer)[0] if buying else -extent(offer)[1] for offer in self._offers]
        if max(needs) <= 0:
            return
        served = self._solve([(Row(min(sign * n, 0), max(sign * n, 0), sign * float(n > 0)),) for n in needs])
        short = [
            i
            for i, trade in enumerate(served.prosumers)
            if sign * trade.net < needs[i] * (1 - 1e-9) and needs[i] > 0
        ]
        spare = SpareCapacity(self._scenario, served)
        starved = set(spare.reach(short, inward=buying))
        inner = ((k, a, b) for a in starved for b, k in spare.neighbours[a] if b in starved and a < b)
        for group in islands(neighbours_of(len(needs), inner)):
            if group[0] in starved:
                links = spare.boundary(group)
                for link in links:
                    self._shortfalls[link] = tidy(
                        sum(needs[i] - sign * served.prosumers[i].net for i in group)
                    )
                explained.update(index for index in group if needs[index] > 0)
                yield self._words.shortage(
                    self._scenario, buying, {i: needs[i] for i in sorted(group)}, links
                )

    def _mismatch(self, explained: set[int]) -> Cause:
        """There is energy enough, but not in amounts that fit."""
        suspects = [index for index in self._forced if index not in explained]
        forced = fewest(
            suspects, lambda kept: not self._solve(self._with_optional(set(self._forced) - set(kept))).cleared
        )
        explained.update(forced)
        offers = self._with_optional(set(self._forced) - set(forced))
        limited = [
            index for index, link in enumerate(self._scenario.links) if link.capacity and not link.open
        ]
        links = fewest(limited, lambda kept: not self._solve(offers, set(limited) - set(kept)).cleared)
        unlimited = set(limited) - set(links)
        gapped = [i for i, offer in enumerate(offers) if i not in forced and len(canonical(offer)) > 1]

        def with_gaps(kept: Collection[int]) -> list[Offer]:
            filled = set(gapped) - set(kept)
            return [(Row(*extent(o), 0),) if i in filled else o for i, o in enumerate(offers)]

        blocks = fewest(gapped, lambda kept: not self._solve(with_gaps(kept), unlimited).cleared)
        nearest = self._solve([*offers[: forced[0]], _elastic(offers[forced[0]]), *offers[forced[0] + 1 :]])
        dead = self._dead_links_at_fault(offers, limited)
        return self._words.mismatch(self._scenario, forced, blocks, links, dead, nearest.prosumers[forced[0]])

    def _dead_links_at_fault(self, offers: Sequence[Offer], limited: list[int]) -> list[int]:
        """Links that carry nothing and would help: on their own, or else along with thicker cables."""
        dead = [index for index, link in enumerate(self._scenario.links) if link.limit == 0]
        if not dead or not self._solve(offers, dead + limited).cleared:
            return []
        also = [] if self._solve(offers, dead).cleared else limited
        return fewest(dead, lambda chosen: self._solve(offers, chosen + also).cleared)

    def with_gain_from_closing(self, cause: Cause) -> Cause:
        switches = [link for link in cause.links if self._scenario.links[link].open]
        if not switches or self._deadline.remaining <= 0:
            return cause
        options = Options(time_limit=self._deadline.remaining)
        closed = clear_with(self._scenario, [("close", link) for link in switches], options)
        if closed.status != "optimal" or closed.welfare is None:
            return cause
        return self._words.with_closing(self._scenario, cause, switches, closed.welfare)

    def repairs(self) -> Iterator[Repair]:
        if reinforcement := self._reinforcement():
            yield reinforcement
        optional = fewest(self._forced, lambda chosen: self._solve(self._with_optional(chosen)).cleared)
        ids = tuple(self._scenario.prosumers[index].id for index in optional)
        yield Repair(self._words.release_title(self._scenario, optional), optional=ids)

    def _reinforcement(self) -> Repair | None:
        links = self._scenario.links
        candidates = [index for index, link in enumerate(links) if link.open or link.capacity is not None]
        if not self._solve(self._offers, candidates).cleared:
            return None
        candidates.sort(key=lambda index: (not links[index].open, index not in self._shortfalls))
        needed = fewest(candidates, lambda chosen: self._solve(self._offers, chosen).cleared)
        flows = self._solve(self._offers, needed).links
        modest = {index: links[index].capacity for index in needed}
        ample = dict(modest)
        for index in needed:
            if (capacity := links[index].capacity) is not None:
                modest[index] = tidy(capacity + self._shortfalls.get(index, 0.0))
                ample[index] = max(capacity, abs(flows[index].flow))
        for capacities in (modest, ample):
            repair = self._words.reinforcement(self._scenario, capacities)
            if self._solve(self._offers, base=edits.repair(self._scenario, repair)).cleared:
                return repair
        return None


def _elastic(offer: Offer) -> Offer:
    """Any amount from nothing to twice the largest, worth minus its distance from an allowed one."""
    low, high = extent(offer)
    low, high = 2 * min(low, 0), 2 * max(high, 0)
    return tuple(
        row
        for allowed in offer
        for row in (Row(low, allowed.min, 1, -allowed.min), allowed, Row(allowed.max, high, -1, allowed.max))
        if row.min <= row.max
    )
