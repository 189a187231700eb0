"""Shows how files will be read, and lets the guesses be corrected, before anything is changed."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QPlainTextEdit,
    QSpinBox,
    QTableWidget,
    QTableWidgetItem,
    QTabWidget,
    QWidget,
)

from ceap_gui.files.grids.power_grid import PowerGrid
from ceap_gui.files.imported import Imported
from ceap_gui.files.importing import Choices, Sources
from ceap_gui.files.tables.columns import FIELDS, ColumnPlan
from ceap_gui.files.tables.reading import Sheet, column_letter, text_of
from ceap_gui.jobs import importing
from ceap_gui.jobs.process import Job
from ceap_gui.model.numbers import exact, parse_number
from ceap_gui.model.scenario import Scenario
from ceap_gui.ui.dialogs.form_dialog import DECIMAL_MARKS, choice
from ceap_gui.ui.document.task import Task
from ceap_gui.ui.widgets.basic import (
    button,
    column,
    decimal_mark,
    holding,
    label,
    menu_text,
    named,
    row,
    say,
)
from ceap_gui.ui.widgets.field import Field, form
from ceap_gui.ui.widgets.progress import ProgressLine

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 60, 60
_PRICE_TITLES = {
    "load": "Loads pay at most",
    "generator": "Generators ask",
    "supply": "The grid supplies at",
    "feed_in": "The grid takes feed-in at",
}


class SheetPreview(QWidget):
    def __init__(self, sheet: Sheet, plan: ColumnPlan, changed: Callable[[], None]) -> None:
        super().__init__()
        self._sheet = sheet
        rows, width = sheet.rows[:_PREVIEW_ROWS], min(len(plan.fields), _PREVIEW_COLUMNS)
        self._unseen = plan.fields[width:]
        table = named(QTableWidget(len(rows) + 1, width), f"Preview of {sheet.name}")
        table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        table.setHorizontalHeaderLabels([column_letter(index) for index in range(width)])
        table.setVerticalHeaderLabels(["Read as", *map(str, sheet.numbers[: len(rows)])])
        table.horizontalHeader().setDefaultSectionSize(132)
        self.boxes: list[QComboBox] = []
        for index, field in enumerate(plan.fields[:width]):
            box = named(
                choice({"": "(ignore)"} | {name: name for name in FIELDS}, field),
                f"Column {column_letter(index)}",
            )
            box.currentIndexChanged.connect(lambda _: changed())
            table.setCellWidget(0, index, box)
            self.boxes.append(box)
            for number, cells in enumerate(rows, 1):
                table.setItem(number, index, QTableWidgetItem(text_of(cells[index])[:80]))
        self.header = named(
            QSpinBox(minimum=sheet.numbers[0], maximum=sheet.numbers[len(rows) - 1]), "Header row"
        )
        self.header.setValue(sheet.numbers[plan.header])
        self.header.valueChanged.connect(lambda _: changed())
        self.setLayout(
            column(row(label("The headers are in row", wrap=False), self.header, 1), table, margin=6)
        )

    def plan(self) -> ColumnPlan:
        header = sum(number <= self.header.value() for number in self._sheet.numbers[:_PREVIEW_ROWS]) - 1
        return ColumnPlan(header, (*(box.currentData() for box in self.boxes), *self._unseen))


def _price_titles(grid: PowerGrid) -> dict[str, str]:
    """Where all devices are in households, only the grid's two prices count, as their tariff."""
    if grid.period and all(device.role == "external" or device.fixed for device in grid.devices):
        return {"supply": "Households buy at", "feed_in": "Households sell at"}
    return _PRICE_TITLES


class ImportDialog(QDialog):
    def __init__(
        self, window: QWidget, paths: list[Path], current: Scenario, take: Callable[[Imported, bool], None]
    ) -> None:
        """`take` is told whether the import adds to the current scenario."""
        super().__init__(window)
        self._current, self._take = current, take
        self._sources, self._choices = Sources(None, []), Choices()
        self.previews: list[SheetPreview] = []
        self.fields: dict[str, Field] = {}
        self.setWindowTitle(f"Import {', '.join(path.name for path in paths)}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.task = Task(self)
        self.pages = named(QTabWidget(), "Sources")
        self.summary = named(QPlainTextEdit(readOnly=True), "Summary")
        self.complaint = label(tone="error")
        self.adding = QCheckBox("Add to the open scenario")
        self.decimal = named(choice(DECIMAL_MARKS), "Decimal mark")
        self.ok = button("Import", self._accept)
        self.ok.setDefault(True)
        bottom = row(
            self.adding, self.decimal, 1, ProgressLine(self.task), self.ok, button("Cancel", self.reject)
        )
        layout = column(self.pages, self.summary, self.complaint, bottom, margin=10)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        for widget in (self.adding, self.decimal, self.pages):
            widget.hide()
        self.resize(860, 600)
        self.adding.toggled.connect(self._rebuild)
        self.decimal.currentIndexChanged.connect(self._rebuild)
        self.task.changed.connect(self._follow)
        self.finished.connect(self.task.close)
        self.task.start(Job(importing.read, (paths,)), "Reading")

    def _follow(self) -> None:
        answer = self.task.answer
        self.ok.setEnabled(isinstance(answer, Imported))
        say(self.complaint, str(self.task.error or ""))
        self.summary.setPlainText("\n".join(answer.summary()) if isinstance(answer, Imported) else "")
        if answer and not isinstance(answer, Imported):
            self._sources, self._choices = answer
            self._add_pages()
            self._rebuild()

    def _add_pages(self) -> None:
        grid, sheets = self._sources
        if isinstance(grid, PowerGrid) and (prices := self._choices.prices):
            for name, title in _price_titles(grid).items():
                self.fields[name] = Field(title, partial(self._set_number, name))
                self.fields[name].show_value(name, exact(getattr(prices, name)), f"{grid.currency[0]}/MWh")
            self.fields["slot"] = Field("Time slot", partial(self._set_number, "slot"))
            self.fields["slot"].show_value("slot", exact(grid.own_slot_hours), "hours")
            note = label("These prices apply wherever the file has no cost.", "muted")
            self.pages.addTab(
                holding(column(note, row(form(*self.fields.values()), 1), 1, margin=10)), "Prices"
            )
        for sheet, plan in zip(sheets, self._choices.plans, strict=True):
            self.previews.append(SheetPreview(sheet, plan, self._rebuild))
            self.pages.addTab(self.previews[-1], menu_text(sheet.name))
        self.pages.setVisible(self.pages.count() > 0)
        self.pages.setMinimumHeight(360 if sheets else 0)
        self.decimal.setVisible(bool(sheets))
        self.adding.setVisible(grid is None and bool(self._current.prosumers))

    def _set_number(self, name: str, text: str) -> None:
        number, choices = parse_number(text, decimal_mark()), self._choices
        assert choices.prices
        self._choices = (
            choices._replace(slot_hours=number)
            if name == "slot"
            else choices._replace(prices=choices.prices._replace(**{name: number}))
        )
        self._rebuild()

    def _rebuild(self) -> None:
        sources = self._sources._replace(grid=self._current) if self.adding.isChecked() else self._sources
        choices = self._choices._replace(
            plans=[each.plan() for each in self.previews], decimal=self.decimal.currentData() or None
        )
        self.task.start(Job(importing.build_and_lay_out, (sources, choices)), "Building")

    def _accept(self) -> None:
        if not any(field.commit_typing() for field in self.fields.values()) and isinstance(
            imported := self.task.answer, Imported
        ):
            adding = self.adding.isChecked()
            self.accept()
            self._take(imported, adding)
