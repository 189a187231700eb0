"""A sweep as a table and as charts."""

import math

import msgspec

from ceap_gui.model.numbers import money, rounded
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.chart import Chart, Line, Points, Series, Upright
from ceap_gui.present.table import Cell, Column, Table
from ceap_gui.studies.what_if import Sweep


def sweep_table(scenario: Scenario, swept: Sweep) -> Table:
    units = scenario.units
    columns = [
        Column(f"{swept.parameter} ({swept.unit})", rounded),
        Column("Status"),
        Column(f"Welfare ({units.money})", money),
        Column(f"Traded ({units.energy})", rounded),
        Column(f"Lowest price ({units.price})", rounded),
        Column(f"Highest price ({units.price})", rounded),
    ]
    rows: list[tuple[Cell, ...]] = [msgspec.structs.astuple(point) for point in swept.points]
    return Table("Sweep", columns, rows)


def sweep_charts(scenario: Scenario, swept: Sweep, now: float) -> list[Chart]:
    """A break in a line is a value at which no allocation was found."""
    units, xs = scenario.units, [point.value for point in swept.points]

    def chart(title: str, unit: str, *lines: tuple[str, str, str]) -> Chart:
        series: list[Series] = [Upright(now, "muted")] if min(xs) <= now <= max(xs) else []
        for field, colour, name in lines:
            ys = [math.nan if (y := getattr(point, field)) is None else y for point in swept.points]
            unproved = [
                (x, y) for x, y, point in zip(xs, ys, swept.points, strict=True) if point.status == "feasible"
            ]
            series.append(Line(xs, ys, colour, name))
            if unproved:
                series.append(
                    Points([x for x, _ in unproved], [y for _, y in unproved], colour, "not proved", "hollow")
                )

        def readout(x: float, _: float) -> str:
            point = min(swept.points, key=lambda point: abs(point.value - x))
            figures = [rounded(y) for field, _, _ in lines if (y := getattr(point, field)) is not None]
            return f"At {rounded(point.value)}: " + (
                f"{' to '.join(figures)} {unit}" if figures else point.status
            )

        return Chart(
            title,
            f"{swept.parameter.split()[0]} ({swept.unit})",
            unit,
            series,
            x_range=(min(xs), max(xs)) if min(xs) < max(xs) else None,
            readout=readout,
        )

    return [
        chart("Welfare", units.money, ("welfare", "relays", "")),
        chart("Traded", units.energy, ("traded", "flow", "")),
        chart(
            "Nodal prices",
            units.price,
            ("lowest_price", "buys", "lowest"),
            ("highest_price", "sells", "highest"),
        ),
    ]
