"""A derivation as charts and tables."""

from ceap_gui.bidding.result import Derivation
from ceap_gui.model.forecasts import CURVES
from ceap_gui.model.market_inputs import SettledSlot
from ceap_gui.model.numbers import money, rounded
from ceap_gui.model.scenario import Prosumer, Scenario
from ceap_gui.present.bidding.reasons import percent
from ceap_gui.present.chart import Band, Chart, Line, Series
from ceap_gui.present.table import Cell, Column, Table


def fan_chart(scenario: Scenario, derived: Derivation) -> Chart:
    fan = derived.forecast
    hours = [(slot + 0.5) * scenario.slot_hours for slot in range(len(fan.mean))]
    series: list[Series] = [
        Band(hours, fan.low, fan.high, "buys", "95 % of the scenarios"),
        Line(hours, fan.mean, "buys", "Mean"),
    ]
    return Chart(f"Forecast: {fan.method}", "Hours ahead", f"Net demand ({scenario.units.energy})", series)


def curve_chart(scenario: Scenario, derived: Derivation) -> Chart:
    """Comparisons take the place of the straight lines, to keep it legible."""
    units, prices = scenario.units, [point.price for point in derived.points]
    series: list[Series] = []
    for spread in derived.spread[:3:2]:
        pairs = list(zip(spread.median, spread.deviation, strict=True))
        series.append(
            Band(
                prices,
                [m - 2 * d for m, d in pairs],
                [m + 2 * d for m, d in pairs],
                "sells" if series else "idle",
                f"{spread.scenarios} scenarios, ±2σ",
            )
        )
    for (name, quantities), colour in zip(
        derived.comparisons.items(), ("sells", "relays", "full"), strict=False
    ):
        series.append(Line(prices, quantities, colour, name))
    if not series:
        for name, colour in (("benchmark", "relays"), ("linear-fit", "full"), ("deterministic", "sells")):
            series.append(Line(prices, derived.candidates[name].quantities, colour, CURVES[name], "dashed"))
    series.append(Line(prices, [point.quantity for point in derived.points], "buys", "Derived"))

    def readout(price: float, _: float) -> str:
        point = min(derived.points, key=lambda point: abs(point.price - price))
        return (
            f"At {units.of_price(point.price)} it {'sells' if point.quantity < 0 else 'buys'} "
            f"{units.of_energy(abs(point.quantity))}"
        )

    return Chart(
        "What it would trade at each price",
        f"Price ({units.price})",
        f"Buys ({units.energy})",
        series,
        readout=readout,
    )


def time_charts(scenario: Scenario, derived: Derivation) -> list[Chart]:
    """On one scale of amounts. Each time has its own prices."""
    units = scenario.units
    amounts = [0.0, *(point.quantity for points in derived.times.values() for point in points)]
    room = 0.05 * (max(amounts) - min(amounts) or 1.0)
    return [
        Chart(
            f"At {time}",
            f"Price ({units.price})",
            f"Buys ({units.energy})",
            [Line([point.price for point in points], [point.quantity for point in points], "buys")],
            y_range=(min(amounts) - room, max(amounts) + room),
        )
        for time, points in derived.times.items()
    ]


def times_table(scenario: Scenario, derived: Derivation) -> Table:
    units = scenario.units
    columns = [
        Column(title, rounded)
        for time in derived.times
        for title in (f"Price at {time}", f"Buys ({units.energy})")
    ]
    rows: list[list[Cell]] = [
        [figure for point in points for figure in (point.price, point.quantity)]
        for points in zip(*derived.times.values(), strict=True)
    ]
    return Table("Times of day", columns, rows)


def candidates_table(scenario: Scenario, derived: Derivation) -> Table:
    unit = scenario.units.money
    columns = [
        Column("Curve"),
        Column(f"Gains ({unit})", money),
        Column(f"Loses ({unit})", money),
        Column("Risk", percent),
    ]
    rows: list[list[Cell]] = [
        [CURVES[name] + (" (offer)" if name == derived.curve else ""), each.gain, each.loss, each.risk]
        for name, each in derived.candidates.items()
    ]
    return Table("What each curve loses", columns, rows)


def curve_table(scenario: Scenario, derived: Derivation) -> Table:
    units = scenario.units
    columns = [
        Column(f"Price ({units.price})", rounded),
        Column(f"Buys ({units.energy})", rounded),
        Column(f"Expected cost ({units.money})", money),
        Column("Deterministic", rounded),
    ]
    columns += [Column(name, rounded) for name in derived.comparisons] + [
        Column(f"σ of {s.scenarios}", rounded) for s in derived.spread
    ]
    others = [*derived.comparisons.values(), *(spread.deviation for spread in derived.spread)]
    rows: list[list[Cell]] = [
        [point.price, point.quantity, point.cost, certain.quantity, *(values[index] for values in others)]
        for index, (point, certain) in enumerate(zip(derived.points, derived.deterministic, strict=True))
    ]
    return Table("Curve", columns, rows)


def _settled(prosumer: Prosumer) -> tuple[SettledSlot, ...]:
    if prosumer.meter:
        return prosumer.meter.settled
    household = prosumer.household
    return household.forecast.settled if household and household.forecast else ()


def settled_table(scenario: Scenario) -> Table:
    """Latest first."""
    energy = scenario.units.energy
    columns = [
        Column("Slot"),
        Column("Household"),
        *(
            Column(f"{name} ({energy})", rounded)
            for name in ("Metered", "Bought locally", "Battery", "Retailer")
        ),
        Column(f"Cost ({scenario.units.money})", money),
    ]
    entries = sorted(
        ((entry, p) for p in scenario.prosumers for entry in _settled(p)),
        key=lambda pair: pair[0].time,
        reverse=True,
    )
    rows: list[list[Cell]] = [
        [e.time, p.label, e.demand, e.traded, e.battery, e.retailer, e.cost] for e, p in entries
    ]
    return Table("Settled slots", columns, rows, [prosumer.id for _, prosumer in entries])
