"""Each market's result as a `MarketOutcome`, and the change from one outcome to another."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from msgspec.structs import replace

from ceap_gui.markets.auction.result import AuctionResult
from ceap_gui.markets.balancing.result import BalanceResult
from ceap_gui.markets.spot.payments.rules import settle
from ceap_gui.model.results import Flow, Result, Trade
from ceap_gui.model.scenario import Link, Prosumer, Scenario
from ceap_gui.model.valuation import tidy
from ceap_gui.model.what_ifs import LinkOutcome, MarketOutcome, MemberOutcome
from ceap_gui.present.spot.service import Service, service
from ceap_gui.studies.year.result import YearResult


def outcome_of(scenario: Scenario, result: Any, year_outcome: str = "auction") -> MarketOutcome | None:
    """None for a result without an allocation."""
    if isinstance(result, YearResult):
        return _of_year(scenario, result, year_outcome)
    if isinstance(result, AuctionResult):
        return _of_auction(scenario, result)
    if isinstance(result, BalanceResult):
        return _of_balancing(scenario, result)
    return _of_spot(scenario, result) if result.cleared else None


def _members(
    scenario: Scenario, rows: Iterable[tuple[str, float, float]], has: str
) -> tuple[MemberOutcome, ...]:
    """Junctions, which have no input to this market, stay out."""
    return tuple(
        MemberOutcome(id, scenario.prosumer(id).label, float(gain), float(energy))
        for id, gain, energy in rows
        if getattr(scenario.prosumer(id), has)
    )


def _of_spot(scenario: Scenario, result: Result) -> MarketOutcome:
    nodal = settle(scenario, result, ["nodal"])["nodal"]
    rows = ((each.id, (each.gain or 0) + (each.make_whole or 0), each.net) for each in nodal.prosumers)
    found = service(scenario, result)
    members = tuple(
        replace(each, short=found.short.get(scenario.index_of[each.id], 0.0))
        for each in _members(scenario, rows, "offer")
    )
    return MarketOutcome(
        "spot",
        scenario.base_name,
        scenario.slot_hours,
        result.welfare or 0.0,
        float(result.traded),
        result.status == "optimal",
        members,
        found.left_unused,
        tuple(LinkOutcome(each.source, each.target, each.flow) for each in result.links),
    )


def as_spot_result(outcome: MarketOutcome) -> tuple[Scenario, Result, Service]:
    """As much of the grid and of its result at nodal prices as an outcome holds."""
    names = {end: "" for link in outcome.links for end in (link.source, link.target)}
    names |= {member.id: member.name for member in outcome.members}
    grid = Scenario(
        prosumers=tuple(Prosumer(id, name) for id, name in names.items()),
        links=tuple(Link(link.source, link.target, None) for link in outcome.links),
    )
    result = Result(
        status="optimal" if outcome.proved else "feasible",
        solver="auto",
        welfare=outcome.total,
        prosumers=tuple(Trade(each.id, each.energy, 0.0, gain=each.gain) for each in outcome.members),
        links=tuple(Flow(link.source, link.target, link.flow) for link in outcome.links),
        budget=difference(outcome.total, math.fsum(each.gain for each in outcome.members)),
    )
    short = {grid.index_of[each.id]: each.short for each in outcome.members if each.short}
    return grid, result, Service([], short, [], {0: outcome.unused})  # only the sum of the unused is kept


def _of_auction(scenario: Scenario, result: AuctionResult) -> MarketOutcome:
    rows = ((each.id, each.utility, math.fsum(each.market)) for each in result.prosumers)
    return MarketOutcome(
        "auction",
        scenario.base_name,
        len(scenario.clock.today) * scenario.slot_hours,
        result.total_utility,
        result.outcomes["auction"].traded,
        result.status == "optimal",
        _members(scenario, rows, "household"),
    )


def _of_balancing(scenario: Scenario, result: BalanceResult) -> MarketOutcome:
    rows = ((each.id, each.gain, each.flexibility) for each in result.prosumers)
    members = _members(scenario, rows, "flexibility")
    given = math.fsum(each.energy for each in members)
    return MarketOutcome("balancing", scenario.base_name, 1.0, -result.cost, given, True, members)


def _of_year(scenario: Scenario, result: YearResult, name: str) -> MarketOutcome:
    rows = (
        (each.id, -each.bills[name], each.bought_locally[name] - each.sold_locally[name])
        for each in result.prosumers
    )
    totals = result.outcomes[name]
    return MarketOutcome(
        "year",
        scenario.base_name + {"alone": ", each alone", "shared": ", with sharing", "auction": ""}[name],
        24.0 * result.days,
        -totals.bill,
        totals.traded,
        name != "auction" or result.status == "optimal",
        _members(scenario, rows, "household"),
    )


def baseline_of(scenario: Scenario, market: str) -> MarketOutcome | None:
    return next((each for each in scenario.baselines if each.market == market), None)


def with_baseline(file: Scenario, market: str, outcome: MarketOutcome | None) -> Scenario:
    others = tuple(each for each in file.baselines if each.market != market)
    return replace(file, baselines=(*others, outcome) if outcome else others)


def difference(new: float, old: float) -> float:
    return tidy(new - old, 1e4 * max(abs(new), abs(old)))


class MemberChange(NamedTuple):
    """A side is None where it is no member."""

    id: str
    name: str
    before: float | None
    after: float | None

    @property
    def gain(self) -> float | None:
        """None if it joins or leaves: a bill that goes with its household is no saving."""
        if self.before is None or self.after is None:
            return None
        return difference(self.after, self.before)


class Change(NamedTuple):
    before: MarketOutcome
    after: MarketOutcome

    @property
    def comparable(self) -> bool:
        return math.isclose(self.before.hours, self.after.hours)

    @property
    def total(self) -> float:
        return difference(self.after.total, self.before.total)

    def cut_short(self) -> list[str]:
        """The names of those who lack more than before."""
        was = {each.id: each.short for each in self.before.members}
        return [each.name for each in self.after.members if difference(each.short, was.get(each.id, 0)) > 0]

    def better_served(self) -> list[str]:
        """The names of those who were short, and now get more."""
        was = {each.id: each for each in self.before.members if each.short}
        return [
            each.name
            for each in self.after.members
            if each.id in was
            and difference(each.short, was[each.id].short) < 0
            and difference(each.energy, was[each.id].energy) > 0
        ]

    @property
    def kept(self) -> float:
        """How much more of the total goes to no member."""
        before, after = ([side.total, *(-each.gain for each in side.members)] for side in self)
        return tidy(math.fsum(after) - math.fsum(before), 1e4 * max(map(abs, before + after)))

    def members(self) -> list[MemberChange]:
        old, new = ({each.id: each.gain for each in side.members} for side in self)
        names = {each.id: each.name for side in self for each in side.members}
        # Outside a market one gains nothing, but one's bill is unknown.
        outside = 0.0 if self.after.market in ("spot", "balancing") else None
        return [
            MemberChange(id, name, old.get(id, outside), new.get(id, outside)) for id, name in names.items()
        ]
