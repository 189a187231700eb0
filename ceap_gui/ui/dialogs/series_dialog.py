"""Gives the selected households one day from a meter or price file."""

import math
from datetime import date, timedelta
from pathlib import Path

from PySide6.QtCore import QDate, QSignalBlocker, Qt
from PySide6.QtWidgets import QDateEdit, QDialog, QWidget

from ceap_gui.drawing.charts.view import ChartView
from ceap_gui.files.series import conversion
from ceap_gui.files.series.reader import Series
from ceap_gui.model.base import ScenarioError
from ceap_gui.present.auction.views import day_chart
from ceap_gui.present.chart import Band, Chart, Line, Upright
from ceap_gui.samples import typical
from ceap_gui.samples.typical import PROFILE_FIELDS
from ceap_gui.ui.dialogs import questions
from ceap_gui.ui.dialogs.form_dialog import choice
from ceap_gui.ui.dialogs.series_picker import SERIES_FILES, SeriesPicker
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.basic import button, column, holding, label, row, say
from ceap_gui.ui.widgets.field import form

_MOST_POINTS = 700


def choose_day(window: QWidget, document: Document) -> None:
    for path in questions.choose_sources(window, "Read Series", SERIES_FILES):
        SeriesDialog(window, document, path).open()


class DayEdit(QDateEdit):
    def __init__(self) -> None:
        super().__init__()
        self.setCalendarPopup(True)
        self.setDisplayFormat("yyyy-MM-dd")
        self._span: tuple[date, date] | None = None

    @property
    def day(self) -> date:
        return date(self.date().year(), self.date().month(), self.date().day())

    def offer(self, first: date, last: date, suggested: date) -> None:
        if (first, last) != self._span:
            self._span = first, last
            with QSignalBlocker(self):
                self.setDateRange(*(QDate(day.year, day.month, day.day) for day in (first, last)))
                self.setDate(QDate(suggested.year, suggested.month, suggested.day))


def first_whole_day(series: Series) -> date:
    start = series.times[0]
    return min(start.date() + timedelta(days=bool(start.hour or start.minute)), series.times[-1].date())


def overview_chart(series: Series, slot_hours: float, day: date) -> Chart:
    """The whole file; a long one as the range within each stretch of it."""
    size = math.ceil(len(series.values) / _MOST_POINTS)
    chunks = [
        [v for v in series.values[i : i + size] if v is not None] or [math.nan]
        for i in range(0, len(series.values), size)
    ]
    xs = [index * size * slot_hours / 24 for index in range(len(chunks))]
    spans = [
        (x, min(chunk), max(chunk)) for x, chunk in zip(xs, chunks, strict=True) if not math.isnan(chunk[0])
    ]
    start = series.times[0].date()
    band = Band(
        [x for x, _, _ in spans], [low for _, low, _ in spans], [high for _, _, high in spans], "buys"
    )
    mean = Line(xs, [sum(chunk) / len(chunk) for chunk in chunks], "buys")
    return Chart(
        "The whole file",
        f"Days from {start}",
        series.unit or "",
        [band, mean, Upright((day - start).days + 0.5, "full")],
    )


class SeriesDialog(QDialog):
    def __init__(self, window: QWidget, document: Document, path: Path) -> None:
        super().__init__(window)
        self._document, self._ids = document, document.selection.prosumers
        self._values: list[float] | None = None
        self.setWindowTitle("A Day from a File")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.field, self.day, self.picker = choice(PROFILE_FIELDS), DayEdit(), SeriesPicker(is_price=False)
        self.whole, self.one_day = ChartView(), ChartView()
        self.complaint, self.notes = label(tone="warning"), label(tone="muted")
        self.ok = button("Use This Day", self._accept)
        controls = holding(
            column(
                form(("Use as", self.field)),
                self.picker,
                form(("Day", self.day)),
                self.complaint,
                self.notes,
                1,
            )
        )
        controls.setFixedWidth(330)
        self.setLayout(
            column(
                row(controls, column(self.whole, self.one_day), spacing=12),
                row(1, self.ok, button("Cancel", self.reject)),
                margin=10,
            )
        )
        self.resize(880, 500)
        self.field.currentIndexChanged.connect(self._change_field)
        self.picker.changed.connect(self._preview)
        self.day.dateChanged.connect(self._preview)
        self.finished.connect(self.picker.task.close)
        self.picker.open(path)

    def _change_field(self) -> None:
        self.picker.is_price = self.field.currentData() != "net_demand"
        self.picker.list_units()

    def _preview(self) -> None:
        scenario, file, self._values = self._document.scenario, self.picker.file, None
        shown = file.series[self.picker.column.currentIndex()] if file else None
        if shown:
            self.day.offer(shown.times[0].date(), shown.times[-1].date(), first_whole_day(shown))
        try:
            shown, hours = self.picker.series(scenario.units)
            self._values = conversion.one_day(
                shown,
                hours,
                self.day.day,
                len(scenario.clock.today),
                scenario.slot_hours,
                self.picker.is_price,
            )
            say(self.complaint, "")
        except ScenarioError as error:
            say(self.complaint, str(error))
        self.notes.setText(" ".join(file.notes) if file else "")
        self.whole.show_chart(
            overview_chart(shown, file.slot_hours, self.day.day) if shown and file else None
        )
        day = (
            day_chart(scenario, str(self.day.day), shown.unit or "", [("Value", self._values)], ["full"])
            if shown and self._values
            else None
        )
        self.one_day.show_chart(day)
        self.ok.setEnabled(self._values is not None)

    def _accept(self) -> None:
        assert self._values
        try:
            changed = typical.with_series(
                self._document.scenario, self._ids, self.field.currentData(), self._values
            )
            self._document.edit("Read Day from File", changed)
        except ScenarioError as error:
            say(self.complaint, str(error))
        else:
            self.accept()
