"""The selected prosumer's offer: as plain numbers, as a table, in a sentence and as a chart."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabBar, QToolButton, QWidget

from ceap_gui.drawing.glyphs import shortened
from ceap_gui.files.offer_sheets import RowsSheet, StepsSheet
from ceap_gui.model import edits
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.following import origin_of
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Prosumer, Scenario
from ceap_gui.model.steps import to_steps
from ceap_gui.model.valuation import Offer, canonical
from ceap_gui.present import offer_wording
from ceap_gui.present.spot import following
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.spot.kind_form import KindForm
from ceap_gui.ui.spot.offer_chart import OfferChart
from ceap_gui.ui.spot.origin_form import OriginForm
from ceap_gui.ui.widgets.basic import (
    WhenVisible,
    column,
    holding,
    label,
    named,
    row,
    say,
    show_if,
    tool_button,
)
from ceap_gui.ui.widgets.sheet_editor import SheetEditor

_HOW_TO_TYPE = "To trade, pick a kind or type rows such as 0, 4, 2.25x. Negative amounts are sold."


def _follows_hint(scenario: Scenario, prosumer: Prosumer) -> str:
    if following.has_shortage_price(scenario, prosumer):
        return "It will not go without, so it has no price limit to show. Make the offer typed to set one."
    return "Editing these rows makes the offer typed."


class OfferPanel(QWidget):
    def __init__(self, document: Document, result: Callable[[], Result | None]) -> None:
        super().__init__()
        self._document, self._result = document, result
        self.kind = KindForm(document)
        self.views = named(QTabBar(drawBase=False, expanding=False), "View of the offer")
        self.views.addTab("Rows")
        self.views.addTab("Price steps")
        self.views.currentChanged.connect(self._switch_view)
        self.tidy = tool_button(
            "Tidy", self._tidy, hint="Rewrite the table in order, without overlaps or outbid rows"
        )
        self.derive = named(QToolButton(), "Derive offer from meter data")
        self.origin = OriginForm(document, self.derive.click)
        self.rows = SheetEditor(document, "rows", "offer", RowsSheet(), self._commit)
        self.steps = SheetEditor(document, "steps", "offer", StepsSheet(), self._commit)
        self.no_steps = label(tone="muted")
        self.sentence, self._plain = label(), label()
        self.warning = label(tone="warning")
        self.marginal = tool_button(
            "Marginal", self.refresh_chart, hint="Chart the marginal price, not the value"
        )
        self.marginal.setCheckable(True)
        self.chart = OfferChart(document)
        layout = column(
            row(self.views, 1, self.tidy, self.marginal, self.derive, spacing=0),
            self.rows,
            self.steps,
            self.no_steps,
            self.sentence,
            self.warning,
        )
        layout.addWidget(self.chart, 1)
        layout.addStretch(0)  # takes the room of a hidden chart
        self._single = holding(layout)
        whole = column(self.origin, self.kind, self._plain)
        whole.addWidget(self._single, 1)
        whole.addStretch(0)  # keeps the forms together while several are selected
        self.setLayout(whole)
        self._chart_updates = WhenVisible(self._single, self._draw_chart)
        self.chart.dragging.connect(self._hold_layout)
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._refresh)
        self._refresh()

    def take_focus(self) -> None:
        candidates = (self.kind.fields[0], self.rows, self.steps, self.kind.choice, self.origin.choice)
        next(widget for widget in candidates if widget.isVisibleTo(self)).setFocus(
            Qt.FocusReason.TabFocusReason
        )

    def refresh_chart(self) -> None:
        self._chart_updates.request()

    def _prosumer(self) -> Prosumer | None:
        chosen = self._document.selection.single
        return self._document.scenario.prosumer(chosen) if isinstance(chosen, str) else None

    def _hold_layout(self, hold: bool) -> None:
        """A sentence that gains a line would move the chart from under the pointer."""
        for widget in (self.kind, self._plain, self.rows, self.steps, self.sentence):
            widget.setMinimumHeight(widget.height() if hold else 0)
            widget.setMaximumHeight(widget.height() if hold else 2**24 - 1)

    def _switch_view(self) -> None:
        self._document.commit_typing()
        self._refresh()

    def _refresh(self) -> None:
        prosumer, units = self._prosumer(), self._document.scenario.units
        show_if(self, bool(self._document.selection.prosumers))
        self.origin.refresh()
        self.kind.refresh()
        follows = bool(prosumer and origin_of(self._document.scenario, prosumer) != "typed")
        self.kind.setVisible(not follows)
        say(
            self._plain, following.describe(self._document.scenario, prosumer) if prosumer and follows else ""
        )
        self._single.setVisible(prosumer is not None)
        editor, obstacle = self.steps if self.views.currentIndex() else self.rows, ""
        if prosumer and editor is self.steps:
            try:
                to_steps(prosumer.offer)
            except ScenarioError as error:
                obstacle = f"Price steps cannot express this offer: {error}. Edit it as rows."
        priceless = bool(prosumer and following.has_shortage_price(self._document.scenario, prosumer))
        for widget in (self.views, self.tidy, self.marginal, self.chart):
            widget.setVisible(not priceless)
        for each in (self.rows, self.steps):
            if each is not editor or obstacle or priceless or not prosumer:
                each.show_nothing()
            each.setVisible(each is editor and not obstacle and not priceless)
        say(self.no_steps, "" if priceless else obstacle)
        if not prosumer:
            return
        if not obstacle and not priceless:
            editor.show_value(prosumer.id, prosumer.offer)
        hint = "" if prosumer.offer or prosumer.kind else f" {_HOW_TO_TYPE}"
        typed = offer_wording.describe(prosumer.offer, units) + hint
        say(
            self.sentence,
            _follows_hint(self._document.scenario, prosumer) if follows else typed,
            "muted" if follows else "",
        )
        say(self.warning, offer_wording.warning(prosumer.offer, units))
        self.tidy.setEnabled(not follows and canonical(prosumer.offer) != prosumer.offer)
        self.refresh_chart()

    def _draw_chart(self) -> None:
        if not (prosumer := self._prosumer()):
            return
        result = self._result()
        index = self._document.scenario.index_of[prosumer.id]
        net = result.prosumers[index].net if result and result.cleared else None
        self.chart.show_offer(prosumer, net, self.marginal.isChecked())

    def _commit(self, id: str, offer: Offer, verb: str = "Edit") -> None:
        scenario = self._document.scenario
        name = f"{verb} Offer of {shortened(scenario.prosumer(id).label)}"
        self._document.edit(name, edits.set_offers(scenario, {id: offer}))

    def _tidy(self) -> None:
        self._document.commit_typing()
        if prosumer := self._prosumer():
            try:
                self._commit(prosumer.id, canonical(prosumer.offer), "Tidy")
            except ScenarioError as error:
                say(self.warning, str(error))
