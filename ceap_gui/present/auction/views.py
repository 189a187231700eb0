"""A day-ahead result as an overlay, tables and charts."""

from collections.abc import Callable, Sequence

from ceap_gui.markets.auction.result import AuctionResult
from ceap_gui.model.clock import time_of_day
from ceap_gui.model.households import levels
from ceap_gui.model.numbers import money, rounded
from ceap_gui.model.results import is_full, took
from ceap_gui.model.scenario import Prosumer, Scenario
from ceap_gui.model.series import net_demand
from ceap_gui.model.valuation import tidy
from ceap_gui.present.chart import Chart, Line, Series, Upright, bar_chart, staircase
from ceap_gui.present.overlay import LegendEntry, NodeMark, Overlay, flow_legend, link_marks, roles
from ceap_gui.present.table import Cell, Column, Table

OUTCOMES = {"alone": "Everyone alone", "sequential": "Slot by slot", "auction": "This auction"}
RETAIL_NOT_COUNTED = "Without a grid connection, retail energy is not counted against the links."
_COLOURS = {"alone": "idle", "sequential": "sells", "auction": "buys"}


def slot_count(result: AuctionResult) -> int:
    return len(result.prosumers[0].market)


def busiest_slot(result: AuctionResult) -> int:
    return max(
        range(slot_count(result)),
        key=lambda slot: sum(abs(each.market[slot]) for each in result.prosumers),
    )


def slot_name(scenario: Scenario, slot: int) -> str:
    return scenario.clock.slot_name(scenario.clock.today.start + slot)


def percent(share: float) -> str:
    return f"{share * 100:.0f} %"


def headline(scenario: Scenario, result: AuctionResult) -> list[tuple[str, str]]:
    units, outcome = scenario.units, result.outcomes["auction"]
    saved = tidy(result.total_utility - result.alone_utility, 1e3 * abs(result.alone_utility))
    figures = [("Saved", units.of_money(saved)), ("Traded", units.of_energy(outcome.traded))]
    if result.objective == "traded-value":
        figures.append(("Traded value", units.of_money(result.traded_value)))
    return figures + ([] if outcome.kept_local is None else [("Kept local", percent(outcome.kept_local))])


def status_line(scenario: Scenario, result: AuctionResult) -> str:
    how = f"HiGHS, {took(result.seconds)}"
    if result.status == "optimal":
        return f"Proved optimal ({how})"
    if result.gap is None:
        return f"Not proved optimal: time ran out before the day was planned together ({how})"
    return (
        f"Not proved optimal: the best plan is at most {scenario.units.of_money(result.gap)} better ({how})"
    )


def remarks(scenario: Scenario, result: AuctionResult) -> list[str]:
    """What should be said beside the result."""
    if scenario.rules.ignore_links:
        return ["Links are ignored."]
    if any(prosumer.is_grid_connection for prosumer in scenario.prosumers):
        return []
    return [RETAIL_NOT_COUNTED]


def overlay(scenario: Scenario, result: AuctionResult, slot: int) -> Overlay:
    flows, energy = [link.flow[slot] for link in result.links], scenario.units.energy
    nets, nodes = [schedule.market[slot] for schedule in result.prosumers], {}
    for prosumer, schedule, role, net in zip(
        scenario.prosumers, result.prosumers, roles(scenario, nets, flows), nets, strict=True
    ):
        caption = (
            f"{role} {rounded(abs(net))} {energy}"
            if net
            else "relays"
            if role == "relays"
            else "no local trade"
            if prosumer.household
            else ""
        )
        battery = prosumer.household and prosumer.household.battery
        level = (
            levels(battery, schedule.battery[: slot + 1])[-1] / battery.capacity
            if battery and battery.capacity
            else None
        )
        nodes[prosumer.id] = NodeMark(role, caption, level=level)
    largest = max((abs(flow) for link in result.links for flow in link.flow), default=0.0)
    return Overlay(
        nodes,
        link_marks(scenario, flows, largest) if largest else {},
        [*flow_legend(scenario, nodes), LegendEntry("text", "Local trades only")],
    )


