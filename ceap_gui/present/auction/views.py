"""A day-ahead result as an overlay, tables and charts."""

import math
from collections.abc import Callable, Sequence

from ceap_gui.markets.auction.result import AuctionResult, Schedule
from ceap_gui.model.clock import time_of_day
from ceap_gui.model.households import levels
from ceap_gui.model.numbers import money, rounded
from ceap_gui.model.results import is_full, took
from ceap_gui.model.scenario import Prosumer, Scenario
from ceap_gui.model.selection import Selection
from ceap_gui.model.series import net_demand
from ceap_gui.model.units import link_unit
from ceap_gui.model.valuation import tidy
from ceap_gui.present.auction.notes import RETAIL_NOT_COUNTED as RETAIL_NOT_COUNTED
from ceap_gui.present.auction.notes import money_pump as money_pump
from ceap_gui.present.auction.notes import remarks as remarks
from ceap_gui.present.auction.times import hour_axis, when
from ceap_gui.present.auction.times import slot_name as slot_name
from ceap_gui.present.chart import Chart, Line, Series, Upright, bar_chart, staircase
from ceap_gui.present.money import axis, said, said_bound
from ceap_gui.present.overlay import LegendEntry, NodeMark, Overlay, flow_legend, link_marks, roles
from ceap_gui.present.physics.reading import GridReading, of_period
from ceap_gui.present.table import Cell, Column, Table

OUTCOMES = {"alone": "Everyone alone", "sequential": "Slot by slot", "auction": "This auction"}
_COLOURS = {"alone": "idle", "sequential": "sells", "auction": "buys"}


def slot_count(result: AuctionResult) -> int:
    return len(result.prosumers[0].market)


def busiest_slot(result: AuctionResult) -> int:
    """The one with the most overload, or else the most local trade."""

    def load(slot: int) -> tuple[float, float]:
        overload = sum(link.overload[slot] for link in result.links)
        return overload, sum(abs(each.market[slot]) for each in result.prosumers)

    return max(range(slot_count(result)), key=load)


def counts_retail(scenario: Scenario, result: AuctionResult) -> bool:
    """Whether the links carry the retail energy of any household."""
    return len(result.retail_not_counted) < sum(1 for prosumer in scenario.prosumers if prosumer.household)


def grid_reading(scenario: Scenario, result: AuctionResult) -> GridReading | None:
    return of_period(scenario, result.grid.get("auction"), "on this day")


def percent(share: float) -> str:
    return f"{share * 100:.0f} %"


def headline(scenario: Scenario, result: AuctionResult) -> list[tuple[str, str]]:
    units, outcome = scenario.units, result.outcomes["auction"]
    saved = tidy(result.total_utility - result.alone_utility, 1e3 * abs(result.alone_utility))
    figures = [("Saved", said(units, saved)), ("Traded", units.of_energy(outcome.traded))]
    if result.objective == "traded-value":
        figures.append(("Traded value", said(units, result.traded_value)))
    if outcome.overloaded_hours:
        figures.append(("Overloaded", f"{rounded(outcome.overloaded_hours)} h"))
    if outcome.curtailed:
        figures.append(("Curtailed", units.of_energy(outcome.curtailed)))
    if outcome.kept_local is not None:
        figures.append(("Kept local", percent(outcome.kept_local)))
    return figures


def status_line(scenario: Scenario, result: AuctionResult) -> str:
    how = f"HiGHS, {took(result.seconds)}"
    if result.status == "optimal":
        return f"Proved optimal ({how})"
    if result.gap is None:
        return f"Not proved optimal: time ran out before the day was planned together ({how})"
    gap = said_bound(scenario.units, result.gap, math.ceil)
    return f"Not proved optimal: the best plan is at most {gap} better ({how})"


def overlay(scenario: Scenario, result: AuctionResult, slot: int) -> Overlay:
    flows = [link.flow[slot] for link in result.links]
    nets, nodes = [schedule.market[slot] for schedule in result.prosumers], {}
    for prosumer, schedule, role in zip(
        scenario.prosumers, result.prosumers, roles(scenario, nets, flows), strict=True
    ):
        if role == "relays" and prosumer.household:
            role = "idle"  # a home is not a junction, whatever passes it
        caption = _caption(scenario, prosumer, schedule, role, slot)
        nodes[prosumer.id] = NodeMark(role, caption, level=_level(prosumer, schedule, slot))
    largest = max((abs(flow) for link in result.links for flow in link.flow), default=0.0)
    overloaded = [
        key for key, day in zip(scenario.link_keys, result.links, strict=True) if day.overload[slot]
    ]
    legend = flow_legend(scenario, nodes)
    if overloaded:
        legend.append(LegendEntry("error", "overloaded"))
    if not counts_retail(scenario, result):
        legend.append(LegendEntry("text", "Local trades only"))
    elif result.retail_not_counted:
        legend.append(LegendEntry("text", "Without a grid connection: local trades only"))
    else:
        legend.append(LegendEntry("text", "Links carry retail energy too"))
    marks = link_marks(scenario, flows, largest) if largest else {}
    return Overlay(nodes, marks, legend, Selection(links=frozenset(overloaded)), "error")


