"""What both pages of the Investments tab are made of."""

import re
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QPlainTextEdit, QWidget

from ceap_gui.model.edits import same_market
from ceap_gui.model.numbers import exact, parse_number
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.units import clean
from ceap_gui.present.report import Section
from ceap_gui.ui.document import inputs
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.basic import WhenVisible, column, decimal_mark, label, named, row, say
from ceap_gui.ui.widgets.chart_pane import ChartPane
from ceap_gui.ui.widgets.field import Field
from ceap_gui.ui.widgets.result_table import ResultTable


def same_year(first: Scenario, second: Scenario) -> bool:
    return same_market(first, second) or same_market(inputs.of_year(first), inputs.of_year(second))


def parse_percent(text: str) -> float:
    return clean(parse_number(text.strip().removesuffix("%"), decimal_mark()) / 100)


def as_percent(share: float) -> str:
    return exact(clean(share * 100))


def parse_years(text: str) -> float:
    return parse_number(re.sub(r"(?i)y(ears?)?$", "", text.strip()), decimal_mark())


def titled(field: Field, unit: str = "", width: int = 70) -> QBoxLayout:
    """For a row of fields. One that refuses its text widens to say why."""
    field.line.setFixedWidth(width)
    field.unit.setMinimumWidth(0)
    field.complaint.setMinimumWidth(190)
    parts: list[QWidget] = [label(field.title, wrap=False), field]
    if unit:
        parts.append(label(unit, "muted", wrap=False))
    return row(*parts, spacing=4)


class SectionView(QWidget):
    """A section's first table over its paragraphs, beside its chart."""

    def __init__(self, name: str, document: Document, source: Callable[[], Section | str]) -> None:
        """`source` gives the section, or a sentence that says why there is none."""
        super().__init__()
        self._source = source
        self._content: Section | str | None = None
        self.table = ResultTable(name, document, lambda: self._part("tables"))
        self.chart = ChartPane(lambda: self._part("charts"))
        self.notes = named(QPlainTextEdit(readOnly=True, tabChangesFocus=True), f"Notes on {name.lower()}")
        self.notes.setFrameShape(QPlainTextEdit.Shape.NoFrame)
        self.message = label(tone="muted")
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.left = column(self.table, self.notes, spacing=2)
        layout = row(self.message, self.left, self.chart)
        for index, stretch in enumerate((1, 2, 1)):
            layout.setStretch(index, stretch)
        self.setLayout(layout)
        self._updates = WhenVisible(self, self._show)

    def refresh(self) -> None:
        self._content = None
        for part in (self.table, self.chart):
            part.refresh()
        self._updates.request()

    def _current(self) -> Section | str:
        if self._content is None:
            self._content = self._source()
        return self._content

    def _part(self, name: str) -> Any:
        content = self._current()
        return "" if isinstance(content, str) else next(iter(getattr(content, name)), "")

    def _show(self) -> None:
        content = self._current()
        say(self.message, content if isinstance(content, str) else "")
        for part in (self.table, self.notes, self.chart):
            part.setVisible(not isinstance(content, str))
        text = "" if isinstance(content, str) else "\n".join(content.paragraphs)
        if text != self.notes.toPlainText():
            self.notes.setPlainText(text)
        if not isinstance(content, str):  # a short table leaves its room to the notes
            rows = len(content.tables[0].rows) + 2
            self.table.setMaximumHeight(rows * self.table.verticalHeader().defaultSectionSize())
