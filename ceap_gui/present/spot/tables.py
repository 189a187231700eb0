"""A spot result as tables."""

from ceap_gui.model.numbers import money, rounded
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.units import link_unit
from ceap_gui.present.spot import wording
from ceap_gui.present.spot.service import service
from ceap_gui.present.table import Cell, Column, Table


def prosumers(scenario: Scenario, result: Result) -> Table:
    units = scenario.units
    columns = [
        Column("Prosumer"),
        Column("Role"),
        Column(f"Amount ({units.energy})", rounded),
        Column(f"Value ({units.money})", money),
    ]
    found = service(scenario, result)
    roles = wording.roles(scenario, result, found)
    words = {"idle": "no trade", "short": "goes short"}
    nodes = [node for node, prosumer in enumerate(scenario.prosumers) if prosumer.offer]
    rows: list[list[Cell]] = []
    for node in nodes:
        trade, role = result.prosumers[node], roles[node]
        rows.append([scenario.prosumers[node].label, words.get(role, role), abs(trade.net), trade.value])
    for title, amounts in (("Short", found.short), ("Unused", found.unused)):
        if any(amounts.values()):
            columns.append(Column(f"{title} ({units.energy})", rounded))
            for row, node in zip(rows, nodes, strict=True):
                row.append(amounts.get(node) or None)
    return Table("Prosumers", columns, rows, [scenario.prosumers[node].id for node in nodes])


def with_payments(table: Table, scenario: Scenario, nodal: Result) -> Table:
    """The table of prosumers, with what each pays and gains at nodal prices."""
    unit = scenario.units.money
    columns = [Column(f"Pays at nodal prices ({unit})", money), Column(f"Gain ({unit})", money)]
    trades = (nodal.prosumers[scenario.index_of[str(id)]] for id in table.subjects)
    rows = [[*row, trade.payment, trade.gain] for row, trade in zip(table.rows, trades, strict=True)]
    return table._replace(columns=[*table.columns, *columns], rows=rows)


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
