"""A chart as data. Colours are names that the theme resolves."""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

Values = Sequence[float]


class Line(NamedTuple):
    """A NaN breaks the line."""

    xs: Values
    ys: Values
    colour: str
    name: str = ""
    style: Literal["solid", "dashed", "faint"] = "solid"


class Points(NamedTuple):
    xs: Values
    ys: Values
    colour: str
    name: str = ""
    style: Literal["dot", "hollow", "mark"] = "dot"


class Bars(NamedTuple):
    xs: Values
    ys: Values
    colour: str
    name: str = ""
    width: float = 0.8
    lying: bool = False
    """Each then reaches from 0 to its x, at the height of its y."""


class HeatMap(NamedTuple):
    """A heat map: values[x][y] colours the unit square there, fully at `lowest` and at `highest`."""

    values: Sequence[Values]
    colour: str
    negative_colour: str
    lowest: float
    highest: float
    name: str = ""


class Band(NamedTuple):
    xs: Values
    lows: Values
    highs: Values
    colour: str
    name: str = ""


class Upright(NamedTuple):
    """A vertical line."""

    x: float
    colour: str
    name: str = ""


Series = Line | Points | Bars | Band | Upright | HeatMap


class Chart(NamedTuple):
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    categories: Sequence[str] = ()
    """Names for x = 0, 1, 2…, in place of numbers."""
    x_range: tuple[float, float] | None = None
    readout: Callable[[float, float], str] | None = None
    """Says what the chart shows at an x, given how far from it the pointer may be."""
    from_zero: bool = True
    y_range: tuple[float, float] | None = None
    x_ticks: Sequence[tuple[float, str]] = ()
    """Names in place of numbers. Where they would touch, only some are shown."""
    y_ticks: Sequence[tuple[float, str]] = ()
    point_readout: Callable[[float, float], str] | None = None
    """Says what the chart shows at an x and a y."""


def staircase(values: Values, start: float = 0.0, step: float = 1.0) -> tuple[list[float], list[float]]:
    """The corners of a line that holds each value for one step."""
    xs = [start + step * (index + side) for index in range(len(values)) for side in (0, 1)]
    return xs, [value for value in values for _ in (0, 1)]


def bar_chart(
    title: str,
    unit: str,
    names: Sequence[str],
    values: Values,
    colours: Sequence[str],
    write: Callable[[float], str],
) -> Chart:
    """One bar for each name. `write` words a value for the read-out."""
    bars = [
        Bars([x], [value], colour, width=0.6)
        for x, (value, colour) in enumerate(zip(values, colours, strict=True))
    ]
    return Chart(
        title,
        "",
        unit,
        bars,
        names,
        readout=lambda x, _: write(values[min(max(round(x), 0), len(values) - 1)]),
    )