def _caption(scenario: Scenario, prosumer: Prosumer, schedule: Schedule, role: str, slot: int) -> str:
    units, lines = scenario.units, []
    if schedule.market[slot]:
        lines.append(f"{role} {units.of_energy(abs(schedule.market[slot]))}")
    elif prosumer.household and role != "relays":
        lines.append("no local trade")
    elif role == "relays":
        lines.append("relays")
    if schedule.curtailed[slot]:
        lines.append(f"{units.of_energy(schedule.curtailed[slot])} unused")
    return "\n".join(lines)


def _level(prosumer: Prosumer, schedule: Schedule, slot: int) -> float | None:
    battery = prosumer.household.battery if prosumer.household else None
    if not battery or not battery.capacity:
        return None
    return levels(battery, schedule.battery[: slot + 1])[-1] / battery.capacity


def outcomes_table(scenario: Scenario, result: AuctionResult) -> Table:
    units = scenario.units
    columns = [
        Column("Outcome"),
        Column(f"Total bill ({units.money})", money),
        Column(f"Saved ({units.money})", money),
        Column(f"Traded ({units.energy})", rounded),
        Column(f"Peak retail ({link_unit(scenario)})", rounded),
        Column("Kept local", percent),
    ]
    rows: list[list[Cell]] = [
        [
            OUTCOMES[name],
            -each.utility + 0.0,
            tidy(each.utility - result.alone_utility, 1e3 * abs(each.utility)),
            each.traded,
            tidy(max(each.retail_draw) / scenario.slot_hours),
            each.kept_local,
        ]
        for name, each in result.outcomes.items()
    ]
    if counts_retail(scenario, result):
        columns += [Column(f"Curtailed ({units.energy})", rounded), Column("Overloaded (h)", rounded)]
        for row, each in zip(rows, result.outcomes.values(), strict=True):
            row += [each.curtailed, each.overloaded_hours]
    return Table("Outcomes", columns, rows)


def households_table(scenario: Scenario, result: AuctionResult) -> Table:
    energy, cash = scenario.units.energy, scenario.units.money
    columns = [
        Column("Household"),
        Column(f"Buys locally ({energy})", rounded),
        Column(f"Sells locally ({energy})", rounded),
        Column(f"Pays the market ({cash})", money),
        Column(f"Bill alone ({cash})", money),
        Column(f"Bill now ({cash})", money),
        Column(f"Saves ({cash})", money),
    ]
    members = [(p, each) for p, each in zip(scenario.prosumers, result.prosumers, strict=True) if p.household]
    rows: list[list[Cell]] = [
        [
            p.label,
            _bought(s.market),
            _bought([-x for x in s.market]),
            s.payment,
            0.0 - s.alone_utility,
            0.0 - s.utility,
            tidy(s.utility - s.alone_utility, 1e3 * abs(s.utility)),
        ]
        for p, s in members
    ]
    if result.outcomes["auction"].curtailed:
        columns.append(Column(f"Curtailed ({energy})", rounded))
        for row, (_, schedule) in zip(rows, members, strict=True):
            row.append(tidy(sum(schedule.curtailed)))
    return Table("Households", columns, rows, [prosumer.id for prosumer, _ in members])


def _bought(amounts: Sequence[float]) -> float:
    return tidy(sum(amount for amount in amounts if amount > 0))


def links_table(scenario: Scenario, result: AuctionResult) -> Table:
    energy = scenario.units.energy
    columns = [
        Column("Link"),
        Column(f"Carried ({energy})", rounded),
        Column(f"Peak ({link_unit(scenario)})", rounded),
        Column("Full (h)", rounded),
    ]
    rows: list[list[Cell]] = [
        [
            scenario.link_label(index),
            tidy(sum(map(abs, day.flow))),
            tidy(max(map(abs, day.flow)) / scenario.slot_hours),
            tidy(sum(is_full(link.limit, flow) for flow in day.flow) * scenario.slot_hours),
        ]
        for index, (link, day) in enumerate(zip(scenario.links, result.links, strict=True))
    ]
    if any(any(day.overload) for day in result.links):
        columns += [Column(f"Peak overload ({link_unit(scenario)})", rounded), Column("Overloaded")]
        for row, day in zip(rows, result.links, strict=True):
            slots = [slot for slot, amount in enumerate(day.overload) if amount]
            row += [tidy(max(day.overload) / scenario.slot_hours), when(scenario, slots) if slots else None]
    title = "Flows" if counts_retail(scenario, result) else "Local flows"
    return Table(title, columns, rows, scenario.link_keys)


