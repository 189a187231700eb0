"""A sweep as a table and as charts."""

import math

from msgspec.structs import astuple, replace

from ceap_gui.model.numbers import counted, money, rounded
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.chart import Chart, Line, Points, Series, Upright
from ceap_gui.present.money import axis
from ceap_gui.present.outcome_terms import TERMS
from ceap_gui.present.report import Section
from ceap_gui.present.table import Cell, Column, Table
from ceap_gui.studies.what_if import Sweep


def sweep_section(scenario: Scenario, swept: Sweep, now: float, market: str) -> Section:
    present = "unlimited" if math.isinf(now) else f"{rounded(now)} {swept.unit}"
    return Section(
        f"What if: {swept.parameter}",
        [
            f"The market is solved at each of {len(swept.points)} values. The present one is {present}.",
            *caveats(swept),
        ],
        [sweep_table(scenario, swept, market)],
        sweep_charts(scenario, swept, now, market),
        small_charts=True,
    )


def caveats(swept: Sweep) -> list[str]:
    statuses = [point.status for point in swept.points]
    said = []
    if unproved := statuses.count("feasible"):
        said.append(f"At {counted(unproved, 'value')} the result is not proved optimal, and may be too poor.")
    if missing := statuses.count("unknown"):
        said.append(f"At {counted(missing, 'value')} the search ended before it found any result.")
    return said


def _as_shown(swept: Sweep, market: str) -> Sweep:
    """With a bill or a cost in place of the welfare, where the market speaks of those."""
    sign = TERMS[market].sign
    points = [replace(point, welfare=point.welfare and sign * point.welfare) for point in swept.points]
    return replace(swept, points=points)


def sweep_table(scenario: Scenario, swept: Sweep, market: str = "spot") -> Table:
    units, terms, swept = scenario.units, TERMS[market], _as_shown(swept, market)
    columns = [
        Column(f"{swept.parameter} ({swept.unit})", rounded),
        Column("Status"),
        Column(f"{terms.total} ({units.money})", money),
        Column(f"{terms.energy} ({units.energy})", rounded),
        Column(f"Lowest price ({units.price})", rounded),
        Column(f"Highest price ({units.price})", rounded),
    ]
    if market != "spot":
        del columns[-2:]
    rows: list[tuple[Cell, ...]] = [astuple(point)[: len(columns)] for point in swept.points]
    return Table("Sweep", columns, rows)


def sweep_charts(scenario: Scenario, swept: Sweep, now: float, market: str = "spot") -> list[Chart]:
    """A break in a line is a value at which no allocation was found."""
    terms, swept = TERMS[market], _as_shown(swept, market)
    units, xs = scenario.units, [point.value for point in swept.points]

    def chart(title: str, unit: str, *lines: tuple[str, str, str], per_unit: float = 1) -> Chart:
        series: list[Series] = [Upright(now, "muted")] if min(xs) <= now <= max(xs) else []
        for field, colour, name in lines:
            ys = [
                math.nan if (y := getattr(point, field)) is None else y / per_unit for point in swept.points
            ]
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
            figures = [
                rounded(y / per_unit) for field, _, _ in lines if (y := getattr(point, field)) is not None
            ]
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

    currency, per_whole = axis(units, (point.welfare or 0 for point in swept.points))
    charts = [
        chart(terms.total, currency, ("welfare", "relays", ""), per_unit=per_whole),
        chart(terms.energy, units.energy, ("traded", "flow", "")),
        chart(
            "Nodal prices",
            units.price,
            ("lowest_price", "buys", "lowest"),
            ("highest_price", "sells", "highest"),
        ),
    ]
    return charts if market == "spot" else charts[:2]
