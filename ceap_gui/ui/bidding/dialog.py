"""Derive Offer from Meter Data: the inputs on the left, and what they give on the right."""

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QWidget

from ceap_gui.bidding.result import Derivation, Extras
from ceap_gui.drawing.charts.view import ChartView
from ceap_gui.drawing.glyphs import shortened
from ceap_gui.jobs import bidding
from ceap_gui.jobs.process import Job
from ceap_gui.model import edits
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.forecasts import TooLittleHistory
from ceap_gui.model.validation import validated
from ceap_gui.present import offer_wording
from ceap_gui.present.bidding import views
from ceap_gui.present.spot.utility_chart import utility_chart
from ceap_gui.ui.bidding.meter_form import MeterForm
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.document.task import Task
from ceap_gui.ui.widgets.basic import button, column, label, row, say, tooltip
from ceap_gui.ui.widgets.progress import ProgressLine

_PAPERS_FEE = 20.0
_CURVES = (
    "Derived: the best trade over all scenarios. Deterministic: if the mean forecast were certain. "
    "Linear fit: the nearest straight line. Benchmark: a straight line from the most that it can import to "
    "the most that it can export."
)


class DeriveDialog(QDialog):
    def __init__(self, window: QWidget, document: Document, id: str) -> None:
        super().__init__(window)
        self._document, self._scenario = document, document.scenario
        self._prosumer = document.scenario.prosumer(id)
        self.setWindowTitle(f"Derive the Offer of {shortened(self._prosumer.label)}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.task = Task(self)
        self.form = MeterForm(self._scenario, self._prosumer)
        self.form.setFixedWidth(350)
        self.fan, self.curve, self.offer = ChartView(), ChartView(), ChartView()
        self.charges, self.fee, self.spread = (
            QCheckBox(text) for text in ("Other charge levels", "Fee on and off", "Fewer scenarios")
        )
        self.fee.setToolTip(f"Compares with no fee, or, if there is none, with one of {_PAPERS_FEE:g}")
        self.message = label()
        self._battery = label(tone="muted", wrap=False)
        self.curve.setToolTip(tooltip(_CURVES))
        self.simpler = button("Use Past Days", lambda: self.form.method.setCurrentIndex(1))
        self.ok = button("Apply", self._apply)
        charts = column(
            row(self.fan, self.offer),
            self.curve,
            row(
                label("Compare:", wrap=False),
                self.charges,
                self.fee,
                self.spread,
                1,
                self._battery,
                spacing=14,
            ),
        )
        charts.setStretch(0, 4)
        charts.setStretch(1, 5)
        bottom = row(
            self.message, self.simpler, ProgressLine(self.task), self.ok, button("Cancel", self.reject)
        )
        bottom.setStretch(0, 1)
        self.setLayout(column(row(self.form, charts, spacing=12), bottom, margin=10))
        self.resize(1080, 610)
        for signal in (self.form.changed, self.charges.toggled, self.fee.toggled, self.spread.toggled):
            signal.connect(self._derive)
        self.task.changed.connect(self._show)
        self.finished.connect(self._close_tasks)
        self._derive()

    def _close_tasks(self) -> None:
        for task in self.findChildren(Task):
            task.close()

    def _derive(self) -> None:
        try:
            self._prosumer = prosumer = replace(self._prosumer, meter=self.form.meter())
            validated(replace(self._scenario, prosumers=(prosumer,), links=()))
        except ScenarioError as error:
            self.task.reset()
            self._show()
            say(self.message, str(error), "warning")
            return
        inputs = prosumer.meter or prosumer.household
        battery = inputs and inputs.battery
        size = battery and self._scenario.units.of_energy(battery.capacity)
        say(self._battery, f"With a battery of {size}" if size else "Without a battery")
        has_fee = bool(inputs and inputs.import_fee)
        extras = Extras(
            self.spread.isChecked(),
            self.charges.isChecked(),
            (0.0 if has_fee else _PAPERS_FEE) if self.fee.isChecked() else None,
        )
        self.task.start(
            Job(
                bidding.derive,
                (
                    edits.set_each(self._scenario, "meter", {prosumer.id: prosumer.meter}),
                    prosumer.id,
                    None,
                    extras,
                ),
            ),
            "Deriving",
        )

    def _show(self) -> None:
        derived: Derivation | None = self.task.answer
        scenario, error = self._scenario, str(self.task.error or "")
        self.ok.setEnabled(derived is not None)
        self.simpler.setVisible(isinstance(self.task.error, TooLittleHistory))
        offered = replace(self._prosumer, name="The offer", offer=derived.offer if derived else ())
        self.fan.show_chart(views.fan_chart(scenario, derived) if derived else None)
        self.curve.show_chart(views.curve_chart(scenario, derived) if derived else None)
        self.offer.show_chart(utility_chart(offered, scenario.units, None) if derived else None)
        waiting = "Cancelled." if self.task.state == "cancelled" else "Deriving…"
        say(
            self.message,
            offer_wording.describe(derived.offer, scenario.units) if derived else error or waiting,
            "error" if error else "",
        )

    def _apply(self) -> None:
        prosumer = self._prosumer
        if self.task.answer:
            changed = edits.update_prosumers(
                self._document.scenario, [prosumer.id], offer=self.task.answer.offer, meter=prosumer.meter
            )
            self._document.edit(f"Derive Offer of {shortened(prosumer.label)}", changed)
            self.accept()
