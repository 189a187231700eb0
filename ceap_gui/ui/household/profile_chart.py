"""A household's demand and generation, which can be redrawn with the mouse."""

import math
from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent

from ceap_gui.drawing.charts.view import ChartView
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.auction.views import day_chart
from ceap_gui.present.chart import Line


class ProfileChart(ChartView):
    def __init__(self, redraw: Callable[[tuple[float, ...], object], None]) -> None:
        """`redraw` gets the new profile, and a token that stays the same for one stroke."""
        super().__init__(titled=False)
        self._redraw = redraw
        self._values: list[float] = []
        self._slot_hours, self._least = 1.0, 0.0
        self._stroke: tuple[object, int, float] | None = None
        self.viewport().setCursor(Qt.CursorShape.CrossCursor)

    def show_day(
        self,
        scenario: Scenario,
        demand: Sequence[float],
        generation: Sequence[float],
        draws_generation: bool,
        is_net: bool,
    ) -> None:
        self._values, self._slot_hours = list(generation if draws_generation else demand), scenario.slot_hours
        self._least = -math.inf if is_net and not draws_generation else 0.0
        known = [value for value in (0.0, *demand, *generation) if not math.isnan(value)]
        reach = max(map(abs, known)) or 1.0
        # An unseen line leaves room to draw above and below.
        bottom = min(min(known) * 1.2, -reach / 2) if is_net else 0.0
        room = Line([0, 0], [bottom, max(max(known) * 1.2, reach / 2)], "canvas", style="faint")
        named = [("Demand", demand)]
        if draws_generation or any(generation):
            named.append(("Generation", generation))
        self.show_chart(day_chart(scenario, "Day", scenario.units.energy, named, ["buys", "sells"], [room]))

    def _at(self, event: QMouseEvent) -> tuple[int, float]:
        point = self.to_data(event.position())
        return min(max(int(point.x() / self._slot_hours), 0), len(self._values) - 1), point.y()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self.getPlotItem().vb.sceneBoundingRect().contains(
            event.position()
        ):
            self._stroke, self.hold_range = (object(), *self._at(event)), True

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not self._stroke:
            super().mouseMoveEvent(event)
            return
        (token, first, start), (last, end) = self._stroke, self._at(event)
        low, high = self.getPlotItem().vb.viewRange()[1]
        digits = 2 - math.floor(math.log10(high - low))
        for slot in range(min(first, last), max(first, last) + 1):
            share = (slot - first) / (last - first) if last != first else 1.0
            self._values[slot] = max(round(start + (end - start) * share, digits), self._least) + 0.0
        self._stroke = token, last, end
        self._redraw(tuple(self._values), token)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._stroke, self.hold_range = None, False
        self.show_chart(self.chart)