def outcomes_table(scenario: Scenario, result: AuctionResult) -> Table:
    units = scenario.units
    columns = [
        Column("Outcome"),
        Column(f"Total bill ({units.money})", money),
        Column(f"Saved ({units.money})", money),
        Column(f"Traded locally ({units.energy})", rounded),
        Column(f"Peak retail draw ({units.energy} a slot)", rounded),
        Column("Surplus kept local", percent),
    ]
    rows: list[list[Cell]] = [
        [
            OUTCOMES[name],
            -each.utility + 0.0,
            tidy(each.utility - result.alone_utility, 1e3 * abs(each.utility)),
            each.traded,
            max(each.retail_draw),
            each.kept_local,
        ]
        for name, each in result.outcomes.items()
    ]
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
    return Table("Households", columns, rows, [prosumer.id for prosumer, _ in members])


def _bought(amounts: Sequence[float]) -> float:
    return tidy(sum(amount for amount in amounts if amount > 0))


def links_table(scenario: Scenario, result: AuctionResult) -> Table:
    energy = scenario.units.energy
    columns = [
        Column("Link"),
        Column(f"Carried ({energy})", rounded),
        Column(f"Most in a slot ({energy})", rounded),
        Column("Slots full", rounded),
    ]
    rows: list[list[Cell]] = [
        [
            scenario.link_label(index),
            tidy(sum(map(abs, day.flow))),
            max(map(abs, day.flow)),
            sum(is_full(link.limit, flow) for flow in day.flow),
        ]
        for index, (link, day) in enumerate(zip(scenario.links, result.links, strict=True))
    ]
    return Table("Local flows", columns, rows, scenario.link_keys)


def story(scenario: Scenario, result: AuctionResult, index: int) -> str:
    prosumer, schedule, units = scenario.prosumers[index], result.prosumers[index], scenario.units
    if not prosumer.household:
        return f"{prosumer.label} has no household, and only relays."
    bought, sold = _bought(schedule.market), _bought([-amount for amount in schedule.market])
    if not bought and not sold:
        return (
            f"{prosumer.label} does not trade locally. Its bill stays at {units.of_money(-schedule.utility)}."
        )
    deals = " and ".join(
        f"{verb} {units.of_energy(x)}" for verb, x in (("buys", bought), ("sells", sold)) if x
    )
    return (
        f"{prosumer.label} {deals} locally. "
        "Its bill goes from "
        f"{units.of_money(-schedule.alone_utility)} to {units.of_money(-schedule.utility)}."
    )


def _readout(
    scenario: Scenario, named: Sequence[tuple[str, Sequence[float]]]
) -> Callable[[float, float], str]:
    def readout(hour: float, _: float) -> str:
        slot = min(max(int(hour / scenario.slot_hours), 0), len(named[0][1]) - 1)
        return f"{time_of_day(slot * scenario.slot_hours)}: " + ", ".join(
            f"{name.lower()} {rounded(values[slot])}" for name, values in named
        )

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
        "Hour",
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
    return day_chart(scenario, prosumer.label, scenario.units.energy, named, ("idle", "sells", "buys"), extra)


def community_charts(scenario: Scenario, result: AuctionResult) -> list[Chart]:
    units, outcomes = scenario.units, result.outcomes
    names = ["Alone", "By slot", "Auction"]

    def bars(title: str, unit: str, values: list[float]) -> Chart:
        return bar_chart(title, unit, names, values, [*_COLOURS.values()], lambda x: f"{rounded(x)} {unit}")

    return [
        bars("Total bill", units.money, [-each.utility for each in outcomes.values()]),
        day_chart(
            scenario,
            "Drawn from retailers",
            units.energy,
            list(zip(names, (each.retail_draw for each in outcomes.values()), strict=True)),
            [*_COLOURS.values()],
        ),
        bars("Surplus kept local", "%", [100 * (each.kept_local or 0) for each in outcomes.values()]),
    ]
