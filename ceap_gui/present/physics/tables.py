"""A check of the grid as tables, and as a part of a report."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from ceap_gui.model.numbers import rounded
from ceap_gui.model.scenario import LinkKey, Scenario
from ceap_gui.model.units import link_unit
from ceap_gui.physics.period_result import PeriodCheck
from ceap_gui.present.physics.profile import voltage_chart
from ceap_gui.present.physics.reading import GridReading, worst_text
from ceap_gui.present.physics.words import per_unit
from ceap_gui.present.report import Report, Section
from ceap_gui.present.table import Cell, Column, Table

if TYPE_CHECKING:
    from ceap_gui.physics.check import GridCheck


def _tenths(number: float) -> str:
    return f"{number:.1f}"


def _in_percent(share: float | None) -> float | None:
    return None if share is None else 100 * share


def _loading_column(reading: GridReading) -> Column:
    return Column("Peak loading (%)" if reading.summed else "Loading (%)", _tenths)


def with_loadings(
    links: Table, scenario: Scenario, reading: GridReading | None, at: int | None = None
) -> Table:
    """A table of links with one more column, by default the last, if the grid was checked."""
    if not reading or not reading.has_loadings:
        return links
    at = at or len(links.columns)
    rows = [
        [*row[:at], _in_percent(reading.loadings[scenario.link_index_of[key]]), *row[at:]]
        for row, key in zip(links.rows, links.subjects, strict=True)
        if isinstance(key, LinkKey)
    ]
    return links._replace(
        columns=[*links.columns[:at], _loading_column(reading), *links.columns[at:]], rows=rows
    )


def voltages(scenario: Scenario, reading: GridReading) -> Table:
    series = {"Voltage (p.u.)": reading.lowest}
    if reading.summed:
        series = {"Lowest voltage (p.u.)": reading.lowest, "Highest voltage (p.u.)": reading.highest}
    rows: list[list[Cell]] = [
        [prosumer.label, *(values[index] for values in series.values())]
        for index, prosumer in enumerate(scenario.prosumers)
    ]
    columns = [Column("Prosumer"), *(Column(title, per_unit) for title in series)]
    return Table("Voltages", columns, rows, list(scenario.index_of))


def real_flows(scenario: Scenario, check: "GridCheck") -> Table:
    unit, hours = link_unit(scenario), scenario.slot_hours
    columns = [
        Column("Link"),
        Column(f"Real flow ({unit})", rounded),
        Column(f"Losses ({unit})", rounded),
        Column("Loading (%)", _tenths),
    ]
    rows: list[list[Cell]] = [
        [
            scenario.link_label(index),
            each.flow / hours,
            None if check.method == "dc" else (each.flow - each.received) / hours,
            _in_percent(each.loading),
        ]
        for index, each in enumerate(check.links)
    ]
    return Table("Real flows", columns, rows, scenario.link_keys)


def peak_loadings(scenario: Scenario, reading: GridReading) -> Table:
    names = [[scenario.link_label(index)] for index in range(len(scenario.links))]
    return with_loadings(Table("Loadings", [Column("Link")], names, scenario.link_keys), scenario, reading)


def outcomes(scenario: Scenario, checks: Mapping[str, PeriodCheck], titles: Mapping[str, str]) -> Table:
    columns = [
        Column("Outcome"),
        Column("Out of band (h)", rounded),
        Column("Over rating (h)", rounded),
        Column("Unsolved (h)", rounded),
        Column(f"Losses ({scenario.units.energy})", rounded),
        Column("Worst moment"),
    ]
    rows: list[list[Cell]] = [
        [
            titles[name],
            each.hours_out_of_band,
            each.hours_overloaded,
            each.hours_unsolved,
            each.losses,
            worst_text(scenario, each.worst) if each.worst else None,
        ]
        for name, each in checks.items()
    ]
    return Table("Grid check", columns, rows)


def added_to(report: Report, reading: GridReading | None, tables: Sequence[Table] = ()) -> Report:
    """The verdict joins the summary, and a section goes before the last, which holds the assumptions."""
    if reading is None:
        return report
    scenario, tables, charts = report.scenario, list(tables), []
    if reading.summed and reading.has_loadings:
        tables.append(peak_loadings(scenario, reading))
    if reading.has_voltages:
        tables.append(voltages(scenario, reading))
        charts.append(voltage_chart(scenario, reading))
    sections = list(report.sections)
    if sections and tables:
        sections.insert(
            -1, Section("Will the grid hold?", [reading.sentence, _method(reading)], tables, charts)
        )
    verdict = Table("Grid verdict", [Column("Verdict")], [[reading.sentence]])
    return report._replace(
        summary=[*report.summary, reading.sentence], sections=sections, data=[*report.data, verdict, *tables]
    )


def _method(reading: GridReading) -> str:
    if not reading.has_voltages:
        return "A DC flow splits the trades between the links by their reactances."
    return (
        "An AC power flow, balanced over the three phases, gives each voltage per unit (p.u.): 1 is nominal. "
        "A loading is the current over the rated one, so a link that the market fills can pass 100 %. "
        "The grid connection covers the losses, and nobody is billed for them."
    )
