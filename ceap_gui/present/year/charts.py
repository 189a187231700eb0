"""A year's result as charts, and on the canvas."""

from collections.abc import Callable, Sequence

from ceap_gui.model.scenario import Prosumer
from ceap_gui.model.selection import Selection
from ceap_gui.present.chart import Bars, Chart, HeatMap, Line, Points, Series
from ceap_gui.present.money import grouped
from ceap_gui.present.overlay import LegendEntry, LinkMark, NodeMark, Overlay
from ceap_gui.present.year.reading import OUTCOMES, UNDER, Reading
from ceap_gui.studies.year.result import MemberYear

_COLOURS = {"alone": "idle", "shared": "accent", "auction": "relays"}
_MOST_DAY_TICKS = 75


def _figure(reading: Reading, year: MemberYear) -> float:
    """Alone there is no saving, so the bill stands in its place."""
    return year.bills["alone"] if reading.outcome == "alone" else year.savings[reading.outcome]


def _figure_text(reading: Reading, year: MemberYear) -> str:
    amount = _figure(reading, year)
    above, below = ("pays", "earns") if reading.outcome == "alone" else ("saves", "loses")
    return f"{above if amount >= 0 else below} {reading.money(abs(amount))}"


def _figure_name(reading: Reading) -> str:
    return "Bills alone" if reading.outcome == "alone" else f"Savings {UNDER[reading.outcome]}"


def _ranked(reading: Reading) -> list[tuple[Prosumer, MemberYear]]:
    return sorted(reading.members, key=lambda member: _figure(reading, member[1]))


def _nearest(place: float, count: int) -> int:
    return min(max(round(place), 0), count - 1)


def member_at(reading: Reading, y: float) -> str:
    """The id of the member whose bar is there."""
    return _ranked(reading)[_nearest(y, len(reading.members))][0].id


def savings_chart(reading: Reading) -> Chart:
    members = _ranked(reading)
    amounts = [reading.money.whole(_figure(reading, year)) for _, year in members]

    def readout(_: float, y: float) -> str:
        prosumer, year = members[_nearest(y, len(members))]
        return f"{prosumer.label} {_figure_text(reading, year)}"

    return Chart(
        reading.titled(_figure_name(reading)),
        f"{reading.money.unit} in {reading.span}",
        "",
        [Bars(amounts, range(len(members)), _COLOURS[reading.outcome], width=0.7, lying=True)],
        x_range=(min(0, *amounts), max(0, *amounts) or 1),
        y_range=(-0.6, len(members) - 0.4),
        y_ticks=[(place, prosumer.label) for place, (prosumer, _) in enumerate(members)],
        point_readout=readout,
    )


def _by_month(
    reading: Reading, title: str, unit: str, series: Sequence[Series], text: Callable[[int], str]
) -> Chart:
    names = reading.month_names()
    letters = None if not reading.result.first_day else 3 if len(names) <= 12 else 8

    def tick(name: str) -> str:
        month, _, days = name.partition(", ")
        return f"{month[:letters]} ({days})" if days and len(names) <= 4 else month[:letters]

    def readout(x: float, _: float) -> str:
        month = _nearest(x, len(names))
        return f"{names[month]}: {text(month)}"

    return Chart(
        reading.titled(title),
        "",
        unit,
        series,
        x_range=(-0.4, len(names) - 0.6),
        x_ticks=[(place, tick(name)) for place, name in enumerate(names)],
        readout=readout,
    )


def energy_chart(reading: Reading) -> Chart:
    months = reading.result.months
    places = range(len(months))
    demand, generation = [month.demand for month in months], [month.generation for month in months]
    covered = [m.demand * (m.outcomes[reading.outcome].self_sufficiency or 0) for m in months]
    series: list[Series] = [
        Bars(places, demand, "buys", "Bought in"),
        Bars(places, covered, "relays", "Own energy"),
        Line(places, generation, "sells"),
        Points(places, generation, "sells", "Generated"),
    ]
    return _by_month(
        reading,
        f"Energy used {UNDER[reading.outcome]}",
        reading.scenario.units.energy,
        series,
        lambda month: f"{grouped(covered[month])} of {reading.energy(demand[month])} own",
    )


