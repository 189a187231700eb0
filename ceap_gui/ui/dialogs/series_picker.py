"""Reads a meter or price file in the background, and asks for whatever the file does not tell."""

from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from ceap_gui.files.series import conversion
from ceap_gui.files.series.conversion import Pick
from ceap_gui.files.series.reader import Series, SeriesFile
from ceap_gui.files.series.units import METER_UNITS, PRICE_UNITS
from ceap_gui.jobs import importing
from ceap_gui.jobs.process import Job
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.scenario import Units
from ceap_gui.ui.dialogs import questions
from ceap_gui.ui.dialogs.form_dialog import DECIMAL_MARKS, choice, number_in
from ceap_gui.ui.document.task import Task
from ceap_gui.ui.widgets.basic import OneLine, button, holding, label, named, row
from ceap_gui.ui.widgets.field import form

SERIES_FILES = "Meter and price files (*.csv *.tsv *.txt *.xlsx)"
_ORDERS = {"": "Dates: detect", "dmy": "Day first", "mdy": "Month first"}


class SeriesPicker(QWidget):
    changed = Signal()

    def __init__(self, is_price: bool) -> None:
        super().__init__()
        self.is_price = is_price
        self.path: Path | None = None
        self.task = Task(self)
        self._name = OneLine("muted")
        self.column, self.minus, self.unit = QComboBox(), named(QComboBox(), "Less"), QComboBox()
        for box in (self.column, self.minus, self.unit):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setMinimumContentsLength(8)
        self.factor = named(QLineEdit("1"), "Factor")
        self.factor.setMaximumWidth(46)
        self.order, self.decimal = (
            named(choice(_ORDERS), "Order of day and month"),
            named(choice(DECIMAL_MARKS), "Decimal mark"),
        )
        less = row(self.minus, label("×", wrap=False), self.factor)
        less.setStretch(0, 1)
        self._less, self._reading = (
            holding(less),
            holding(row(self.order, self.decimal)),
        )
        chooser = holding(row(button("Choose…", self._choose), self._name, 1))
        self._form = form(
            ("File", chooser),
            ("Read", self._reading),
            ("Column", self.column),
            ("Less solar", self._less),
            ("Unit", self.unit),
        )
        self.setLayout(self._form)
        for box in (self.order, self.decimal):
            box.currentIndexChanged.connect(self._read)
        self.column.currentIndexChanged.connect(self.list_units)
        for signal in (
            self.minus.currentIndexChanged,
            self.unit.currentIndexChanged,
            self.factor.editingFinished,
        ):
            signal.connect(self.changed)
        self.task.changed.connect(self._list_columns)
        self._list_columns()

    @property
    def file(self) -> SeriesFile | None:
        return self.task.answer  # type: ignore[no-any-return]

    def open(self, path: Path) -> None:
        self.path = path
        self._name.setText(path.name)
        self._read()

    def series(self, units: Units) -> tuple[Series, float]:
        """In the scenario's units, with the file's hours per slot. ScenarioError says what is missing."""
        if self.task.error or not self.file:
            raise ScenarioError(str(self.task.error or ("Reading…" if self.path else "Choose a file.")))
        if not self.unit.currentData():
            raise ScenarioError(
                f"The file does not say what unit {self.column.currentText()} is in. Choose one."
            )
        minus = None if self.is_price else self.minus.currentData()
        pick = Pick(self.column.currentText(), minus, self.unit.currentData(), number_in(self.factor))
        return conversion.picked(self.file, pick, units, self.is_price), self.file.slot_hours

    def description(self) -> str:
        less = f" − {self.factor.text()} × {self.minus.currentText()}" if self.minus.currentData() else ""
        return f"{self.path.name if self.path else ''}, {self.column.currentText()}{less}"

    def _choose(self) -> None:
        for path in questions.choose_sources(self, "Read Series", SERIES_FILES):
            self.open(path)

    def _read(self) -> None:
        if self.path:
            self.task.start(
                Job(
                    importing.read_series,
                    (self.path, self.order.currentData() or None, self.decimal.currentData() or None),
                ),
                "Reading",
            )

    def _list_columns(self) -> None:
        names = [series.name for series in self.file.series] if self.file else []
        with QSignalBlocker(self.column), QSignalBlocker(self.minus):
            self.column.clear()
            self.column.addItems(names)
            self.minus.clear()
            for name in (None, *names):
                self.minus.addItem(name or "nothing", name)
        self.list_units()

    def list_units(self) -> None:
        stated = self.file.series[self.column.currentIndex()].unit if self.file else None
        known = PRICE_UNITS if self.is_price else {unit: unit for unit in METER_UNITS}
        first = {stated: stated} if stated and ("/" in stated) == self.is_price else {"": "choose…"}
        with QSignalBlocker(self.unit):
            self.unit.clear()
            for unit, title in (first | known).items():
                self.unit.addItem(title, unit)
        asks = self.task.error is not None or self.order.currentIndex() > 0 or self.decimal.currentIndex() > 0
        self._form.setRowVisible(self._reading, asks)
        for widget in (self.column, self.unit):
            self._form.setRowVisible(widget, self.file is not None)
        self._form.setRowVisible(self._less, not self.is_price and self.column.count() > 1)
        self.changed.emit()
