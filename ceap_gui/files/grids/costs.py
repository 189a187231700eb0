"""Cost curves, as files give them and as straight pieces."""

from itertools import pairwise
from typing import NamedTuple

Cost = tuple[tuple[float, float], ...]
"""Points of output and total cost, in order of output."""

COST_PIECES = 4


class Polynomial(NamedTuple):
    coefficients: tuple[float, ...]
    """From the highest power down."""

    @property
    def curved(self) -> bool:
        return any(self.coefficients[:-2])

    def at(self, output: float) -> float:
        total = 0.0
        for coefficient in self.coefficients:
            total = total * output + coefficient
        return total

    def over(self, least: float, most: float) -> Cost:
        """As equal pieces between the limits."""
        pieces = COST_PIECES if self.curved else 1
        outputs = {least + (most - least) * step / pieces for step in range(pieces)} | {most}
        return tuple((output, self.at(output)) for output in sorted(outputs))


class Piecewise(NamedTuple):
    points: Cost

    @property
    def curved(self) -> bool:
        return False

    def over(self, least: float, most: float) -> Cost:
        return between(self.points, least, most)


Curve = Polynomial | Piecewise


def slopes(cost: Cost) -> list[float]:
    return [(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(cost)]


def interpolated(points: Cost, output: float) -> float:
    """Beyond the ends, the outer pieces go on."""
    if len(points) == 1:
        return points[0][1]
    index = next((i for i in range(1, len(points)) if output <= points[i][0]), len(points) - 1)
    (x0, y0), (x1, y1) = points[index - 1], points[index]
    return y0 + (y1 - y0) * (output - x0) / (x1 - x0)


def between(points: Cost, least: float, most: float) -> Cost:
    outputs = {least, most, *(x for x, _ in points if least < x < most)}
    return tuple((output, interpolated(points, output)) for output in sorted(outputs))
