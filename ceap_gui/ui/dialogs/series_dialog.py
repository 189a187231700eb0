"""Gives the selected households a meter or price file: all of it by date, or one day for every day."""

import contextlib
import math
from datetime import date, timedelta
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from ceap_gui.drawing.charts.view import ChartView
from ceap_gui.files.series import conversion, dated
from ceap_gui.files.series.reader import Series
from ceap_gui.model import household_edits, timeline, variants
from ceap_gui.model.base import MAX_NAME, ScenarioError
from ceap_gui.model.market_inputs import AMOUNTS
from ceap_gui.model.profiles import Mix
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.series import with_field
from ceap_gui.present.auction.views import day_chart
from ceap_gui.present.chart import Band, Chart, Line, Upright
from ceap_gui.samples import typical
from ceap_gui.samples.typical import PROFILE_FIELDS
from ceap_gui.ui.dialogs import questions
from ceap_gui.ui.dialogs.form_dialog import choice
from ceap_gui.ui.dialogs.series_picker import SERIES_FILES, SeriesPicker
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.basic import button, column, holding, label, row, say
from ceap_gui.ui.widgets.date_fields import DateField
from ceap_gui.ui.widgets.field import form

_MOST_POINTS = 700
_USES = PROFILE_FIELDS | {"prices": "Spot price, to buy and sell at"}
_EXTENTS = {"whole": "The whole series, by date", "day": "One day, as a typical day"}


def choose_series(
    window: QWidget, document: Document, field: str = "net_demand", path: Path | None = None
) -> None:
    """Asks for the file unless `path` is given."""
    for each in [path] if path else questions.choose_sources(window, "Read Series", SERIES_FILES):
        SeriesDialog(window, document, each, field).open()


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
    def __init__(self, window: QWidget, document: Document, path: Path, field: str = "net_demand") -> None:
        super().__init__(window)
        self._document, self._ids = document, document.selection.prosumers
        self._values: list[float] | None = None
        self.setWindowTitle("Read a Series")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.field, self.day, self.picker = (
            choice(_USES, field),
            DateField(),
            SeriesPicker(field not in AMOUNTS),
        )
        self.extent, self.effect = choice(_EXTENTS), label()
        self.whole, self.one_day = ChartView(), ChartView()
        self.complaint, self.notes = label(tone="warning"), label(tone="muted")
        self.ok = button("Use It", self._accept)
        controls = holding(
            column(
                form(("Use as", self.field)),
                self.picker,
                form(("Take", self.extent), ("Day", self.day)),
                self.effect,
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
        self.extent.currentIndexChanged.connect(self._preview)
        self.picker.changed.connect(self._preview)
        self.day.changed.connect(self._preview)
        self.finished.connect(self.picker.task.close)
        self.picker.open(path)

    def _change_field(self) -> None:
        self.picker.is_price = self.field.currentData() not in AMOUNTS
        self.picker.list_units()

    def _preview(self) -> None:
        scenario, file, self._values = self._document.scenario, self.picker.file, None
        shown = file.series[self.picker.column.currentIndex()] if file else None
        if shown:
            self.day.offer(shown.times[0].date(), shown.times[-1].date(), first_whole_day(shown))
        is_whole, is_read = self.extent.currentData() == "whole", False
        try:
            shown, hours = self.picker.series(scenario.units)
            is_read = True
            self._values = conversion.one_day(
                shown,
                hours,
                self.day.day,
                household_edits.day_length(scenario),
                scenario.slot_hours,
                self.picker.is_price,
            )
            say(self.complaint, "")
        except ScenarioError as error:
            say(self.complaint, "" if is_read and is_whole else str(error))
        self.effect.setText(self._effect(is_whole))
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
        self.ok.setEnabled(is_read if is_whole else self._values is not None)

    def _fields(self) -> list[str]:
        field = self.field.currentData()
        return ["buy_price", "sell_price"] if field == "prices" else [field]

    def _effect(self, is_whole: bool) -> str:
        scenario = self._document.scenario
        households = [h for id in self._ids if (h := scenario.prosumer(id).household)]
        lost = [name for field in self._fields() for name in household_edits.replaced_by(field)]
        text = "This day then stands for every day."
        if is_whole:
            text = f"Gaps of up to {conversion.LONGEST_FILLED_GAP_HOURS} hours are bridged, others kept."
        if any(household_edits.is_dated(scenario, getattr(h, name)) for h in households for name in lost):
            text += " It replaces the dated series that is there now, on all days."
        return text

    def _accept(self) -> None:
        if self.day.commit_typing():
            return
        try:
            self._document.edit_file("Read Series from File", self._with_series(), self._document.variant)
        except ScenarioError as error:
            say(self.complaint, str(error))
        else:
            self.accept()

    def _with_series(self) -> Scenario:
        document, source = self._document, self.picker.description()[:MAX_NAME]
        file, is_price = document.file, self.picker.is_price
        value: tuple[float, ...] | Mix = tuple(self._values or ())
        if self.extent.currentData() == "whole":
            values, start = dated.on_clock(document.scenario, *self.picker.series(file.units), is_price)
            file, value = timeline.with_dated(file, source, values, start)
        shown, households = variants.resolve(file, document.variant), {}
        for id in self._ids:
            household = shown.prosumer(id).household or typical.blank_household(shown)
            for field in self._fields():
                household = with_field(household, field, value)
            households[id] = household if is_price else replace(household, source=source)
        file = household_edits.with_households(file, document.variant, households)
        if isinstance(value, Mix):
            with contextlib.suppress(ScenarioError):  # prices may lie outside the readings' period
                file = replace(
                    file, now=variants.resolve(file, document.variant).clock.slot_for(self.day.day)
                )
        return file
