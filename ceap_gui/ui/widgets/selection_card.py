"""The selected prosumer's chart and story in the current result."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QWidget

from ceap_gui.model.scenario import Scenario
from ceap_gui.present.chart import Chart
from ceap_gui.ui.document.clearing import Clearing
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.basic import column, label, show_if
from ceap_gui.ui.widgets.chart_pane import ChartPane


class SelectionCard(QWidget):
    def __init__(
        self,
        document: Document,
        clearing: Clearing[Any],
        chart_of: Callable[[Scenario, Any, int], Chart | None],
        story_of: Callable[[Scenario, Any, int], str],
        font_size: int,
    ) -> None:
        super().__init__()
        self._document, self._clearing, self._chart_of, self._story_of = (
            document,
            clearing,
            chart_of,
            story_of,
        )
        self.chart = ChartPane(self._chart, titled=False, font_size=font_size)
        self.chart.setFixedHeight(font_size * 17)
        self.story = label()
        self.story.setObjectName("story")
        self.setLayout(column(self.chart, self.story, 1))
        clearing.changed.connect(self._refresh)
        document.selection_changed.connect(self._refresh)
        self._refresh()

    def _index(self) -> int | None:
        chosen = self._document.selection.single
        return self._document.scenario.index_of.get(chosen) if isinstance(chosen, str) else None

    def _refresh(self) -> None:
        index, result = self._index(), self._clearing.result
        show_if(self, index is not None and (result is not None or self._clearing.running))
        if index is not None:
            self.story.setText(
                self._story_of(self._document.scenario, result, index) if result else "Solving…"
            )
            if result:
                self.chart.setVisible(self._chart_of(self._document.scenario, result, index) is not None)
        self.chart.refresh()

    def _chart(self) -> Chart | str:
        index, result = self._index(), self._clearing.result
        return (result and index is not None and self._chart_of(self._document.scenario, result, index)) or ""
