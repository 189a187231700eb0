"""What both pages of the Investments tab are made of."""

import re
from collections.abc import Callable

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QPlainTextEdit, QWidget

from ceap_gui.model.edits import same_market
from ceap_gui.model.numbers import exact, parse_number
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.units import clean
from ceap_gui.present.chart import Chart
from ceap_gui.present.report import Section
from ceap_gui.present.table import Table
from ceap_gui.studies.investments.appraisal import checked_rate
from ceap_gui.ui.document import inputs
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.document.task import Task
from ceap_gui.ui.widgets.basic import WhenVisible, column, decimal_mark, label, named, row, say
from ceap_gui.ui.widgets.chart_pane import ChartPane
from ceap_gui.ui.widgets.field import Field
from ceap_gui.ui.widgets.progress import ProgressLine
from ceap_gui.ui.widgets.result_table import ResultTable

_MAY_BE_LONG = ("Cost", "Fixed cost")


def same_year(first: Scenario, second: Scenario) -> bool:
    return same_market(first, second) or same_market(inputs.of_year(first), inputs.of_year(second))


def parse_percent(text: str) -> float:
    return clean(parse_number(text.strip().removesuffix("%"), decimal_mark()) / 100)


def as_percent(share: float) -> str:
    return exact(clean(share * 100))


def parse_years(text: str) -> float:
    return parse_number(re.sub(r"(?i)y(ears?)?$", "", text.strip()), decimal_mark())


class RateField(Field):
    def __init__(self, document: Document) -> None:
        super().__init__("Discount", self._set, document)
        self._document = document
        self.line.setToolTip("The discount rate, a year. It is saved with the scenario.")
        document.changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        self.show_value(None, as_percent(self._document.file.discount_rate), "%")

    def _set(self, text: str) -> None:
        file = replace(self._document.file, discount_rate=checked_rate(parse_percent(text)))
        self._document.edit_file("Change Discount Rate", file, self._document.variant)
        self._show()


def titled(field: Field) -> QBoxLayout:
    """For a row of fields. One that refuses its text widens to say why."""
    field.line.setFixedWidth(66 if field.title in _MAY_BE_LONG else 46)
    field.unit.setMinimumWidth(0)
    field.complaint.setMinimumWidth(150)
    return row(label(field.title, wrap=False), field, spacing=4)


class SectionView(QWidget):
    """A section's first table beside its chart, over its paragraphs."""

    def __init__(
        self, name: str, document: Document, task: Task, source: Callable[[], Section | str]
    ) -> None:
        """`source` gives the section, or a sentence that says why there is none."""
        super().__init__()
        self._source = source
        self._content: Section | str | None = None
        self.table = ResultTable(name, document, self._table)
        self.chart = ChartPane(self._chart)
        self.notes = named(QPlainTextEdit(readOnly=True, tabChangesFocus=True), f"Notes on {name.lower()}")
        self.notes.setFrameShape(QPlainTextEdit.Shape.NoFrame)
        self.message = label(tone="muted")
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.notes.setFixedHeight(3 * self.fontMetrics().lineSpacing() + 10)
        figures = row(self.table, self.chart, spacing=0)
        figures.setStretch(0, 7)
        figures.setStretch(1, 3)
        layout = column(self.message, row(1, ProgressLine(task), 1), figures, self.notes, spacing=2)
        layout.setStretch(0, 1)
        layout.setStretch(2, 1)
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

    def _table(self) -> Table | str:
        """The chart's title spells the abbreviation out."""
        content = self._current()
        if isinstance(content, str):
            return ""
        table = content.tables[0]
        short = [
            each._replace(title=each.title.replace("Net present value", "NPV")) for each in table.columns
        ]
        return table._replace(columns=short)

    def _chart(self) -> Chart | str:
        content = self._current()
        return "" if isinstance(content, str) or not content.charts else content.charts[0]

    def _show(self) -> None:
        content = self._current()
        say(self.message, content if isinstance(content, str) else "")
        for part in (self.table, self.notes, self.chart):
            part.setVisible(not isinstance(content, str))
        text = "" if isinstance(content, str) else "\n".join(content.paragraphs)
        if text != self.notes.toPlainText():
            self.notes.setPlainText(text)
