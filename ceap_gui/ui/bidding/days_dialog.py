"""Roll over Days: each member's bill in the rolling market, beside the year's outcomes."""

from datetime import date, datetime, time
from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from ceap_gui.jobs import bidding
from ceap_gui.jobs.process import Job
from ceap_gui.model import edits, forecasts
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.market_inputs import Forecast
from ceap_gui.model.numbers import rounded
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.bidding import days
from ceap_gui.present.table import Table
from ceap_gui.ui.bidding.forecast_form import RISK_HELP, typed_risk
from ceap_gui.ui.dialogs.form_dialog import choice
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.document.task import Task
from ceap_gui.ui.widgets.basic import button, column, label, row, say, tooltip
from ceap_gui.ui.widgets.date_fields import Moment, TimeField
from ceap_gui.ui.widgets.field import Field, form
from ceap_gui.ui.widgets.progress import ProgressLine
from ceap_gui.ui.widgets.result_table import ResultTable


class DaysDialog(QDialog):
    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._document = document
        self._asked: Scenario | None = None
        self.setWindowTitle("Roll over Days")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.task = Task(self)
        self.first = TimeField("First day", partial(self._type_day, "rolling_first_day"))
        self.last = TimeField("Last day", partial(self._type_day, "rolling_last_day"))
        self.risk = Field("Everyone's risk", lambda text: self._bid(typed_risk(text), None))
        self.risk.setToolTip(tooltip(RISK_HELP))
        self.curve = choice(forecasts.CURVES)
        self.curve.setPlaceholderText("Several")
        self.curve.activated.connect(lambda: self._bid(None, self.curve.currentData()))
        self.table = ResultTable("Bills", document, self._bills)
        self.message, self.run = label(), button("Run", self._run)
        inputs = row(spacing=24)
        inputs.addLayout(form(self.first, self.last), 1)
        inputs.addLayout(form(self.risk, ("Everyone's offer", self.curve)), 1)
        bottom = row(1, ProgressLine(self.task), self.run, button("Close", self.reject))
        layout = column(inputs, self.table, self.message, bottom, margin=10)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.resize(1000, 520)
        document.changed.connect(self._follow)
        self.task.changed.connect(self._show)
        self.finished.connect(self.task.close)
        self._follow()

    def _type_day(self, name: str, moment: Moment | None) -> None:
        if isinstance(moment, time):
            raise ScenarioError("Type a date, like 2026-06-01.")
        scenario = self._document.scenario
        day: date | None = moment.date() if isinstance(moment, datetime) else moment
        if day:
            scenario.clock.day(day)  # refuses one outside the period
        rules = replace(scenario.rules, **{name: str(day or "")})
        self._document.edit("Change Days to Roll", replace(scenario, rules=rules))

    def _bid(self, risk: float | None, curve: str | None) -> None:
        scenario = self._document.scenario
        changed = forecasts.with_bidding(scenario, list(scenario.index_of), risk, curve)
        self._document.edit("Change Bidding", changed)

    def _run(self) -> None:
        if not any(field.commit_typing() for field in (self.first, self.last, self.risk)):
            self._asked = self._document.scenario
            self.task.start(Job(bidding.roll_days, (self._asked,)), "Rolling")

    def _follow(self) -> None:
        scenario = self._document.scenario
        if self._asked and not edits.same_market(self._asked, scenario):
            self.task.reset()
        rules = scenario.rules
        self.first.show_value(None, rules.rolling_first_day, placeholder="The day shown")
        self.last.show_value(None, rules.rolling_last_day, placeholder="The first day")
        settings = [p.household.forecast or Forecast() for p in scenario.prosumers if p.household]
        risks, curves = {each.risk for each in settings}, {each.curve for each in settings}
        self.risk.show_value(None, rounded(100 * risks.pop()) if len(risks) == 1 else "", "%", "Several")
        self.curve.setCurrentIndex(self.curve.findData(curves.pop()) if len(curves) == 1 else -1)
        self._show()

    def _bills(self) -> Table | str:
        if self.task.answer:
            return days.bills_table(self._document.scenario, self.task.answer)
        waiting = {"running": "Rolling…", "cancelled": "Cancelled.", "failed": ""}
        return waiting.get(self.task.state, "Run derives, clears and settles every slot of these days.")

    def _show(self) -> None:
        answer, error = self.task.answer, str(self.task.error or "")
        self.run.setEnabled(self.task.state != "running")
        said = " ".join(days.sentences(self._document.scenario, answer)) if answer else error
        say(self.message, said, "error" if error else "")
        self.table.refresh()
