"""Shows whose readings each column holds, and lets that be corrected, before anything is changed."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QHeaderView,
    QPlainTextEdit,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from ceap_gui.files import member_tables
from ceap_gui.files.member_names import ROLES
from ceap_gui.files.member_tables import ColumnMatch, Tables
from ceap_gui.files.series.units import METER_UNITS
from ceap_gui.jobs import year_data
from ceap_gui.jobs.process import Job
from ceap_gui.ui.dialogs.form_dialog import DECIMAL_MARKS, choice
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.document.task import Task
from ceap_gui.ui.widgets.basic import button, column, label, named, row, say
from ceap_gui.ui.widgets.progress import ProgressLine

_NOBODY, _NEW, _FIRST_PROSUMER = 0, 1, 2
_TOTALS = {"": "Running totals: detect", "yes": "Running totals", "no": "Amounts per slot"}
_DATE_ORDERS = {"": "Dates: detect", "dmy": "Day first", "mdy": "Month first"}


class ReadingsDialog(QDialog):
    def __init__(
        self,
        window: QWidget,
        document: Document,
        paths: list[Path],
        tell: Callable[[list[str]], None],
        one_by_one: Callable[[], None],
    ) -> None:
        """`one_by_one` takes the files as single series, such as prices."""
        super().__init__(window)
        self._document, self._paths, self._tell, self._one_by_one = document, paths, tell, one_by_one
        self._tables: Tables = []
        self._matches: list[ColumnMatch] = []
        self.members: list[QComboBox] = []
        self.roles: list[QComboBox] = []
        self.setWindowTitle("Members' Readings")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.reading, self.task = Task(self), Task(self)
        self.table = named(QTableWidget(0, 3), "Matches")
        self.table.setHorizontalHeaderLabels(["Column", "Belongs to", "Holds"])
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.verticalHeader().hide()
        self.summary = named(QPlainTextEdit(readOnly=True), "Summary")
        self.summary.setFixedHeight(150)
        self.complaint = label(tone="error")
        self.unit = named(
            choice({"": "Unit: as stated"} | {unit: f"Unstated: {unit}" for unit in METER_UNITS}), "Unit"
        )
        self.dates = named(choice(_DATE_ORDERS), "Order of dates")
        self.decimal = named(choice(DECIMAL_MARKS), "Decimal mark")
        self.totals = named(choice(_TOTALS), "Running totals")
        self.add = button("Add Unmatched as Prosumers", self._add_unmatched)
        self.ok = button("Use Readings", self._accept)
        self.ok.setDefault(True)
        options = row(self.add, 1, self.unit, self.totals, self.dates, self.decimal)
        single = button("Read as One Series…", self._read_singly)
        buttons = row(
            single, 1, ProgressLine(self.reading, self.task), self.ok, button("Cancel", self.reject)
        )
        self.setLayout(column(self.table, options, self.summary, self.complaint, buttons, margin=10))
        self.resize(820, 580)
        self.reading.changed.connect(self._list_columns)
        self.task.changed.connect(self._follow)
        self.unit.activated.connect(self._rebuild)
        for box in (self.totals, self.dates, self.decimal):
            box.activated.connect(self._read)
        for task in (self.reading, self.task):
            self.finished.connect(task.close)
        document.changed.connect(self.reject)
        self._read()

    def _read(self) -> None:
        options = {
            "date_order": self.dates.currentData() or None,
            "decimal": self.decimal.currentData() or None,
            "running_total": {"yes": True, "no": False}.get(self.totals.currentData()),
        }
        self.task.reset()
        self.reading.start(Job(year_data.read, (self._paths, options)), "Reading")

    def _list_columns(self) -> None:
        scenario = self._document.scenario
        self._tables = self.reading.answer or []
        self._matches = member_tables.matches_of(scenario, self._tables)
        names = QStandardItemModel(self)
        for text in (
            "Nobody",
            "A new prosumer",
            *(f"{p.name} ({p.id})" if p.name else p.id for p in scenario.prosumers),
        ):
            names.appendRow(QStandardItem(text))
        self.table.setRowCount(len(self._matches))
        self.members, self.roles = [], []
        for number, match in enumerate(self._matches):
            member, role = (
                named(QComboBox(), f"Owner of {match.title}"),
                named(choice(ROLES, match.role), "Holds"),
            )
            member.setModel(names)
            if match.prosumer:
                member.setCurrentIndex(_FIRST_PROSUMER + scenario.index_of[match.prosumer])
            elif not scenario.prosumers and not match.is_total:
                member.setCurrentIndex(_NEW)
            self.table.setItem(number, 0, QTableWidgetItem(match.title))
            for place, box in enumerate((member, role), 1):
                self.table.setCellWidget(number, place, box)
                box.activated.connect(self._rebuild)
            self.members.append(member)
            self.roles.append(role)
        self._rebuild()

    def _unmatched(self) -> list[QComboBox]:
        pairs = zip(self._matches, self.members, strict=True)
        return [box for match, box in pairs if box.currentIndex() == _NOBODY and not match.is_total]

    def _add_unmatched(self) -> None:
        for box in self._unmatched():
            box.setCurrentIndex(_NEW)
        self._rebuild()

    def _rebuild(self) -> None:
        document, matches = self._document, []
        for match, member, role in zip(self._matches, self.members, self.roles, strict=True):
            index = member.currentIndex()
            id = document.scenario.prosumers[index - _FIRST_PROSUMER].id if index >= _FIRST_PROSUMER else None
            matches.append(match._replace(prosumer=id, role=role.currentData(), is_new=index == _NEW))
        self.add.setEnabled(bool(self._unmatched()))
        if self._tables:
            unit = self.unit.currentData() or None
            self.task.start(
                Job(year_data.give, (document.file, document.variant, self._tables, matches, unit)), "Filling"
            )
        self._follow()

    def _follow(self) -> None:
        self.ok.setEnabled(self.task.state == "done")
        say(self.complaint, str(self.reading.error or self.task.error or ""))
        self.summary.setPlainText("\n".join(self.task.answer.notes) if self.task.answer else "")

    def _read_singly(self) -> None:
        self.reject()
        self._one_by_one()

    def _accept(self) -> None:
        done, document = self.task.answer, self._document
        document.changed.disconnect(self.reject)
        self.accept()
        document.edit_file("Read Members' Readings", done.scenario, document.variant)
        count = len({each.prosumer for each in done.matches if each.prosumer})
        self._tell(
            [f"Households with new readings: {count}.", f"The period is {document.scenario.clock.period}."]
        )