def story(scenario: Scenario, result: AuctionResult, index: int) -> str:
    prosumer, schedule, units = scenario.prosumers[index], result.prosumers[index], scenario.units
    if not prosumer.household and prosumer.is_grid_connection and not result.ignore_links:
        return f"{prosumer.label} is where the retailers' energy enters and leaves."
    if not prosumer.household:
        return f"{prosumer.label} has no household, and only relays."
    bought, sold = _bought(schedule.market), _bought([-amount for amount in schedule.market])
    deals = [f"{verb} {units.of_energy(x)}" for verb, x in (("buys", bought), ("sells", sold)) if x]
    sentences = [f"{prosumer.label} {' and '.join(deals) or 'does not trade'} locally."]
    if any(schedule.curtailed):
        sentences.append(f"It curtails {units.of_energy(sum(schedule.curtailed))}.")
    before, after = said(units, -schedule.alone_utility), said(units, -schedule.utility)
    if before == after:
        sentences.append(f"Its bill stays at {after}.")
    else:
        sentences.append(f"Its bill goes from {before} to {after}.")
    return " ".join(sentences)


def _is_today(scenario: Scenario, values: Sequence[float]) -> bool:
    return len(values) == len(scenario.clock.today)


def _readout(
    scenario: Scenario, named: Sequence[tuple[str, Sequence[float]]]
) -> Callable[[float, float], str]:
    def readout(hour: float, _: float) -> str:
        slot = min(max(int(hour / scenario.slot_hours), 0), len(named[0][1]) - 1)
        time = time_of_day(slot * scenario.slot_hours)
        if _is_today(scenario, named[0][1]):
            time = time_of_day(scenario.clock.hour_of(scenario.clock.today[slot]))
        return f"{time}: " + ", ".join(f"{name.lower()} {rounded(values[slot])}" for name, values in named)

    return readout


def day_chart(
    scenario: Scenario,
    title: str,
    unit: str,
    named: Sequence[tuple[str, Sequence[float]]],
    colours: Sequence[str],
    extra: Sequence[Series] = (),
) -> Chart:
    lines = [
        Line(*staircase(values, step=scenario.slot_hours), colour, name if len(named) > 1 else "")
        for (name, values), colour in zip(named, colours, strict=False)
    ]
    return Chart(
        title,
        hour_axis(scenario) if _is_today(scenario, named[0][1]) else "Hour",
        unit,
        [*lines, *extra],
        x_range=(0, len(named[0][1]) * scenario.slot_hours),
        readout=_readout(scenario, named),
    )


def household_chart(
    scenario: Scenario, result: AuctionResult | None, prosumer: Prosumer, slot: int | None = None
) -> Chart:
    assert prosumer.household
    named: list[tuple[str, Sequence[float]]] = [
        ("Demand", net_demand(scenario, prosumer.household, scenario.clock.today))
    ]
    extra: list[Series] = [] if slot is None else [Upright((slot + 0.5) * scenario.slot_hours, "muted")]
    if result:
        schedule = result.prosumers[scenario.index_of[prosumer.id]]
        named += [("Retail", schedule.retailer), ("Local", schedule.market)]
        if any(schedule.curtailed):
            named.append(("Curtailed", schedule.curtailed))
        if battery := prosumer.household.battery:
            charge = levels(battery, schedule.battery)
            extra.append(
                Line(
                    [step * scenario.slot_hours for step in range(len(charge))],
                    charge,
                    "relays",
                    "Charge",
                    "dashed",
                )
            )
    return day_chart(
        scenario, prosumer.label, scenario.units.energy, named, ("idle", "sells", "buys", "full"), extra
    )


def community_charts(scenario: Scenario, result: AuctionResult) -> list[Chart]:
    units, outcomes = scenario.units, result.outcomes
    names = ["Alone", "By slot", "Auction"]
    currency, size = axis(units, (each.utility for each in outcomes.values()))

    def bars(title: str, unit: str, values: list[float]) -> Chart:
        return bar_chart(title, unit, names, values, [*_COLOURS.values()], lambda x: f"{rounded(x)} {unit}")

    return [
        bars("Total bill", currency, [-each.utility / size for each in outcomes.values()]),
        day_chart(
            scenario,
            "Drawn from retailers",
            units.energy,
            list(zip(names, (each.retail_draw for each in outcomes.values()), strict=True)),
            [*_COLOURS.values()],
        ),
        bars("Surplus kept local", "%", [100 * (each.kept_local or 0) for each in outcomes.values()]),
    ]
