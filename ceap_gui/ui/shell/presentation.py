"""The full-screen view. It is a window of its own, so no editing command can reach it."""

import time
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtGui import QAction, QCloseEvent, QKeySequence, QMouseEvent
from PySide6.QtWidgets import QToolButton, QWidget

from ceap_gui.drawing.painter import Emphasis
from ceap_gui.drawing.projection import Look
from ceap_gui.drawing.theme import current_theme
from ceap_gui.model.electrical_levels import has_electrical_data
from ceap_gui.model.scenario import LinkKey
from ceap_gui.model.selection import Selection
from ceap_gui.ui.canvas.viewer import Viewer
from ceap_gui.ui.commands.actions import Actions, present_keys
from ceap_gui.ui.document import storage
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.document.task import Task
from ceap_gui.ui.physics.grid_line import GridLine
from ceap_gui.ui.shell import link_form
from ceap_gui.ui.shell.market_view import MarketView
from ceap_gui.ui.shell.outcome_display import OutcomeDisplay
from ceap_gui.ui.shell.results import Headline
from ceap_gui.ui.shell.time_strip import Player, TimeStrip, has_time
from ceap_gui.ui.shell.variant_bar import VariantTabs
from ceap_gui.ui.widgets.banner import Banner
from ceap_gui.ui.widgets.basic import OneLine, column, holding, label, named, row, say, scrolling
from ceap_gui.ui.widgets.progress import ProgressLine


