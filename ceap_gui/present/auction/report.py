"""A day-ahead result as a report."""

from ceap_gui.markets.auction.result import OBJECTIVES, SHARINGS, AuctionResult
from ceap_gui.model.market_inputs import Rules
from ceap_gui.model.numbers import counted
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.series import net_demand
from ceap_gui.present.auction import notes, times, views
from ceap_gui.present.money import said
from ceap_gui.present.physics import tables as grid_tables
from ceap_gui.present.report import MOST_CHARTS, Report, Section
from ceap_gui.present.table import Cell, Column, Table


def report(scenario: Scenario, result: AuctionResult, rules: Rules) -> Report:
    units, slot = scenario.units, views.busiest_slot(result)
    members = [prosumer for prosumer in scenario.prosumers if prosumer.household]
    date = times.date_name(scenario)
    guarantee = "" if result.relief_cost else " Nobody pays more than alone."
    summary = [
        f"On their own, the {counted(len(members), 'household')} would pay "
        f"{said(units, -result.alone_utility)} in all. "
        f"Trading slot by slot brings that to {said(units, -result.sequential_utility)}, "
        "and planning the day "
        f"together to {said(units, -result.total_utility)}.{guarantee}",
        *notes.remarks(scenario, result),
        (
            f"{views.status_line(scenario, result)}. The diagram shows the busiest slot, "
            f"{views.slot_name(scenario, slot)}."
        ),
    ]
    tables = [
        views.outcomes_table(scenario, result),
        views.households_table(scenario, result),
        views.links_table(scenario, result),
    ]
    shown = f" These are the first {MOST_CHARTS}." if len(members) > MOST_CHARTS else ""
    assumptions = [
        (
            f"The day has {counted(views.slot_count(result), 'slot')} of "
            f"{counted(scenario.slot_hours, 'hour')}, and its demand is taken as known."
        ),
        f"Objective: {OBJECTIVES[rules.objective]}. Sharing of the gain: {SHARINGS[rules.sharing]}.",
        "A household trades locally only its own import or export, and only within its island.",
        _about_links(scenario, result),
    ]
    sections = [
        Section(
            "Three ways to run the day",
            tables=tables[:1],
            charts=views.community_charts(scenario, result),
            small_charts=True,
        ),
        Section("Who pays what", ["A negative bill or payment is money received."], tables[1:2]),
        *(
            []
            if rules.ignore_links or not scenario.links
            else [Section("What the cables carry", tables=tables[2:])]
        ),
        Section("What the model assumes", assumptions),
    ]
    overlay = views.overlay(scenario, result, slot)
    of_the_market = Report(
        scenario,
        f"Day-ahead auction for {date}" if date else "Day-ahead auction",
        views.headline(scenario, result),
        summary,
        overlay,
        sections,
        [*tables, _schedules(scenario, result)],
        appendix=[
            Section(
                "Each household's day",
                [f"Positive amounts are used or bought.{shown}"],
                charts=[views.household_chart(scenario, result, each) for each in members[:MOST_CHARTS]],
                small_charts=True,
            )
        ],
    )
    checks = [grid_tables.outcomes(scenario, result.grid, views.OUTCOMES)] if result.grid else []
    return grid_tables.added_to(of_the_market, views.grid_reading(scenario, result), checks)


def _about_links(scenario: Scenario, result: AuctionResult) -> str:
    if result.ignore_links:
        return notes.LINKS_IGNORED
    if not views.counts_retail(scenario, result):
        return f"Local trades keep within the links. {notes.RETAIL_NOT_COUNTED}"
    left_out = "Losses and voltages are left out."
    if result.grid:
        left_out = "The plans take no account of losses or voltages; the grid is checked afterwards."
    return (
        "With a grid connection, a link carries all that the meters behind it draw. Generation may be "
        f"curtailed, and then earns nothing; demand is never shed. {left_out}"
    )


def _schedules(scenario: Scenario, result: AuctionResult) -> Table:
    titles = [
        "Household",
        "Time",
        *(
            f"{name} ({scenario.units.energy})"
            for name in ("Demand", "Battery", "Market", "Retailer", "Curtailed")
        ),
    ]
    date = times.date_name(scenario)
    slot_names = [
        f"{date} {times.slot_name(scenario, slot)}".strip() for slot in range(views.slot_count(result))
    ]
    rows: list[list[Cell]] = [
        [prosumer.label, slot_names[slot], *amounts]
        for prosumer, each in zip(scenario.prosumers, result.prosumers, strict=True)
        if prosumer.household
        for slot, amounts in enumerate(
            zip(
                net_demand(scenario, prosumer.household, scenario.clock.today),
                each.battery,
                each.market,
                each.retailer,
                each.curtailed,
                strict=True,
            )
        )
    ]
    return Table("Schedules", [Column(title) for title in titles], rows)