def member_chart(reading: Reading, year: MemberYear) -> Chart:
    bills, money = year.monthly_bills, reading.money
    series = [
        Bars(
            [month + 0.27 * (rank - 1) for month in range(len(bills[name]))],
            [money.whole(bill) for bill in bills[name]],
            _COLOURS[name],
            title,
            0.27,
        )
        for rank, (name, title) in enumerate(OUTCOMES.items())
    ]
    return _by_month(
        reading,
        "Bills by month",
        money.unit,
        series,
        lambda month: " / ".join(money(bills[name][month]) for name in OUTCOMES),
    )


def cell_at(reading: Reading, x: float, y: float) -> tuple[int, int] | None:
    """The heat map's day and hour, if that day is done."""
    return (int(x), int(y)) if 0 <= x < reading.result.days and 0 <= y < 24 else None


def slot_of(reading: Reading, day: int, hour: int) -> int:
    clock, dated = reading.scenario.clock, reading.date_of(day)
    if dated is None:
        return min(int((24 * day + hour) / clock.slot_hours + 1e-6), clock.slots - 1)
    slots = clock.day(dated)
    return next((slot for slot in slots if clock.hour_of(slot) + clock.slot_hours > hour + 1e-6), slots[-1])


def _day_ticks(reading: Reading) -> list[tuple[float, str]]:
    count, ticks = reading.result.days_in_all, []
    for day in range(count):
        dated = reading.date_of(day)
        if dated is None:
            ticks.append((day + 0.5, f"Day {day + 1}"))
        elif count <= _MOST_DAY_TICKS:
            ticks.append((day + 0.5, f"{dated.day} {dated:%b}"))
        elif dated.day == 15:
            ticks.append((day + 0.5, f"{dated:%b}" if count <= 366 else f"{dated:%b %Y}"))
    return ticks


def heat_map(reading: Reading, hint: str = "") -> Chart:
    """All outcomes share one scale, so that they can be compared."""
    draws = reading.result.hourly_draw
    days = [day for outcome in draws.values() for day in outcome]
    lowest, highest = min(0.0, *map(min, days)), max(0.0, *map(max, days))

    def readout(x: float, y: float) -> str:
        if not (cell := cell_at(reading, x, y)):
            return ""
        amount = draws[reading.outcome][cell[0]][cell[1]]
        verb = "draws" if amount >= 0 else "feeds in"
        return f"{reading.day_name(cell[0])}, {cell[1]:02}:00: {verb} {reading.energy(abs(amount))}"

    power = reading.scenario.units.power
    return Chart(
        reading.titled(f"Every hour {UNDER[reading.outcome]}"),
        hint,
        "",
        [
            HeatMap(draws[reading.outcome], "buys", "sells", lowest, highest),
            Bars([], [], "buys", f"Draws (to {grouped(highest)} {power})"),
            Bars([], [], "sells", f"Feeds in (to {grouped(0 - lowest)})"),
        ],
        x_range=(0, reading.result.days_in_all),
        y_range=(0, 24),
        x_ticks=_day_ticks(reading),
        y_ticks=[(hour, f"{hour:02}:00") for hour in (0, 6, 12, 18)],
        point_readout=readout,
        from_zero=False,
    )


def overlay(reading: Reading) -> Overlay:
    outcome = reading.outcome
    figures = [_figure(reading, year) for _, year in reading.members]
    low, high = min(figures), max(figures)
    nodes = {
        prosumer.id: NodeMark("idle", reading.money(figure), (figure - low) / (high - low or 1))
        for (prosumer, _), figure in zip(reading.members, figures, strict=True)
    }
    years = dict(zip(reading.scenario.link_keys, reading.result.links, strict=True))
    longest = max((year.full_hours[outcome] for year in years.values()), default=0)
    links = {
        key: LinkMark(hours / longest, f"full {grouped(hours)} h", full=True)
        for key, year in years.items()
        if (hours := year.full_hours[outcome])
    }
    overloaded = frozenset(key for key, year in years.items() if year.overloaded_hours[outcome])
    legend = [
        LegendEntry("scale", f"{reading.money(low)} to {reading.money(high)}"),
        LegendEntry("text", f"{reading.titled(_figure_name(reading))} in {reading.span}"),
    ]
    if not links:
        legend.append(LegendEntry("text", "No link is full"))
    if overloaded:
        legend.append(LegendEntry("error", "overloaded at times"))
    return Overlay(nodes, links, legend, Selection(links=overloaded), "error", summed=True)
