"""A spot result as tables."""

from ceap_gui.model.numbers import money, rounded
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.units import link_unit
from ceap_gui.present.spot import wording
from ceap_gui.present.table import Cell, Column, Table


def prosumers(scenario: Scenario, result: Result) -> Table:
    units = scenario.units
    columns = [
        Column("Prosumer"),
        Column("Role"),
        Column(f"Amount ({units.energy})", rounded),
        Column(f"Value ({units.money})", money),
    ]
    outcomes = zip(scenario.prosumers, wording.roles(scenario, result), result.prosumers, strict=True)
    rows: list[list[Cell]] = [
        [prosumer.label, "no trade" if role == "idle" else role, abs(trade.net), trade.value]
        for prosumer, role, trade in outcomes
    ]
    return Table("Prosumers", columns, rows, list(scenario.index_of))


def links(scenario: Scenario, result: Result) -> Table:
    unit, hours = link_unit(scenario), scenario.slot_hours
    columns = [
        Column("From"),
        Column("To"),
        Column(f"Flow ({unit})", rounded),
        Column(f"Capacity ({unit})", rounded),
        Column("State"),
    ]
    rows: list[list[Cell]] = [
        [
            *wording.direction(scenario, link, cleared.flow),
            abs(cleared.flow) / hours,
            "unlimited" if link.capacity is None else link.capacity / hours,
            wording.link_state(link, cleared.flow),
        ]
        for link, cleared in zip(scenario.links, result.links, strict=True)
    ]
    return Table("Links", columns, rows, scenario.link_keys)
