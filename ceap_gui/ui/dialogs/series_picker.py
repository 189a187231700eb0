"""Reads a meter or price file in the background, and lets the user correct each of the reader's guesses."""

import re
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from ceap_gui.files.series.conversion import Pick
from ceap_gui.files.series.series_file import ReadingOptions, SeriesFile
from ceap_gui.files.series.units import METER_UNITS, PRICE_UNITS
from ceap_gui.jobs import importing
from ceap_gui.jobs.process import Job
from ceap_gui.model.base import ScenarioError
from ceap_gui.ui.dialogs import questions
from ceap_gui.ui.dialogs.form_dialog import DECIMAL_MARKS, choice, number_in
from ceap_gui.ui.document.task import Task
from ceap_gui.ui.widgets.basic import OneLine, button, holding, label, named, row
from ceap_gui.ui.widgets.field import form

SERIES_FILES = "Meter and price files (*.csv *.tsv *.txt *.xlsx)"
_ORDERS = {"": "Order: detect", "dmy": "Day first", "mdy": "Month first"}
_KINDS = {"": "Kind: detect", "no": "Per slot", "yes": "Running total"}
_STAMPS = {"": "Start or end: detect", "start": "Start of the slot", "end": "End of the slot"}
_FIELDS_OF_FLAGS = {
    "date-order": "Dates",
    "decimal": "Values",
    "running-total": "Values",
    "stamps": "Dates",
    "time-zone": "Time zone",
    "unit": "Unit",
    "day": "Day",
}


def with_field_names(text: str) -> str:
    """The reader's messages name the command's flags."""

    def field(found: re.Match[str]) -> str:
        return f" (see {_FIELDS_OF_FLAGS[found[1]]}{found[2] or ''})"

    return re.sub(rf" \(--({'|'.join(_FIELDS_OF_FLAGS)})(?:( Etc/[^)]*)|[^)]*)\)", field, text)


class SeriesPicker(QWidget):
    changed = Signal()

    def __init__(self, is_price: bool) -> None:
        super().__init__()
        self.is_price = is_price
        self.path: Path | None = None
        self.task = Task(self)
        self._name = OneLine("muted")
        self._told_unit: str | None = None
        self._asked: ReadingOptions | None = None
        self.column, self.minus, self.unit = QComboBox(), named(QComboBox(), "Less"), QComboBox()
        self.factor = named(QLineEdit("1"), "Factor")
        self.factor.setMaximumWidth(46)
        self.order = named(choice(_ORDERS), "Order of day and month")
        self.stamps = named(choice(_STAMPS), "What a time marks")
        self.decimal = named(choice(DECIMAL_MARKS), "Decimal mark")
        self.kind = named(choice(_KINDS), "Running total or not")
        self.zone = QLineEdit()
        self.zone.setPlaceholderText("Detect, or one like Europe/Madrid")
        for box in (self.column, self.minus, self.unit):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setMinimumContentsLength(8)
        less = row(self.minus, label("×", wrap=False), self.factor)
        less.setStretch(0, 1)
        self._less = holding(less)
        self._form = form(
            ("File", holding(row(button("Choose…", self._choose), self._name, 1))),
            ("Column", self.column),
            ("Less solar", self._less),
            ("Unit", self.unit),
            ("Values", holding(row(self.kind, self.decimal))),
            ("Dates", holding(row(self.order, self.stamps))),
            ("Time zone", self.zone),
        )
        self.setLayout(self._form)
        for box in (self.order, self.stamps, self.decimal, self.kind):
            box.currentIndexChanged.connect(self._read)
        self.zone.editingFinished.connect(self._read)
        self.column.currentIndexChanged.connect(self._change_column)
        self.unit.currentIndexChanged.connect(self._change_unit)
        self.minus.currentIndexChanged.connect(self.changed)
        self.factor.editingFinished.connect(self.changed)
        self.task.changed.connect(self._list_columns)
        self._list_columns()

    @property
    def file(self) -> SeriesFile | None:
        return self.task.answer  # type: ignore[no-any-return]

    def open(self, path: Path) -> None:
        self.path, self._told_unit, self._asked = path, None, None
        self._name.setText(path.name)
        self._read()

    def picked(self) -> tuple[SeriesFile, Pick]:
        """The file with only the picked series. ScenarioError says what is missing."""
        if self.task.error or not self.file:
            raise ScenarioError(str(self.task.error or ("Reading…" if self.path else "Choose a file.")))
        minus = None if self.is_price else self.minus.currentData()
        pick = Pick(self.column.currentText(), minus, self._told_unit, number_in(self.factor))
        return self.file._replace(series=[s for s in self.file.series if s.name in pick[:2]]), pick

    def description(self) -> str:
        less = f" − {self.factor.text()} × {self.minus.currentText()}" if self.minus.currentData() else ""
        return f"{self.path.name if self.path else ''}, {self.column.currentText()}{less}"

    def _choose(self) -> None:
        for path in questions.choose_sources(self, "Read Series", SERIES_FILES):
            self.open(path)

    def _read(self) -> None:
        options = ReadingOptions(
            self.order.currentData() or None,
            self.decimal.currentData() or None,
            self._told_unit,
            {"yes": True, "no": False}.get(self.kind.currentData()),
            self.stamps.currentData() or None,
            self.zone.text().strip() or None,
        )
        if self.path and options != self._asked:
            self._asked = options
            self.task.start(Job(importing.read_series, (self.path, options)), "Reading")

    def _change_unit(self) -> None:
        """The unit decides what can be a running total, and how a shorter step is joined."""
        self._told_unit = self.unit.currentData() or None
        self._read()

    def _change_column(self) -> None:
        self._told_unit = None
        self._read()
        self.list_units()

    def _list_columns(self) -> None:
        if self.file:
            names = [series.name for series in self.file.series]
            usual = next((series.name for series in self.file.series if series.parts), names[0])
            column, minus = self.column.currentText(), self.minus.currentData()
            with QSignalBlocker(self.column), QSignalBlocker(self.minus):
                self.column.clear()
                self.column.addItems(names)
                self.column.setCurrentIndex(names.index(column if column in names else usual))
                self.minus.clear()
                for name in (None, *names):
                    self.minus.addItem(name or "nothing", name)
                self.minus.setCurrentIndex(max(self.minus.findData(minus), 0))
        self.list_units()

    def list_units(self) -> None:
        stated = self.file.series[self.column.currentIndex()].unit if self.file else None
        known = PRICE_UNITS if self.is_price else {unit: unit for unit in METER_UNITS}
        if self._told_unit and self._told_unit not in known:
            self._change_column()
            return
        first = "As in the file"
        if self.file and not self._told_unit:
            first = f"{stated}, as in the file" if stated else "choose…"
        with QSignalBlocker(self.unit):
            self.unit.clear()
            for unit, title in ({"": first} | known).items():
                self.unit.addItem(title, unit)
            self.unit.setCurrentIndex(self.unit.findData(self._told_unit or ""))
        for widget in (self.column, self._less):
            widget.setEnabled(self.file is not None)
        self._form.setRowVisible(self._less, not self.is_price and self.column.count() > 1)
        self.changed.emit()
