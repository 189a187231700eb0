"""A household's demand, which can be redrawn with the mouse."""

import math
from collections.abc import Callable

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
        self._demand: list[float] = []
        self._slot_hours = 1.0
        self._stroke: tuple[object, int, float] | None = None
        self.viewport().setCursor(Qt.CursorShape.CrossCursor)

    def show_demand(self, scenario: Scenario, demand: tuple[float, ...]) -> None:
        self._demand, self._slot_hours = list(demand), scenario.slot_hours
        reach = max(map(abs, demand)) or 1.0
        # An unseen line leaves room to draw above and below.
        room = Line(
            [0, 0],
            [min(min(demand) * 1.2, -reach / 2), max(max(demand) * 1.2, reach / 2)],
            "canvas",
            style="faint",
        )
        self.show_chart(
            day_chart(
                scenario,
                "Demand",
                f"Net demand ({scenario.units.energy})",
                [("Demand", demand)],
                ["buys"],
                [room],
            )
        )

    def _at(self, event: QMouseEvent) -> tuple[int, float]:
        point = self.to_data(event.position())
        return min(max(int(point.x() / self._slot_hours), 0), len(self._demand) - 1), point.y()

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
            self._demand[slot] = round(start + (end - start) * share, digits) + 0.0
        self._stroke = token, last, end
        self._redraw(tuple(self._demand), token)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._stroke, self.hold_range = None, False
        self.show_chart(self.chart)