class Stage(Viewer):
    """A click selects, a double click on a link throws its switch, and a drag pans."""

    refits_after_edits = True

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._grabbed: QPointF | None = None
        self._dragged = False
        self.ticker = QTimer(self, interval=33)
        self.ticker.timeout.connect(self._tick)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def _tick(self) -> None:
        if self.frame.detailed:
            self.update()

    def emphasis(self) -> Emphasis:
        return super().emphasis()._replace(seconds=time.monotonic() if self.ticker.isActive() else None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grabbed, self._dragged = event.position(), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grabbed is None:
            self.hover(self.frame.item_at(event.position()))
        elif self._dragged or (event.position() - self._grabbed).manhattanLength() > 12:
            self.set_view(self.view.panned(event.position() - self._grabbed))
            self._grabbed, self._dragged = event.position(), True

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._grabbed is not None and not self._dragged:
            item = self.frame.item_at(event.position())
            self.document.select(Selection.of([item] if isinstance(item, str | LinkKey) else []))
        self._grabbed = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        scenario, chosen = self.document.scenario, self.document.selection.single
        if isinstance(chosen, LinkKey):
            link_form.set_open(
                self.document, frozenset([chosen]), not scenario.links[scenario.link_index_of[chosen]].open
            )


class Presentation(QWidget):
    def __init__(
        self, window: QWidget, document: Document, market: MarketView, actions: Actions, player: Player
    ) -> None:
        super().__init__(window, Qt.WindowType.Window)
        self._document = document
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Presentation")
        scale = min(max(window.screen().size().height() / 640, 1.2), 2.4)
        self._set_style(scale)
        document.select(Selection())
        self.stage = named(Stage(document), "Diagram")
        self.stage.set_look(Look(text_scale=scale))
        self.title, self.caption, self.subject = label(tone="title"), label(), OneLine("figure")
        self.headline, self.banner = Headline(whole_remark=True), Banner()
        self.card = market.make_card(round(11 * scale))
        self._card_area = scrolling(holding(column(self.subject, self.card, margin=14)))
        self._card_area.setFixedWidth(round(310 * scale))
        self.grid_line = GridLine(document)
        self.time_strip = TimeStrip(player)
        self.time_strip.show_controls(market.make_time_controls())
        heading = row(self.title, VariantTabs(document))
        heading.setStretch(0, 1)
        top = column(heading, self.caption, margin=14, spacing=2)
        keys = row(1, ProgressLine(market.clearing.task), *self._add_keys(actions, market), margin=2)
        layout = column(
            top,
            row(self.stage, self._card_area, spacing=0),
            self.banner,
            self.grid_line,
            self.time_strip,
            *market.make_strips(),
            self.headline,
            keys,
            spacing=0,
        )
        layout.setStretch(1, 1)
        self.setLayout(layout)
        OutcomeDisplay(self.stage, self.headline, self.banner, self.grid_line).follow(market)
        self.time_strip.setVisible(market.shows_a_moment)
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._refresh)
        self._refresh()
        self.stage.setFocus()

    def _set_style(self, scale: float) -> None:
        self.setStyleSheet(
            f"Presentation {{ background: {current_theme().canvas}; }}"
            f"QWidget {{ font-size: {round(13 * scale)}px; }}"
            f'QLabel[tone="title"] {{ font-size: {round(22 * scale)}px; font-weight: bold; }}'
            f'QLabel[tone="figure"] {{ font-size: {round(19 * scale)}px; }}'
            f"QToolButton {{ font-size: {round(10 * scale)}px; color: {current_theme().muted}; }}"
        )

    def _add_keys(self, actions: Actions, market: MarketView) -> list[QToolButton]:
        def add(text: str, run: Callable[[], object], *keys: str) -> QAction:
            action = QAction(f"{text} ({keys[0]})", self)
            action.setShortcuts([QKeySequence(key) for key in keys])
            action.triggered.connect(lambda: run())
            self.addAction(action)
            return action

        # Clickers send either the arrow keys or Page Up and Page Down.
        add("Next", partial(self._step, 1), "Right", "PgDown", "Down", "Space")
        add("Previous", partial(self._step, -1), "Left", "PgUp", "Up")
        add("Fit", self.stage.fit, "F", "Ctrl+0")
        for name in ("undo", "redo", "save", "solve", "cancel", "next-slot"):
            self.addAction(actions[name])
        self._animate(storage.flag("animate", True))
        switches = [
            (
                add("Motion", lambda: self._animate(not self.stage.ticker.isActive()), "M"),
                self.stage.ticker.isActive(),
            )
        ]
        play = (
            [("Play", "play-day", "D")] if market.shows_a_moment and has_time(self._document.scenario) else []
        )
        colourings = []
        if market.uses_links and has_electrical_data(self._document.scenario):
            colourings = [("Voltage", "colour-voltage", "V"), ("Loading", "colour-loading", "L")]
        for text, name, key in [*play, *market.presenter_switches, *colourings]:
            switch = add(text, actions[name].trigger, key)
            actions[name].toggled.connect(switch.setChecked)
            switches.append((switch, actions[name].isChecked()))
        for action, checked in switches:
            action.setCheckable(True)
            action.setChecked(checked)
        buttons = []
        for action in [*(switch for switch, _ in switches), add("Leave", self.close, "Esc", *present_keys())]:
            buttons.append(QToolButton())
            buttons[-1].setDefaultAction(action)
        return buttons

    def _animate(self, on: bool) -> None:
        storage.settings().setValue("animate", on)
        (self.stage.ticker.start if on else self.stage.ticker.stop)()
        self.stage.update()

    def _step(self, step: int) -> None:
        self._document.show_variant(self._document.variant + step)

    def _refresh(self) -> None:
        scenario, chosen = self._document.scenario, self._document.selection.single
        self.title.setText(" ".join(scenario.name.split()))
        say(self.caption, " ".join(scenario.caption.split())[:400])
        self._card_area.setVisible(isinstance(chosen, str | LinkKey))
        if isinstance(chosen, str):
            self.subject.setText(scenario.prosumer(chosen).label)
        elif isinstance(chosen, LinkKey):
            self.subject.setText(scenario.link_label(scenario.link_index_of[chosen]))

    def closeEvent(self, event: QCloseEvent) -> None:
        for task in self.findChildren(Task):
            task.close()
