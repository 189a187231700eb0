"""When the scenario's first slot is, and in which time zone."""

from datetime import datetime, time

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from ceap_gui.model.base import ScenarioError
from ceap_gui.model.clock import parse_zone, time_text
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.date_fields import Moment, TimeField
from ceap_gui.ui.widgets.field import Field, form


class ClockForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.start = TimeField("Start", self._set_start, document)
        self.zone = Field("Time zone", self._set_zone, document)
        self.start.setToolTip("When the first slot begins. All readings move with it.")
        self.zone.setToolTip("Such as Europe/Madrid. Days then follow its summer time.")
        self.setLayout(form(self.start, self.zone))
        document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        file = self._document.file
        self.start.show_value(None, file.start, placeholder="no dates")
        self.zone.show_value(None, file.time_zone, placeholder="none: no summer time")

    def _set_start(self, moment: Moment | None) -> None:
        document = self._document
        clock = document.scenario.clock
        if moment is None and len(clock.today) < clock.slots:
            raise ScenarioError("The readings cover more than a day, so they need a start.")
        if isinstance(moment, time):
            raise ScenarioError("Type the date too, like 2026-06-01 00:00.")
        start = ""
        if isinstance(moment, datetime):
            start = time_text(moment)
        elif moment:
            start = time_text(datetime.combine(moment, time()))
        zone = document.file.time_zone if start else ""
        document.edit_file(
            "Change Start", replace(document.file, start=start, time_zone=zone), document.variant
        )
        self._refresh()

    def _set_zone(self, text: str) -> None:
        document = self._document
        if text.strip() and not document.file.start:
            raise ScenarioError("Give the scenario a start first.")
        try:
            zone = parse_zone(text.strip()).key if text.strip() else ""
        except ScenarioError as error:
            raise ScenarioError(f"T{str(error)[1:]}") from None
        document.edit_file("Change Time Zone", replace(document.file, time_zone=zone), document.variant)
