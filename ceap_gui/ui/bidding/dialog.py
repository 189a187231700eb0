"""Derive Offer from Meter Data: the household on the left, and what it gives on the right."""

import contextlib
from itertools import zip_longest

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QWidget

from ceap_gui.bidding.result import Derivation, Extras
from ceap_gui.drawing.charts.view import ChartView
from ceap_gui.drawing.glyphs import shortened
from ceap_gui.jobs import bidding
from ceap_gui.jobs.process import Job
from ceap_gui.model import following, variants
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.forecasts import TIMES_OF_DAY, TooLittleHistory
from ceap_gui.model.scenario import Prosumer, Scenario
from ceap_gui.model.selection import Selection
from ceap_gui.present import offer_wording
from ceap_gui.present.bidding import reasons, views
from ceap_gui.present.spot.utility_chart import utility_chart
from ceap_gui.present.table import Table
from ceap_gui.samples import homes
from ceap_gui.ui.bidding.forecast_form import BiddingForm, ForecastForm
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.document.task import Task
from ceap_gui.ui.household.panel import HouseholdPanel
from ceap_gui.ui.household.role import RoleForm
from ceap_gui.ui.shell.time_strip import Player, TimeStrip
from ceap_gui.ui.widgets.basic import button, column, holding, label, row, say, scrolling, tooltip
from ceap_gui.ui.widgets.progress import ProgressLine
from ceap_gui.ui.widgets.result_table import ResultTable

_PAPERS_FEE = 20.0
_CURVES = (
    "Derived: the best trade over all scenarios. Deterministic: if the mean forecast were certain. "
    "Linear fit: the nearest straight line. Benchmark: a straight line from the most that it can import to "
    "the most that it can export."
)
_LOSSES = (
    "Gains: expected, against not trading, on average over the prices. Loses: against the best trades at any "
    "risk. Risk: the greatest share of the scenarios that cannot cover one of its trades."
)


