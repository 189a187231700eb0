"""While presenting: the selection's chart, story and what-if controls."""

from PySide6.QtWidgets import QWidget

from ceap_gui.model.scenario import LinkKey
from ceap_gui.present.chart import Chart
from ceap_gui.ui.shell import link_form
from ceap_gui.ui.spot.explaining import StoryPanel
from ceap_gui.ui.spot.state import SpotState
from ceap_gui.ui.spot.what_if import Sliders
from ceap_gui.ui.widgets.basic import button, column
from ceap_gui.ui.widgets.chart_pane import ChartPane


class SpotCard(QWidget):
    def __init__(self, state: SpotState, font_size: int) -> None:
        super().__init__()
        self._state, self._document = state, state.document
        self.sliders = Sliders(state.document)
        self.switch = button("", self._toggle_switch)
        self.chart = ChartPane(self._chart, titled=False, font_size=font_size)
        self.chart.setFixedHeight(font_size * 15)
        self.story = StoryPanel(state)
        self.setLayout(column(self.sliders, self.switch, self.chart, self.story, 1, spacing=10))
        state.clearing.changed.connect(self._refresh)
        state.document.selection_changed.connect(self._refresh)
        self._refresh()

    def _is_open(self) -> bool | None:
        scenario, chosen = self._document.scenario, self._document.selection.single
        return scenario.links[scenario.link_index_of[chosen]].open if isinstance(chosen, LinkKey) else None

    def _toggle_switch(self) -> None:
        link_form.set_open(self._document, self._document.selection.links, not self._is_open())

    def _refresh(self) -> None:
        chosen = self._document.selection.single
        self.switch.setVisible(self._is_open() is not None)
        self.switch.setText("Close the switch" if self._is_open() else "Open the switch")
        self.chart.setVisible(
            isinstance(chosen, str) and bool(self._document.scenario.prosumer(chosen).offer)
        )
        self.chart.refresh()

    def _chart(self) -> Chart | str:
        chosen = self._document.selection.single
        return self._state.chart(self._document.scenario.index_of[chosen]) if isinstance(chosen, str) else ""
