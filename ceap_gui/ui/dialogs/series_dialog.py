"""Gives the selected households a meter or price file: all of it by date, or one day for every day."""

import contextlib
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFrame, QScrollArea, QWidget

from ceap_gui.drawing.charts.view import ChartView
from ceap_gui.files.series.series_file import LONGEST_FILLED_GAP_HOURS
from ceap_gui.jobs import series_preview
from ceap_gui.jobs.process import Job
from ceap_gui.jobs.series_preview import Preview, PreviewRequest
from ceap_gui.model import household_edits, timeline, variants
from ceap_gui.model.base import MAX_NAME, ScenarioError
from ceap_gui.model.market_inputs import AMOUNTS
from ceap_gui.model.profiles import Mix
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.series import with_field
from ceap_gui.present.auction.views import day_chart
from ceap_gui.samples import typical
from ceap_gui.samples.sources import with_source
from ceap_gui.samples.typical import PROFILE_FIELDS
from ceap_gui.ui.dialogs import questions
from ceap_gui.ui.dialogs.form_dialog import choice
from ceap_gui.ui.dialogs.series_picker import SERIES_FILES, SeriesPicker, with_field_names
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.document.task import Task
from ceap_gui.ui.widgets.basic import button, column, holding, label, row, say
from ceap_gui.ui.widgets.date_fields import DateField
from ceap_gui.ui.widgets.field import form

_USES = PROFILE_FIELDS | {"prices": "Spot price, to buy and sell at"}
_EXTENTS = {"whole": "The whole series, by date", "day": "One day, as a typical day"}


def choose_series(
    window: QWidget, document: Document, field: str = "net_demand", path: Path | None = None
) -> None:
    """Asks for the file unless `path` is given."""
    for each in [path] if path else questions.choose_sources(window, "Read Series", SERIES_FILES):
        SeriesDialog(window, document, each, field).open()


class SeriesDialog(QDialog):
    def __init__(self, window: QWidget, document: Document, path: Path, field: str = "net_demand") -> None:
        super().__init__(window)
        self._document, self._ids = document, document.selection.prosumers
        self.task = Task(self, Job(series_preview.warm_up, ()))
        self._has_day = False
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
        self.summary = label()
        notes = QScrollArea()
        notes.setFrameShape(QFrame.Shape.NoFrame)
        notes.setWidgetResizable(True)
        notes.setWidget(holding(column(self.complaint, self.effect, self.notes, 1)))
        self.ok = button("Use It", self._accept)
        controls = holding(
            column(
                form(("Use as", self.field)),
                self.picker,
                form(("Take", self.extent), ("Day", self.day)),
                notes,
            )
        )
        controls.setFixedWidth(400)
        self.setLayout(
            column(
                row(controls, column(self.summary, self.whole, self.one_day), spacing=12),
                row(1, self.ok, button("Cancel", self.reject)),
                margin=10,
            )
        )
        self.resize(1000, 600)
        self.field.currentIndexChanged.connect(self._change_field)
        self.extent.currentIndexChanged.connect(self._preview)
        self.picker.changed.connect(self._preview)
        self.day.changed.connect(self._preview)
        self.finished.connect(self.picker.task.close)
        self.finished.connect(self.task.close)
        self.task.changed.connect(self._show)
        self.picker.open(path)

    def _change_field(self) -> None:
        self.picker.is_price = self.field.currentData() not in AMOUNTS
        self.picker.list_units()

    def _preview(self) -> None:
        scenario, is_whole = self._document.scenario, self.extent.currentData() == "whole"
        self.effect.setText(self._effect(is_whole))
        try:
            file, pick = self.picker.picked()
        except ScenarioError as error:
            self.task.reset()
            self._show_nothing(str(error))
            return
        clock_and_units = Scenario(
            slot_hours=scenario.slot_hours,
            units=scenario.units,
            start=scenario.start,
            time_zone=scenario.time_zone,
        )
        day, slots = self.day.day if self._has_day else None, household_edits.day_length(scenario)
        request = PreviewRequest(file, pick, clock_and_units, self.picker.is_price, day, slots, is_whole)
        self.task.start(Job(series_preview.preview, (request,)))

    def _show_nothing(self, reason: str) -> None:
        is_busy = "running" in (self.task.state, self.picker.task.state)
        say(self.complaint, "" if is_busy else with_field_names(reason))
        self.summary.setText("Reading…" if is_busy else "")
        self.notes.clear()
        self.whole.show_chart(None)
        self.one_day.show_chart(None)
        self.ok.setEnabled(False)

    def _show(self) -> None:
        shown: Preview | None = self.task.answer
        if shown is None or self.picker.file is None:
            self._show_nothing(str(self.task.error or ""))
            return
        self._has_day = True
        self.day.offer(shown.first, shown.last, shown.day)
        self.summary.setText(shown.summary)
        say(self.complaint, with_field_names(shown.problem or shown.doubt))
        notes = self.picker.file.notes + (shown.placed.notes if shown.placed else [])
        self.notes.setText(with_field_names("\n".join(notes)))
        self.whole.show_chart(shown.chart)
        if shown.day_values:
            values = [("Value", shown.day_values)]
            self.one_day.show_chart(
                day_chart(self._document.scenario, str(shown.day), shown.chart.y_label, values, ["full"])
            )
        self.ok.setEnabled(not shown.problem)

    def _fields(self) -> list[str]:
        field = self.field.currentData()
        return ["buy_price", "sell_price"] if field == "prices" else [field]

    def _effect(self, is_whole: bool) -> str:
        scenario = self._document.scenario
        households = [h for id in self._ids if (h := scenario.prosumer(id).household)]
        lost = [name for field in self._fields() for name in household_edits.replaced_by(field)]
        text = "This day then stands for every day."
        if is_whole:
            text = f"Gaps of up to {LONGEST_FILLED_GAP_HOURS} hours are bridged, others kept."
        if any(household_edits.is_dated(scenario, getattr(h, name)) for h in households for name in lost):
            text += " It replaces the dated series that is there now, on all days."
        return text

    def _accept(self) -> None:
        if self.day.commit_typing() or not self.ok.isEnabled():  # a day just typed is still being worked out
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
        preview: Preview = self.task.answer
        value: tuple[float, ...] | Mix = tuple(preview.day_values or ())
        if preview.placed:
            file, value = timeline.with_dated(file, source, preview.placed.values, preview.placed.start)
        shown, households = variants.resolve(file, document.variant), {}
        for id in self._ids:
            household = shown.prosumer(id).household or typical.blank_household(shown)
            for field in self._fields():
                household = with_field(household, field, value)
            households[id] = household if is_price else with_source(replace(household, source=source))
        file = household_edits.with_households(file, document.variant, households)
        if isinstance(value, Mix):
            with contextlib.suppress(ScenarioError):  # prices may lie outside the readings' period
                file = replace(
                    file, now=variants.resolve(file, document.variant).clock.slot_for(self.day.day)
                )
        return file
