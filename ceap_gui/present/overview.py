"""What a market's first tab says, and the chart that ranks its prosumers."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ceap_gui.model.scenario import Units
from ceap_gui.present.chart import Bars, Chart
from ceap_gui.present.money import axis, said

MOST_BARS = 8


class Answer(NamedTuple):
    sentence: str
    charts: Sequence[Chart | str]


class Bar(NamedTuple):
    name: str
    amount: float
    colour: str
    missing: float = 0.0
    """Drawn on from the amount, in a colour of its own."""
    missing_colour: str = "short"


def ranked_chart(title: str, unit: str, bars: Sequence[Bar], write: Callable[[Bar], str]) -> Chart | str:
    """Lying bars, which leave room for names. Of many, those that miss most, and then the largest."""
    if not bars:
        return ""
    shown = sorted(bars, key=lambda bar: (bar.missing, abs(bar.amount)))[-MOST_BARS:]
    if len(shown) < len(bars):
        title += f" (top {len(shown)} of {len(bars):,})"
    series = [
        Bars([bar.amount + bar.missing], [place], bar.missing_colour, width=0.7, lying=True)
        for place, bar in enumerate(shown)
        if bar.missing
    ]
    series += [Bars([bar.amount], [y], bar.colour, width=0.7, lying=True) for y, bar in enumerate(shown)]
    ends = [bar.amount + bar.missing for bar in shown]
    return Chart(
        title,
        unit,
        "",
        series,
        x_range=(min(0, *ends), max(0, *ends) if any(ends) else 1),
        y_range=(-0.6, len(shown) - 0.4),
        y_ticks=[(place, bar.name) for place, bar in enumerate(shown)],
        point_readout=lambda _, y: write(shown[min(max(round(y), 0), len(shown) - 1)]),
    )


def money_chart(
    title: str, units: Units, sums: Sequence[tuple[str, float]], verbs: tuple[str, str]
) -> Chart | str:
    """`verbs` are for a positive sum and for a negative one."""
    unit, size = axis(units, (amount for _, amount in sums))
    bars = [Bar(name, amount / size, "buys" if amount > 0 else "sells") for name, amount in sums]

    def write(bar: Bar) -> str:
        return f"{bar.name} {verbs[bar.amount < 0]} {said(units, abs(bar.amount) * size)}"

    return ranked_chart(title, unit, bars, write)
