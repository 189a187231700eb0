"""Whole units against continuous amounts, as sentences, a table and a chart."""

from ceap_gui.model.numbers import listed, rounded
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.chart import Chart, bar_chart
from ceap_gui.present.money import axis, said
from ceap_gui.present.table import Cell, Column, Table
from ceap_gui.studies.discrete import WholeUnits


def verdict(scenario: Scenario, found: WholeUnits) -> str:
    parts = [_comparison(scenario, found)]
    if found.no_whole_amount:
        names = [scenario.prosumer(id).label for id in found.no_whole_amount]
        parts.append(f"{listed(names)} must trade, but can trade no whole number of units.")
    if "feasible" in (found.status, found.whole_status):
        parts.append("These are the best allocations found, not proved optimal.")
    if scenario.rules.physics != "none":
        parts.append("Both are cleared on capacities alone, without the physics.")
    return " ".join(parts)


def _comparison(scenario: Scenario, found: WholeUnits) -> str:
    units = scenario.units
    start = f"In whole units of {units.of_energy(found.unit)}"
    if found.status == "infeasible":
        return "The market has no solution, even with continuous amounts."
    if found.whole_status == "infeasible":
        return f"{start}, the market has no solution."
    if found.welfare is None or found.whole_welfare is None or found.added is None:
        return "Time ran out before both markets had an allocation."
    whole = f"{start}, the welfare is {said(units, found.whole_welfare)}."
    if found.added == 0:
        return f"{whole} Continuous amounts add nothing."
    if found.added < 0:
        return f"{whole} The search with continuous amounts reached only {said(units, found.welfare)}."
    return f"{whole} Continuous amounts add {said(units, found.added)}, for {said(units, found.welfare)}."


def amounts_table(scenario: Scenario, found: WholeUnits) -> Table:
    energy = scenario.units.energy
    columns = [
        Column("Prosumer"),
        Column(f"Net, in whole units ({energy})", rounded),
        Column(f"Net, continuous ({energy})", rounded),
    ]
    bidders = [(p, each) for p, each in zip(scenario.prosumers, found.prosumers, strict=True) if p.offer]
    rows: list[list[Cell]] = [[p.label, each.whole_net, each.net] for p, each in bidders]
    return Table("Whole units", columns, rows, [p.id for p, _ in bidders])


def welfare_chart(scenario: Scenario, found: WholeUnits) -> Chart | str:
    if found.welfare is None or found.whole_welfare is None:
        return ""
    welfares = found.whole_welfare, found.welfare
    unit, size = axis(scenario.units, welfares)
    return bar_chart(
        "Welfare",
        unit,
        ["Whole units", "Continuous"],
        [welfare / size for welfare in welfares],
        ("idle", "buys"),
        lambda height: said(scenario.units, height * size),
    )
