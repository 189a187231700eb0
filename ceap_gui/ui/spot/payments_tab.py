"""Who pays what: the four rules side by side, or one in detail."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from ceap_gui.jobs.process import Job
from ceap_gui.markets.spot.payments.rules import RULES, VCG_RULES, settle
from ceap_gui.model.results import Result
from ceap_gui.present import glossary
from ceap_gui.present.chart import Chart
from ceap_gui.present.spot import payment_views
from ceap_gui.present.table import Table
from ceap_gui.ui.document.followup import Followup
from ceap_gui.ui.shell.solver_settings import set_rules
from ceap_gui.ui.spot.state import SpotState
from ceap_gui.ui.widgets.basic import (
    OneLine,
    WhenVisible,
    column,
    label,
    named,
    row,
    scrolling_when_low,
    tooltip,
)
from ceap_gui.ui.widgets.chart_pane import ChartPane
from ceap_gui.ui.widgets.progress import ProgressLine
from ceap_gui.ui.widgets.result_table import ResultTable


class PaymentsTab(QWidget):
    wanted_height = 240

    def __init__(self, state: SpotState) -> None:
        super().__init__()
        self._state = state
        self.vcg: Followup[dict[str, Result]] = Followup(
            self, state.document, state.clearing, lambda s, r: Job(settle, (s, r, VCG_RULES, state.options))
        )
        self.rule = named(QComboBox(), "Payment rule")
        self.rule.addItem("All rules side by side", "")
        for key, rule in RULES.items():
            self.rule.addItem(rule.title, key)
        self.prices_on_canvas = QCheckBox("Nodal prices on the canvas")
        self.progress = ProgressLine(self.vcg.task)
        self._trouble = OneLine("warning")
        self.table = ResultTable("Payments", state.document, self._table)
        self.chart = ChartPane(self._chart)
        self.sentences = [label(tone="muted") for _ in range(2)]
        top = row(self.rule, self.prices_on_canvas, self._trouble, 1, self.progress, margin=4, spacing=12)
        body = row(self.table, self.chart, spacing=0)
        body.setStretch(0, 8)
        body.setStretch(1, 7)
        layout = column(top, body, row(*self.sentences, margin=5), spacing=0)
        layout.setStretch(1, 1)
        self.setLayout(scrolling_when_low(layout, self.table, self.chart))
        self.chart.setMinimumHeight(160)  # its key and its names take most of that
        self._updates = WhenVisible(self, self._describe)
        self.rule.currentIndexChanged.connect(self._choose_rule)
        state.document.changed.connect(self._show_rule)
        self.vcg.changed.connect(self._refresh)
        self._show_rule()

    def _choose_rule(self) -> None:
        set_rules(self._state.document, "Change Payment Rule", payments=self.rule.currentData() or None)

    def _show_rule(self) -> None:
        with QSignalBlocker(self.rule):
            self.rule.setCurrentIndex(self.rule.findData(self._state.document.scenario.rules.payments or ""))
        self._refresh()

    def _settled(self) -> dict[str, Result]:
        cleared = self._state.cleared
        return cleared.settled | (self.vcg.result or {}) if cleared else {}

    def _refresh(self) -> None:
        self.chart.setVisible(not self.rule.currentData())
        self.table.refresh()
        self.chart.refresh()
        self._updates.request()

    def _table(self) -> Table | str:
        scenario, rule, settled = self._state.document.scenario, self.rule.currentData(), self._settled()
        if not settled:
            return self._state.clearing.why_no_result()
        if not rule:
            return payment_views.comparison_table(scenario, settled)
        return (
            payment_views.rule_table(scenario, settled[rule])
            if rule in settled
            else self.vcg.trouble() or "Solving…"
        )

    def _chart(self) -> Chart | str:
        cleared = self._state.cleared
        return payment_views.gains_chart(cleared.scenario, cleared.result, self._settled()) if cleared else ""

    def _describe(self) -> None:
        rule, settled, lines = self.rule.currentData(), self._settled(), payment_views.trade_offs()
        missing = next(filter(None, map(payment_views.missing_payments, settled.values())), "")
        self._trouble.setText(self.vcg.trouble() or missing)
        if rule:
            budget = (
                payment_views.budget_sentence(self._state.document.scenario, settled[rule])
                if rule in settled
                else ""
            )
            texts = (
                f"{RULES[rule].method}\n{lines[list(RULES).index(rule)]}",
                f"{budget} Negative figures are sold or received.",
            )
        else:
            texts = "\n".join(lines[:2]), "\n".join(lines[2:])
        for sentence, text in zip(self.sentences, texts, strict=True):
            sentence.setText(text)
            sentence.setToolTip(tooltip(glossary.explain(text)))
