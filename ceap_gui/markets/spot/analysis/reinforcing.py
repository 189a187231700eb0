"""What limited cables and open switches cost, found by solving again."""

import math
from functools import partial
from itertools import zip_longest

from msgspec import Struct

from ceap_gui.markets.monitor import Deadline, Monitor
from ceap_gui.markets.spot.analysis import trials
from ceap_gui.markets.spot.analysis.trials import Change, Relief, clear_with, gain
from ceap_gui.markets.spot.clearing import DEFAULTS, Options, clear
from ceap_gui.markets.spot.payments.nodal import nodal_prices
from ceap_gui.model import edits
from ceap_gui.model.results import Repair, Result, is_full
from ceap_gui.model.scenario import Scenario

MOST_LINKS = 30
_SECONDS_TO_NARROW = 5.0


class LinkWorth(Struct, frozen=True):
    """Welfare gained with `step` more capacity, and with no limit, when the link would carry `flow`."""

    link: int
    step: float
    gain_with_step: float | None
    gain_if_unlimited: float | None
    flow_if_unlimited: float | None
    proved: bool


class Congestion(Struct, frozen=True):
    cost: float | None
    links: tuple[LinkWorth, ...]
    proved: bool
    switches: tuple[Relief, ...] = ()
    """Open switches that pay on their own."""
    together: tuple[Relief, ...] = ()
    """Links, or switches, that pay as a group."""
    untried: int = 0
    """The limited links whose own worth is not established."""


def _finished(scenario: Scenario, result: Result, options: Options) -> Result:
    """What a cancelled search left undone would otherwise be counted as a gain."""
    was_cut_short = result.status == "feasible" and options.seconds is None
    return clear(scenario, options) if was_cut_short else result


def link_worth(
    scenario: Scenario, result: Result, options: Options, link: int, monitor: Monitor | None = None
) -> LinkWorth:
    return _link_worth(scenario, _finished(scenario, result, options), options, link)


def _link_worth(scenario: Scenario, result: Result, options: Options, link: int) -> LinkWorth:
    capacity = scenario.links[link].limit
    step = 10.0 ** math.floor(math.log10(capacity)) if capacity else 1.0
    if not capacity and options.solver == "tree":  # it may close a loop
        options = options._replace(solver="auto")
    stepped = unlimited = clear_with(scenario, [("lift", link)], options)
    by_current = scenario.rules.physics == "ac"
    if by_current or unlimited.status != "optimal" or abs(unlimited.links[link].flow) > capacity + step:
        stepped = clear(edits.repair(scenario, Repair("", ((link, capacity + step),))), options)
    flow = abs(unlimited.links[link].flow) if unlimited.cleared else None
    proved = result.status == stepped.status == unlimited.status == "optimal"
    return LinkWorth(link, step, gain(result, stepped), gain(result, unlimited), flow, proved)


def switch_worth(
    scenario: Scenario, result: Result, options: Options, link: int, monitor: Monitor | None = None
) -> Relief:
    return _switch_worth(scenario, _finished(scenario, result, options), options, link)


def _switch_worth(scenario: Scenario, result: Result, options: Options, link: int) -> Relief:
    closing: list[Change] = [("close", link)]
    return trials.relief(closing, result, clear_with(scenario, closing, options))


def congestion(
    scenario: Scenario, result: Result, options: Options = DEFAULTS, monitor: Monitor | None = None
) -> Congestion:
    monitor, result = monitor or Monitor(), _finished(scenario, result, options)
    limits = trials.liftings(scenario)
    free = clear_with(scenario, limits, options) if limits else result
    cost = gain(result, free)
    worths: list[LinkWorth] = []
    groups: list[Relief] = []
    if cost:
        overloaded = trials.used_in(scenario, limits, free)
        # A link that is not full can still hold back a block, so on a small grid all are tried.
        links = [link for _, link in limits]
        if len(links) > MOST_LINKS:
            links = _most_strained(scenario, result, free, [link for _, link in overloaded])
        try_link = partial(_link_worth, scenario, result, options)
        worths = monitor.map("Trying link", try_link, links, options.scheduler, options.ends_at)
        paying = {worth.link for worth in worths if worth.gain_if_unlimited}
        for group in _paying_group(scenario, result, options, [c for c in overloaded if c[1] not in paying]):
            if len(group.lift) > 1:
                groups.append(group)
            elif group.lift[0] not in links:
                worths.append(try_link(group.lift[0]))
    switches, switch_groups = _switches(scenario, result, options, monitor, alone_pays=bool(cost))
    ranked = sorted((w for w in worths if w.gain_if_unlimited), key=lambda w: -(w.gain_if_unlimited or 0))
    settled = sum(worth.proved or bool(worth.gain_if_unlimited) for worth in worths)
    return Congestion(
        cost,
        tuple(ranked),
        result.status == free.status == "optimal",
        tuple(switches),
        (*groups, *switch_groups),
        len(limits) - settled if cost else 0,
    )


def _switches(
    scenario: Scenario, result: Result, options: Options, monitor: Monitor, alone_pays: bool
) -> tuple[list[Relief], list[Relief]]:
    """Those that pay on their own, and a group that does. `alone_pays`: so does lifting limits alone."""
    closings = trials.closings(scenario)
    if not closings:
        return [], []
    closed = clear_with(scenario, closings, options)
    # Within the physics, closing all may lose what closing one gains.
    if not gain(result, closed) and (scenario.rules.physics == "none" or not closed.cleared):
        both = [] if alone_pays else closings + trials.liftings(scenario, also_open=True)
        return [], _paying_group(scenario, result, options, both)
    links = sorted((link for _, link in closings), key=lambda link: -abs(closed.links[link].flow))
    try_switch = partial(_switch_worth, scenario, result, options)
    tried = monitor.map("Trying switch", try_switch, links[:MOST_LINKS], options.scheduler, options.ends_at)
    paying = sorted((each for each in tried if each.gain), key=lambda each: -(each.gain or 0))
    named = {each.close[0] for each in paying}
    return paying, _paying_group(scenario, result, options, [c for c in closings if c[1] not in named])


def _paying_group(
    scenario: Scenario, result: Result, options: Options, changes: list[Change]
) -> list[Relief]:
    """Some of the changes that gain together, if any do: with none to spare, as far as the time allows."""
    if not changes or not gain(result, everything := clear_with(scenario, changes, options)):
        return []
    deadline = Deadline(_SECONDS_TO_NARROW)

    def pays(some: list[Change]) -> bool:
        return bool(some and deadline.remaining > 0 and gain(result, clear_with(scenario, some, options)))

    needed = trials.fewest(trials.used_in(scenario, changes, everything), pays)
    found = trials.relief(needed, result, clear_with(scenario, needed, options))
    return [found] if needed and found.gain else []


def _most_strained(scenario: Scenario, result: Result, free: Result, overloaded: list[int]) -> list[int]:
    """In turn, the full links with the widest price gaps and those that unlimited cables overload most."""
    prices, ends = [price or 0.0 for price in nodal_prices(scenario, result)], scenario.link_ends
    full = [k for k, link in enumerate(scenario.links) if is_full(link.limit, result.links[k].flow)]
    full.sort(key=lambda k: -abs(prices[ends[k][0]] - prices[ends[k][1]]))
    overloaded = sorted(overloaded, key=lambda k: scenario.links[k].limit - abs(free.links[k].flow))
    in_turn = (link for pair in zip_longest(full, overloaded) for link in pair if link is not None)
    return list(dict.fromkeys(in_turn))[:MOST_LINKS]
