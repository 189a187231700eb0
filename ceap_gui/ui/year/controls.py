"""The Year view's chooser and card. The window and a presentation each have their own."""

from functools import partial

from PySide6.QtWidgets import QRadioButton, QWidget

from ceap_gui.model.scenario import LinkKey
from ceap_gui.present.chart import Chart
from ceap_gui.present.year import charts, words
from ceap_gui.present.year.reading import MEANINGS, OUTCOMES
from ceap_gui.ui.widgets.basic import OneLine, column, label, row, show_if
from ceap_gui.ui.widgets.chart_pane import ChartPane
from ceap_gui.ui.year.state import YearState


class OutcomeChooser(QWidget):
    def __init__(self, state: YearState) -> None:
        super().__init__()
        self._state = state
        self._buttons = {name: QRadioButton(title) for name, title in OUTCOMES.items()}
        self._meaning = OneLine("muted")
        line = row(label("Show", wrap=False), *self._buttons.values(), self._meaning, 1, spacing=12)
        line.setContentsMargins(12, 4, 12, 4)
        self.setLayout(line)
        for name, button in self._buttons.items():
            button.setToolTip(MEANINGS[name])
            button.clicked.connect(partial(self._choose, name))
        state.changed.connect(self._refresh)
        self._refresh()

    def _choose(self, name: str, _checked: bool = True) -> None:
        self._state.choose(name)

    def _refresh(self) -> None:
        self._buttons[self._state.outcome].setChecked(True)
        self._meaning.setText(MEANINGS[self._state.outcome])


class YearCard(QWidget):
    """The selected member's months, or the selected link's hours."""

    def __init__(self, state: YearState, font_size: int) -> None:
        super().__init__()
        self._state, self._document = state, state.document
        self.chart = ChartPane(self._chart, font_size=font_size)
        self.chart.setFixedHeight(font_size * 17)
        self.story = label()
        self.story.setObjectName("story")
        self.setLayout(column(self.story, self.chart, 1))
        state.changed.connect(self._refresh)
        self._document.selection_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        reading, chosen, text = self._state.reading(), self._document.selection.single, ""
        if reading and isinstance(chosen, str):
            text = words.story(reading, reading.scenario.index_of[chosen])
        elif reading and isinstance(chosen, LinkKey):
            text = words.link_story(reading, reading.scenario.link_index_of[chosen])
        self.story.setText(text)
        show_if(self, bool(text))
        self.chart.setVisible(bool(self._chart()))
        self.chart.refresh()

    def _chart(self) -> Chart | str:
        reading, chosen = self._state.reading(), self._document.selection.single
        if not reading or not isinstance(chosen, str) or not reading.scenario.prosumer(chosen).household:
            return ""
        return charts.member_chart(reading, reading.result.prosumers[reading.scenario.index_of[chosen]])