class DeriveDialog(QDialog):
    def __init__(self, window: QWidget, document: Document, id: str) -> None:
        super().__init__(window)
        self._document, self._id = document, id
        self.draft = Document(self)
        """A copy that the editors here work on, until Apply."""
        self.draft.open(document.file)
        self.draft.show_variant(document.variant)
        self.draft.select(Selection.of([id]))
        if not (self._prosumer.household or self._prosumer.meter):
            with contextlib.suppress(ScenarioError):  # the panel then offers the other sources
                made_up = homes.with_made_up_readings(self.draft.file, self.draft.variant, id)
                self.draft.edit_file("Make Up Readings", made_up, self.draft.variant)
        self.setWindowTitle(f"Derive the Offer of {shortened(self._prosumer.label)}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.task = Task(self)
        self.household, self.forecast = HouseholdPanel(self.draft), ForecastForm(self.draft, id)
        self.time_strip = TimeStrip(Player(self.draft, self, lambda: self.task.state == "running"))
        self.time_strip.play.hide()
        role = RoleForm(self.draft)
        role.grid.hide()
        inputs = scrolling(holding(column(role, self.household, self.forecast, 1, margin=2)))
        inputs.setFixedWidth(370)
        self.fan, self.curve, self.offer = ChartView(), ChartView(), ChartView()
        self.charges, self.fee, self.spread = (
            QCheckBox(text) for text in ("Other charge levels", "Fee on and off", "Fewer scenarios")
        )
        self.times, self.time_charts = QCheckBox("Times of day"), [ChartView() for _ in TIMES_OF_DAY]
        self.bidding = BiddingForm(self.draft, id)
        self.losses = ResultTable("What each curve loses", self.draft, self._losses)
        self.losses.setToolTip(tooltip(_LOSSES))
        choices = holding(column(self.bidding, self.losses))
        choices.setFixedWidth(390)
        self._one_time, self._several_times = (
            holding(row(self.curve, choices)),
            holding(row(*self.time_charts)),
        )
        self.fee.setToolTip(f"Compares with no fee, or, if there is none, with one of {_PAPERS_FEE:g}")
        self.message = label()
        self._battery = label(tone="muted", wrap=False)
        self.curve.setToolTip(tooltip(_CURVES))
        self.simpler = button("Use Past Days", lambda: self.forecast.change(method="past-days"))
        self.ok = button("Apply", self._apply)
        charts = column(
            row(self.fan, self.offer),
            holding(column(self._one_time, self._several_times)),
            row(
                label("Compare:", wrap=False),
                self.charges,
                self.fee,
                self.spread,
                self.times,
                1,
                self._battery,
                spacing=14,
            ),
        )
        charts.addWidget(self.time_strip)
        charts.setStretch(0, 4)
        charts.setStretch(1, 5)
        bottom = row(
            self.message, self.simpler, ProgressLine(self.task), self.ok, button("Cancel", self.reject)
        )
        bottom.setStretch(0, 1)
        self.setLayout(column(row(inputs, charts, spacing=12), bottom, margin=10))
        self.resize(1300, 660)
        self.draft.changed.connect(self._derive)
        for box in (self.charges, self.fee, self.spread, self.times):
            box.toggled.connect(self._derive)
        self.task.changed.connect(self._show)
        self.finished.connect(self._close_tasks)
        self._derive()

    def _close_tasks(self) -> None:
        self.draft.history.blockSignals(True)
        self.draft.blockSignals(True)
        for task in self.findChildren(Task):
            task.close()

    @property
    def _prosumer(self) -> Prosumer:
        return self.draft.scenario.prosumer(self._id)

    @property
    def _scenario(self) -> Scenario:
        """Without a chosen slot, an undated household would be planned from its first."""
        scenario = self.draft.scenario
        return scenario if self._prosumer.meter else replace(scenario, now=scenario.clock.now)

    def _derive(self) -> None:
        prosumer = self._prosumer
        self.household.setVisible(not prosumer.meter)
        inputs = prosumer.meter or prosumer.household
        battery = inputs and inputs.battery
        size = battery and self._scenario.units.of_energy(battery.capacity)
        say(self._battery, f"With a battery of {size}" if size else "Without a battery")
        has_fee = bool(inputs and inputs.import_fee)
        extras = Extras(
            self.spread.isChecked(),
            self.charges.isChecked(),
            (0.0 if has_fee else _PAPERS_FEE) if self.fee.isChecked() else None,
            TIMES_OF_DAY if self.times.isChecked() else (),
        )
        self._one_time.setVisible(not extras.times)
        self._several_times.setVisible(bool(extras.times))
        for box in (self.charges, self.fee, self.spread):
            box.setEnabled(not extras.times)
        self.task.start(Job(bidding.derive, (self._scenario, self._id, None, extras)), "Deriving")

    def _losses(self) -> Table | str:
        return views.candidates_table(self._scenario, self.task.answer) if self.task.answer else ""

    def _show(self) -> None:
        derived: Derivation | None = self.task.answer
        scenario, error = self._scenario, str(self.task.error or "")
        self.ok.setEnabled(derived is not None)
        self.simpler.setVisible(isinstance(self.task.error, TooLittleHistory))
        offered = replace(self._prosumer, name="The offer", offer=derived.offer if derived else ())
        self.fan.show_chart(views.fan_chart(scenario, derived) if derived else None)
        self.curve.show_chart(views.curve_chart(scenario, derived) if derived else None)
        self.offer.show_chart(utility_chart(offered, scenario.units, None) if derived else None)
        for view, chart in zip_longest(
            self.time_charts, views.time_charts(scenario, derived) if derived else []
        ):
            view.show_chart(chart)
        self.losses.refresh()
        said = error or ("Cancelled." if self.task.state == "cancelled" else "Deriving…")
        if derived:
            said = offer_wording.describe(derived.offer, scenario.units)
            said += f" {reasons.why_small(scenario, derived)}"
        say(self.message, said.strip(), "error" if error else "")

    def _apply(self) -> None:
        # Typing that is committed here derives again, and leaves no answer.
        if self.draft.commit_typing() or not self.task.answer:
            return
        scenario, variant = following.typed_only(self._scenario), self.draft.variant
        derived = following.with_offer(scenario, scenario.prosumer(self._id), self.task.answer.offer)
        prosumers = tuple(derived if p.id == self._id else p for p in scenario.prosumers)
        file = variants.fold(self.draft.file, variant, replace(scenario, prosumers=prosumers))
        name = f"Derive Offer of {shortened(derived.label)}"
        self._document.edit_file(name, replace(file, now=scenario.now), variant)
        self.accept()
