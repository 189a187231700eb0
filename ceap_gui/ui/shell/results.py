"""Under the canvas: the headline figures and the current market's tabs."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QStackedWidget, QToolButton, QWidget

from ceap_gui.present import glossary
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.physics.grid_line import GridLine, action_button
from ceap_gui.ui.shell.result_tabs import ResultTabs
from ceap_gui.ui.widgets.banner import Banner
from ceap_gui.ui.widgets.basic import OneLine, column, holding, row, say, tooltip
from ceap_gui.ui.widgets.wrapping import WrappingRow

_MOST_FIGURES = 4
_OFFER = "Check voltages with typical cables"


class Headline(QWidget):
    def __init__(self, whole_remark: bool = False) -> None:
        """With `whole_remark`, a long remark takes a line of its own rather than an ellipsis."""
        super().__init__()
        self._figures = [(OneLine("muted"), OneLine("figure")) for _ in range(_MOST_FIGURES)]
        self.remark = OneLine("muted")
        self._pairs = [holding(row(*pair)) for pair in self._figures]
        if whole_remark:
            line = WrappingRow(*self._pairs, self.remark, spacing=18)
        else:
            line = WrappingRow(*self._pairs, spacing=18, filler=self.remark)
        line.setContentsMargins(12, 6, 6, 2)
        self.setLayout(line)
        self.setMinimumHeight(32)

    def text(self) -> str:
        return ", ".join(f"{name.text()} {figure.text()}" for name, figure in self._figures if name.text())

    def show_figures(self, figures: Sequence[tuple[str, str]], remark: str = "") -> None:
        padded = [*figures, *[("", "")] * _MOST_FIGURES]
        for labels, texts in zip(self._figures, padded, strict=False):
            for label, text in zip(labels, texts, strict=True):
                say(label, text)
                label.setMinimumWidth(0)
                label.setToolTip(tooltip(glossary.explain(texts[0]) or text))
        for rank, pair in enumerate(self._pairs):
            pair.setVisible(rank < len(figures))
        self.remark.setMinimumWidth(0)
        self.remark.setText(remark)
        self.setVisible(bool(figures or remark))

    def show_waiting(self) -> None:
        """Keeps the names in place, so that the line does not jump during a quick solve."""
        for name, figure in self._figures:
            figure.setMinimumWidth(figure.sizeHint().width())
            figure.setText("…" if name.text() else "")
        if self.text() and self.remark.text():
            self.remark.setMinimumWidth(self.remark.width())
        self.remark.setText("")


class ResultsPanel(QWidget):
    height_wanted = Signal(int)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.headline, self.grid_line = Headline(), GridLine(document)
        self.offer = QToolButton()
        self.offer.setText(_OFFER)
        self.offer.setToolTip(_OFFER)
        self._colourings = row(spacing=2)
        self.colourings = holding(self._colourings)
        top = row(self.headline, 1, self.offer, self.colourings, spacing=0)
        top.setStretch(0, 1000)
        top.setContentsMargins(0, 0, 12, 0)
        # A market's notices come and go while people draw; here they do not shift the canvas.
        self.banner = Banner()
        self._markets = QStackedWidget()
        self.setLayout(column(self.banner, top, self.grid_line, self._markets, spacing=0))
        self.offer.hide()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.offer.setText(_OFFER if self.width() > 800 else "Check voltages")

    def add_grid_controls(self, typical_cables: QAction, colourings: Sequence[QAction]) -> None:
        self.offer.clicked.connect(typical_cables.trigger)
        self.grid_line.offer_where_missing(typical_cables)
        for action in colourings:
            self._colourings.addWidget(action_button(action))

    @property
    def tabs(self) -> ResultTabs:
        current = self._markets.currentWidget()
        assert isinstance(current, ResultTabs)
        return current

    def add_market(self, pages: Sequence[tuple[str, QWidget]]) -> QWidget:
        tabs = ResultTabs(pages)
        tabs.page_changed.connect(self._ask_for_room)
        self._markets.addWidget(tabs)
        return tabs

    def _ask_for_room(self) -> None:
        self.height_wanted.emit(getattr(self.tabs.page, "wanted_height", 0) + 60)

    def show_market(self, tabs: QWidget) -> None:
        self._markets.setCurrentWidget(tabs)
        if self.isVisible():
            self._ask_for_room()
