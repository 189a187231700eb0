"""What a result was worked out from: dates, sources, tariffs and batteries."""

import math
from collections import defaultdict

from ceap_gui.model.market_inputs import Household, Series
from ceap_gui.model.numbers import counted, listed, rounded
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.series import values
from ceap_gui.present.report import Section
from ceap_gui.present.table import Cell, Column, Table

_MOST_SOURCES = 20


def section(scenario: Scenario, market: str) -> Section:
    grid = f"{counted(len(scenario.prosumers), 'prosumer')} and {counted(len(scenario.links), 'link')}"
    paragraphs = [f"“{scenario.base_name}” has {grid}. {_dates(scenario, market)}"]
    homes = [(each.label, each.household) for each in scenario.prosumers if each.household]
    tables = []
    if market == "spot":
        following = sum(bool(each.follows) for each in scenario.prosumers)
        given = sum(bool(each.offer) and not each.follows for each in scenario.prosumers)
        paragraphs.append(f"Offers typed or imported: {given}. Offers that follow households: {following}.")
        homes = [(p.label, p.household) for p in scenario.prosumers if p.household and p.follows]
    if market == "balancing" and (terms := scenario.balancing):
        units = scenario.units
        paragraphs.append(
            f"The {terms.aggregator} is {units.of_energy(terms.imbalance)}, and the operator's price "
            f"{units.of_price(terms.price)}. Electricity costs {units.of_price(terms.electricity_price)} and "
            f"gas {units.of_price(terms.gas_price)}. Devices respond for {counted(terms.seconds, 'second')}."
        )
        tables.append(_devices(scenario))
        homes = homes if terms.from_households else []
    if homes:
        paragraphs += _sources(homes)
        paragraphs.append("A price that varies is given from its lowest to its highest, over all the data.")
        tables.append(_households(scenario, homes))
    return Section("What went in", paragraphs, tables)


def _dates(scenario: Scenario, market: str) -> str:
    clock, rules = scenario.clock, scenario.rules
    slots = f"A time slot lasts {counted(scenario.slot_hours, 'hour')}."
    if not scenario.start:
        return f"{slots} The data has no dates."
    zone = f" ({scenario.time_zone})" if scenario.time_zone else ""
    days = counted(clock.slots * scenario.slot_hours / 24, "day")
    text = f"{slots} The data starts at {scenario.start.replace('T', ' ')}{zone} and covers {days}."
    if market == "year" and (rules.first_day or rules.last_day):
        return (
            f"{text} The study runs from {rules.first_day or 'its start'} to {rules.last_day or 'its end'}."
        )
    return text


def _sources(homes: list[tuple[str, Household]]) -> list[str]:
    users = defaultdict(list)
    for name, home in homes:
        sources = [home.source]
        if home.use:
            sources.append("a made-up demand")
        if home.roof:
            sources.append(home.roof.weather or "made-up weather")
        users["; ".join(filter(None, sources)) or "not stated"].append(name)
    lines = [f"Source for {listed(names, 6)}: {source.rstrip('.')}." for source, names in users.items()]
    if len(lines) > _MOST_SOURCES:
        lines[_MOST_SOURCES:] = [f"There are {len(lines) - _MOST_SOURCES} more sources."]
    return lines


def _span(scenario: Scenario, series: Series, margin: float = 0.0) -> Cell:
    slots = range(scenario.length_of(series) or 1)
    known = [value + margin for value in values(scenario, series, slots) if not math.isnan(value)]
    if not known:
        return None
    low, high = min(known), max(known)
    return low if low == high else f"{rounded(low)} to {rounded(high)}"


def _households(scenario: Scenario, homes: list[tuple[str, Household]]) -> Table:
    units = scenario.units
    titles = [f"{name} ({units.price})" for name in ("Buys at", "Sells at", "Import fee")]
    titles += [f"Battery ({units.energy})", f"Its power ({units.power})", "Efficiency (%)", "Roof (kWp)"]
    rows: list[list[Cell]] = []
    for name, home in homes:
        battery = home.battery
        storage = [battery.capacity, battery.power, 100 * battery.efficiency] if battery else [None] * 3
        prices = [
            _span(scenario, home.buy_price, home.buy_margin),
            _span(scenario, home.sell_price, -home.sell_margin),
            _span(scenario, home.import_fee),
        ]
        rows.append([name, *prices, *storage, home.roof.kwp if home.roof else None])
    return Table("Tariffs and batteries", [Column("Member"), *(Column(t, rounded) for t in titles)], rows)


def _devices(scenario: Scenario) -> Table:
    units = scenario.units
    titles = [
        f"Rating ({units.power})",
        f"Unit cost ({units.price})",
        f"At most ({units.energy})",
        "Discomfort",
    ]
    rows: list[list[Cell]] = []
    for prosumer in scenario.prosumers:
        if offered := prosumer.flexibility:
            device = offered.device
            what: list[Cell] = [device.type, device.rating] if device else [None, None]
            rows.append([prosumer.label, *what, offered.unit_cost, offered.max, offered.discomfort])
    columns = [Column("Member"), Column("Equipment"), *(Column(title, rounded) for title in titles)]
    return Table("Flexibility on offer", columns, rows)
