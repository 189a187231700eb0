"""Asks where and when the street is, and gives everyone a year in the background."""

from collections.abc import Callable
from datetime import date

from PySide6.QtCore import Qt, QTimeZone
from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from ceap_gui.jobs import year_data
from ceap_gui.jobs.process import Job
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import exact
from ceap_gui.samples import places, whole_year
from ceap_gui.ui.dialogs.form_dialog import number_in, whole_number_in
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.document.task import Task
from ceap_gui.ui.widgets.basic import button, column, label, row, say
from ceap_gui.ui.widgets.field import form
from ceap_gui.ui.widgets.progress import ProgressLine

_EXPLANATION = (
    "Readings are kept. Everyone else gets a standard profile, and roofs get made-up weather. "
    "Then set each member's consumption and roof on the Year page of its household."
)


def _own_zone() -> str:
    name = bytes(QTimeZone.systemTimeZoneId().data()).decode()
    return name if "/" in name and not name.startswith("Etc/") else ""


class YearDialog(QDialog):
    def __init__(self, window: QWidget, document: Document, tell: Callable[[list[str]], None]) -> None:
        super().__init__(window)
        self._document, self._tell, file = document, tell, document.file
        self.setWindowTitle("Give Everyone a Year")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        is_fixed = whole_year.has_dated(file)
        self.zone = QLineEdit(file.time_zone if file.start else file.time_zone or _own_zone())
        self.zone.setPlaceholderText("none" if is_fixed else "such as Europe/Madrid")
        self.year = QLineEdit(file.start[:4] or str(date.today().year - 1))
        self.latitude = QLineEdit()
        for line in (self.zone, self.year):
            line.setEnabled(not is_fixed)
        self.task, self.complaint = Task(self), label(tone="error")
        self.ok = button("Give Everyone a Year", self._start)
        self.ok.setDefault(True)
        fields = form(
            ("Time zone", self.zone), ("Latitude (south is negative)", self.latitude), ("Year", self.year)
        )
        buttons = row(ProgressLine(self.task), 1, self.ok, button("Cancel", self.reject))
        self.setLayout(
            column(fields, label(_EXPLANATION, "muted"), self.complaint, 1, buttons, margin=12, spacing=10)
        )
        self.complaint.hide()
        self.setMinimumWidth(460)
        self._suggest_latitude()
        self.zone.textChanged.connect(self._suggest_latitude)
        self.task.changed.connect(self._follow)
        self.finished.connect(self.task.close)
        document.changed.connect(self.task.reset)

    def _suggest_latitude(self) -> None:
        if not self.latitude.isModified():
            self.latitude.setText(exact(places.latitude_of(self._document.file, self.zone.text().strip())))

    def _start(self) -> None:
        try:
            latitude = number_in(self.latitude) if self.latitude.isModified() else None
            answers = latitude, whole_number_in(self.year), self.zone.text().strip()
        except ScenarioError as error:
            say(self.complaint, str(error))
        else:
            self.task.start(Job(year_data.fill, (self._document.file, *answers)), "Making a year")

    def _follow(self) -> None:
        self.ok.setEnabled(self.task.state != "running")
        say(self.complaint, str(self.task.error or ""))
        if self.task.state == "done":
            file, notes = self.task.answer
            self.accept()
            self._document.edit_file("Give Everyone a Year", file, self._document.variant)
            self._tell(notes)
