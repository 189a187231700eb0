"""The fields for a date and for a time. Text that they cannot take stays as typed, with the reason."""

from collections.abc import Callable
from datetime import date, datetime, time

from PySide6.QtCore import QDate, Signal
from PySide6.QtWidgets import QCalendarWidget, QLineEdit, QMenu, QWidgetAction

from ceap_gui.model.base import ScenarioError
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.appearance import icon
from ceap_gui.ui.widgets.field import Field
from ceap_gui.ui.widgets.typed_dates import read_moment

Moment = datetime | date | time


class TimeField(Field):
    def __init__(
        self, title: str, commit: Callable[[Moment | None], None], document: Document | None = None
    ) -> None:
        """`commit` gets a date, a time or both, or None for an empty field, and may raise ScenarioError."""
        super().__init__(title, lambda text: commit(read_moment(text) if text.strip() else None), document)


class DateField(Field):
    """One day of a period. Before acting on `day`, see that `commit_typing` has no objection."""

    changed = Signal()

    def __init__(self, title: str = "Day") -> None:
        super().__init__(title, self._type)
        self.day = date.today()
        self._span: tuple[date, date] | None = None
        pick = self.line.addAction(icon("calendar-outline"), QLineEdit.ActionPosition.TrailingPosition)
        pick.setToolTip("Choose from a calendar")
        pick.triggered.connect(self.show_calendar)

    def offer(self, first: date, last: date, suggested: date) -> None:
        if (first, last) != self._span:
            self._span, self.day = (first, last), suggested
            self.show_value(self._span, str(suggested))
            self.setToolTip(f"A day from {first} to {last}.")

    def show_calendar(self) -> None:
        menu, calendar = QMenu(self), QCalendarWidget()
        if self._span:
            calendar.setDateRange(*(QDate(day.year, day.month, day.day) for day in self._span))
        calendar.setSelectedDate(QDate(self.day.year, self.day.month, self.day.day))
        for signal in (calendar.clicked, calendar.activated):
            signal.connect(self._pick)
            signal.connect(menu.close)
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(calendar)
        menu.addAction(holder)
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(self.line.mapToGlobal(self.line.rect().bottomLeft()))
        calendar.setFocus()

    def _pick(self, day: QDate) -> None:
        self.line.setModified(False)
        self._take(date(day.year(), day.month(), day.day()))

    def _type(self, text: str) -> None:
        moment = read_moment(text)
        if isinstance(moment, time):
            raise ScenarioError("Type a date, like 2026-06-01.")
        day = moment.date() if isinstance(moment, datetime) else moment
        if self._span and not self._span[0] <= day <= self._span[1]:
            raise ScenarioError(f"{day} is outside the period, {self._span[0]} to {self._span[1]}.")
        self._take(day)

    def _take(self, day: date) -> None:
        self.day = day
        self.show_value(self._span, str(day))
        self.changed.emit()
