"""What limited cables cost, found by solving again with more capacity."""

import math
from collections.abc import Sequence
from functools import partial

from msgspec import Struct

from ceap_gui.markets.monitor import Monitor
from ceap_gui.markets.spot.clearing import DEFAULTS, Options, clear
from ceap_gui.markets.spot.nodal import nodal_prices
from ceap_gui.markets.spot.wording import full_links
from ceap_gui.model import edits
from ceap_gui.model.display.table import Cell, Column, Table
from ceap_gui.model.numbers import money, rounded
from ceap_gui.model.results import Repair, Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import tidy

MOST_LINKS = 30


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


def link_worth(
    scenario: Scenario, result: Result, options: Options, link: int, monitor: Monitor | None = None
) -> LinkWorth:
    capacity = scenario.links[link].limit
    step = 10.0 ** math.floor(math.log10(capacity)) if capacity else 1.0
    stepped, unlimited = (
        _with_capacity(scenario, options, [link], limit) for limit in (capacity + step, None)
    )
    flow = abs(unlimited.links[link].flow) if unlimited.cleared else None
    proved = result.status == stepped.status == unlimited.status == "optimal"
    return LinkWorth(link, step, _gain(result, stepped), _gain(result, unlimited), flow, proved)


def congestion(
    scenario: Scenario, result: Result, options: Options = DEFAULTS, monitor: Monitor | None = None
) -> Congestion:
    limited = [
        index for index, link in enumerate(scenario.links) if not link.open and link.capacity is not None
    ]
    free = _with_capacity(scenario, options, limited, None)
    cost = _gain(result, free)
    # A link that is not full can still hold back a block, so on a small grid all are tried.
    candidates = limited if len(limited) <= MOST_LINKS else _most_strained(scenario, result)
    worths = (monitor or Monitor()).map(
        "Trying link",
        partial(link_worth, scenario, result, options),
        candidates if cost else [],
        options.scheduler,
    )
    ranked = sorted((w for w in worths if w.gain_if_unlimited), key=lambda w: -(w.gain_if_unlimited or 0))
    return Congestion(cost, tuple(ranked), result.status == free.status == "optimal")


def _most_strained(scenario: Scenario, result: Result) -> list[int]:
    prices, ends = [price or 0.0 for price in nodal_prices(scenario, result)], scenario.link_ends
    return sorted(full_links(scenario, result), key=lambda k: -abs(prices[ends[k][0]] - prices[ends[k][1]]))[
        :MOST_LINKS
    ]


def _with_capacity(
    scenario: Scenario, options: Options, links: Sequence[int], capacity: float | None
) -> Result:
    return clear(edits.repair(scenario, Repair("", tuple((link, capacity) for link in links))), options)


def _gain(before: Result, after: Result) -> float | None:
    if before.welfare is None or after.welfare is None:
        return None
    return max(tidy(after.welfare - before.welfare, 1e4 * abs(before.welfare)), 0.0)


def describe_link(scenario: Scenario, worth: LinkWorth) -> str:
    units = scenario.units
    if worth.gain_if_unlimited is None or worth.gain_with_step is None or worth.flow_if_unlimited is None:
        return "The time limit ran out before more capacity could be tried."
    caveat = "" if worth.proved else " These figures are not proved optimal."
    if not worth.gain_if_unlimited:
        return f"More capacity on this link alone would add no welfare.{caveat}"
    return (
        f"{units.of_energy(worth.step)} more capacity would add {units.of_money(worth.gain_with_step)} "
        "of welfare. "
        f"With no limit, it would carry {units.of_energy(worth.flow_if_unlimited)} and add "
        f"{units.of_money(worth.gain_if_unlimited)}.{caveat}"
    )


def describe(scenario: Scenario, found: Congestion) -> str:
    if found.cost is None:
        return "The time limit ran out before unlimited cables could be tried."
    caveat = "" if found.proved else " This is not proved optimal."
    if not found.cost:
        return f"Congestion costs nothing: unlimited cables would add no welfare.{caveat}"
    text = (
        f"Congestion costs {scenario.units.of_money(found.cost)} per slot, against unlimited cables.{caveat}"
    )
    if sum(not link.open and link.capacity is not None for link in scenario.links) > MOST_LINKS:
        return f"{text} Tried: up to {MOST_LINKS} full links with the widest price gaps, each on its own."
    return f"{text} " + (
        "Each link was tried on its own."
        if found.links
        else "No link pays on its own; several must grow together."
    )


def table(scenario: Scenario, found: Congestion) -> Table:
    energy, cash = scenario.units.energy, scenario.units.money
    columns = [
        Column("Link"),
        Column(f"Capacity ({energy})", rounded),
        Column(f"Add ({energy})", rounded),
        Column(f"to gain ({cash})", money),
        Column(f"Unlimited, it carries ({energy})", rounded),
        Column(f"to gain ({cash})", money),
    ]
    rows: list[list[Cell]] = [
        [
            scenario.link_label(worth.link) + ("" if worth.proved else " (not proved)"),
            scenario.links[worth.link].limit,
            worth.step,
            worth.gain_with_step,
            worth.flow_if_unlimited,
            worth.gain_if_unlimited,
        ]
        for worth in found.links
    ]
    return Table("Links worth reinforcing", columns, rows, [scenario.link_keys[w.link] for w in found.links])
