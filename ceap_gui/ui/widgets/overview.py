"""A market's first tab: a few sentences above two charts, or else why there is no result."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget

from ceap_gui.present import glossary
from ceap_gui.present.chart import Chart
from ceap_gui.present.overview import Answer
from ceap_gui.ui.widgets.basic import WhenVisible, column, holding, label, row, tooltip
from ceap_gui.ui.widgets.chart_pane import ChartPane


class OverviewPage(QStackedWidget):
    wanted_height = 240

    def __init__(self, source: Callable[[], Answer | str]) -> None:
        super().__init__()
        self._source = source
        self._answer: Answer | str = ""
        self.sentence, self.advice = label(), label(tone="muted")
        self.sentence.setContentsMargins(12, 4, 12, 2)
        self.advice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.charts = [ChartPane(partial(self._chart, index)) for index in range(2)]
        panes = row(*self.charts, spacing=0)
        for index in range(2):
            panes.setStretch(index, 1)
        filled = column(self.sentence, panes, spacing=0)
        filled.setStretch(1, 1)
        self._filled = holding(filled)
        self.addWidget(self.advice)
        self.addWidget(self._filled)
        self._updates = WhenVisible(self, self._rebuild)

    def refresh(self) -> None:
        self._updates.request()

    def _rebuild(self) -> None:
        self._answer = answer = self._source()
        if isinstance(answer, str):
            self.advice.setText(answer)
            self.setCurrentWidget(self.advice)
        else:
            self.sentence.setText(answer.sentence)
            titles = [chart.title for chart in answer.charts if isinstance(chart, Chart)]
            self.setToolTip(tooltip(glossary.explain(" ".join([answer.sentence, *titles]))))
            self.setCurrentWidget(self._filled)
        for pane in self.charts:
            pane.refresh()

    def _chart(self, index: int) -> Chart | str:
        return "" if isinstance(self._answer, str) else self._answer.charts[index]
