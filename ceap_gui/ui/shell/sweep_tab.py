"""A market over a range of one number. A sweep that is kept is saved, and goes into the exports."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from ceap_gui.drawing.glyphs import shortened
from ceap_gui.jobs.process import Job
from ceap_gui.jobs.sweeps import sweep
from ceap_gui.markets.spot.clearing import Options
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import exact, parse_number
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.what_ifs import MAX_SWEEPS, SavedSweep
from ceap_gui.present.chart import Chart
from ceap_gui.present.spot.sweeps import sweep_charts
from ceap_gui.studies import sweeping
from ceap_gui.studies.sweeping import Varied
from ceap_gui.studies.what_if import Sweep, evenly
from ceap_gui.ui.document.clearing import Clearing
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.document.followup import Followup
from ceap_gui.ui.widgets.basic import WhenVisible, column, decimal_mark, label, named, row
from ceap_gui.ui.widgets.chart_pane import ChartPane
from ceap_gui.ui.widgets.field import Field
from ceap_gui.ui.widgets.progress import ProgressLine

_HINTS = {
    "spot": "Select a link or a prosumer, to see the market over a range of its capacity, price or volume.",
    "auction": "Select a link or a household, to see the day over a range of its capacity or its battery.",
    "balancing": "Set an imbalance, to see the market over a range of it or of the operator's price.",
}


class KeepBox(QCheckBox):
    def __init__(self, document: Document, wanted: Callable[[], SavedSweep | None]) -> None:
        super().__init__("Keep")
        self._document, self._wanted = document, wanted
        self.setToolTip(
            f"Save this sweep with the scenario, and put it in the exports. {MAX_SWEEPS} at most."
        )
        self.clicked.connect(self.keep)

    def keep(self, kept: bool = True) -> None:
        document, saved = self._document, self._wanted()
        if saved:
            file = (sweeping.with_sweep if kept else sweeping.without_sweep)(document.file, saved)
            try:
                document.edit_file("Keep Sweep" if kept else "Drop Sweep", file, document.variant)
            except ScenarioError:  # past the limit
                self.setChecked(False)


class SweepTab(QWidget):
    wanted_height = 240

    def __init__(
        self, market: str, document: Document, clearing: Clearing[Any], options: Callable[[], Options]
    ) -> None:
        super().__init__()
        self._market, self._document, self._clearing, self._options = market, document, clearing, options
        self._varied: Varied | None = None
        self._selected = document.selection.single
        self._range = {"From": 0.0, "To": 1.0, "Points": 11.0 if market == "auction" else 21.0}
        self.sweep: Followup[Sweep] = Followup(self, document, clearing, self._job, even_if_infeasible=True)
        self.choice = named(QComboBox(), "What to vary")
        self.choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.choice.setPlaceholderText("Nothing to vary")
        self.fields = {name: Field(name, partial(self._set, name)) for name in self._range}
        self.kept = KeepBox(document, self._to_save)
        controls = row(self.choice, margin=4)
        for name, field in self.fields.items():
            field.line.setMaximumWidth(70)
            controls.addWidget(label(name, wrap=False))
            controls.addWidget(field)
        controls.addWidget(self.kept)
        controls.addStretch(1)
        controls.addWidget(ProgressLine(self.sweep.task))
        self.charts = [
            ChartPane(partial(self._chart, index)) for index in range(3 if market == "spot" else 2)
        ]
        layout = column(controls, row(*self.charts, spacing=0), spacing=0)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self._updates = WhenVisible(self, self._list)
        self.choice.activated.connect(self._choose)
        self.sweep.changed.connect(self._redraw)
        document.selection_changed.connect(self._updates.request)
        document.changed.connect(self._updates.request)

    def _of_selection(self) -> list[Varied]:
        return sweeping.available(self._document.scenario, self._market, self._document.selection.single)

    def _available(self) -> list[Varied]:
        """The selection's, and then those that are kept."""
        scenario = self._document.scenario
        kept = (sweeping.varied_by(scenario, each) for each in scenario.sweeps if each.market == self._market)
        return list(dict.fromkeys([*self._of_selection(), *filter(None, kept)]))

    def _list(self) -> None:
        available = self._available()
        own = self._of_selection() or available
        alike = [each for each in own if self._varied and each.what == self._varied.what]
        self.choice.clear()
        self.choice.addItems([shortened(each.title(self._document.scenario), 44) for each in available])
        unmoved = self._varied in available and self._document.selection.single == self._selected
        self._selected = self._document.selection.single
        if self._varied and unmoved:
            self.choice.setCurrentIndex(available.index(self._varied))
        elif available:
            self.choice.setCurrentIndex(available.index((alike or own)[0]))
        self._choose()

    def _choose(self) -> None:
        available, scenario, before = self._available(), self._document.scenario, dict(self._range)
        varied = available[self.choice.currentIndex()] if available else None
        saved = varied and sweeping.kept(scenario, self._market, varied.what, varied.subject)
        if saved:
            self._range = {"From": saved.start, "To": saved.stop, "Points": saved.points}
        elif varied and varied != self._varied:
            self._range["From"], self._range["To"] = varied.usual_range(scenario)
        if (varied, self._range) != (self._varied, before):
            self._varied = varied
            self.sweep.restart()
        self.kept.setEnabled(varied is not None)
        self.kept.setChecked(bool(saved))
        for name, field in self.fields.items():
            field.setEnabled(varied is not None)
            field.show_value(varied, exact(self._range[name]) if varied else "")

    def _to_save(self) -> SavedSweep | None:
        if not self._varied:
            return None
        return sweeping.to_save(self._market, self._varied.what, self._varied.subject, *self._range.values())

    def _set(self, name: str, text: str) -> None:
        wanted = self._range | {name: parse_number(text, decimal_mark())}
        values = evenly(*wanted.values())
        if self._varied and self._varied in self._available():
            self._varied.applied(self._document.scenario, min(values))
        self._range = wanted
        if self.kept.isChecked():
            self.kept.keep()
        self.sweep.restart()

    def _job(self, scenario: Scenario, _: Any) -> Job | None:
        if self._varied not in self._available():
            return None
        return Job(
            sweep, (scenario, self._market, self._varied, evenly(*self._range.values()), self._options())
        )

    def _redraw(self) -> None:
        for index, chart in enumerate(self.charts):
            chart.setVisible(index == 0 or self.sweep.result is not None)
            chart.refresh()

    def _chart(self, index: int) -> Chart | str:
        scenario, swept = self._document.scenario, self.sweep.result
        if not self._varied or self._varied not in self._available():
            return _HINTS[self._market]
        if not swept:
            return self.sweep.trouble() or (
                "Solving…" if self.sweep.running else self._clearing.why_no_result()
            )
        return sweep_charts(scenario, swept, self._varied.value(scenario), self._market)[index]
