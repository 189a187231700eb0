"""The main window: puts the parts together."""

from functools import partial
from pathlib import Path
from typing import ClassVar

from PySide6.QtCore import QByteArray, QPoint, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QMainWindow, QSplitter, QWidget

from ceap_gui import __version__
from ceap_gui.drawing.site_plan import PICTURE_SUFFIXES
from ceap_gui.model.electrical_levels import has_electrical_data
from ceap_gui.model.selection import Selection
from ceap_gui.present.chart import Chart
from ceap_gui.ui.canvas.widget import Canvas
from ceap_gui.ui.commands.actions import Actions, present_keys
from ceap_gui.ui.commands.arranging import ArrangingCommands
from ceap_gui.ui.commands.clipboard import ClipboardCommands
from ceap_gui.ui.commands.drawing import DrawingCommands
from ceap_gui.ui.commands.exporting import ExportCommands
from ceap_gui.ui.commands.files import FileCommands
from ceap_gui.ui.commands.history import add_history_actions
from ceap_gui.ui.commands.navigation import NavigationCommands
from ceap_gui.ui.commands.site_plan import SitePlanCommands
from ceap_gui.ui.commands.sources import SourceCommands
from ceap_gui.ui.dialogs.manual import page_about, show_manual
from ceap_gui.ui.dialogs.shortcuts import show_shortcuts
from ceap_gui.ui.document import storage
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.document.task import Task
from ceap_gui.ui.physics.commands import PhysicsCommands
from ceap_gui.ui.physics.switching import SwitchingCommand
from ceap_gui.ui.shell import bug_report, menus
from ceap_gui.ui.shell.baseline import BaselineCommand
from ceap_gui.ui.shell.market_view import MarketView
from ceap_gui.ui.shell.markets import Markets
from ceap_gui.ui.shell.outcome_display import OutcomeDisplay
from ceap_gui.ui.shell.palette import palette
from ceap_gui.ui.shell.presentation import Presentation
from ceap_gui.ui.shell.results import ResultsPanel
from ceap_gui.ui.shell.side_panel import SidePanel
from ceap_gui.ui.shell.time_strip import Player, TimeStrip, has_time
from ceap_gui.ui.shell.variant_bar import VariantBar
from ceap_gui.ui.widgets.banner import Banner
from ceap_gui.ui.widgets.basic import column, holding, scrolling, show_only
from ceap_gui.ui.widgets.progress import ProgressLine

_Key = QKeySequence.StandardKey


class MainWindow(QMainWindow):
    open_windows: ClassVar[list["MainWindow"]] = []

    def __init__(self) -> None:
        super().__init__()
        MainWindow.open_windows.append(self)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setAcceptDrops(True)
        self.document = Document(self)
        self.banner = Banner()
        self.banner.setObjectName("messages")
        self.canvas = Canvas(self.document)
        self.variants = VariantBar(self.document)
        self.presentation: Presentation | None = None
        self.side = SidePanel(self.document)
        self.results = ResultsPanel(self.document)
        self.progress = ProgressLine()
        self.commands = Actions(self, self.canvas, self.banner)
        self.markets = Markets(self, self.document, self.commands)
        self._market_parts: dict[MarketView, tuple[QWidget, list[QWidget], list[QWidget]]] = {}
        self.player = Player(self.document, self, lambda: self.market.clearing.running)
        self.time_strip = TimeStrip(self.player)
        self.display = OutcomeDisplay(
            self.canvas, self.results.headline, self.results.banner, self.results.grid_line
        )
        self._lay_out()
        self.markets.built.connect(self._adopt_market)
        self.markets.switched.connect(self._show_market)
        self.markets.show("spot")
        self._add_commands()
        self._restore_layout()
        for signal in (self.document.changed, self.document.selection_changed, self.markets.switched):
            signal.connect(self._update_state)
        self.document.file_state_changed.connect(self._update_state)
        self.document.replaced.connect(self.navigation.finder.clear)
        self._update_state()
        self.canvas.setFocus()

    @property
    def market(self) -> MarketView:
        return self.markets.current

    def _adopt_market(self, market: MarketView) -> None:
        self._market_parts[market] = (
            self.results.add_market(market.tabs),
            market.make_strips(),
            market.make_time_controls(),
        )
        self.progress.watch(market.clearing.task)
        market.changed.connect(self.commands.update_enabled)

    def _show_market(self) -> None:
        tabs, strips, controls = self._market_parts[self.market]
        self.results.show_market(tabs)
        self.side.show_market(self.market)
        self.time_strip.show_controls(controls)
        self.time_strip.setVisible(self.market.shows_a_moment)
        if not self.market.shows_a_moment:
            self.player.stop()
        show_only(self._strips, strips)
        self.display.follow(self.market)

    def _lay_out(self) -> None:
        self._strips = column(spacing=0)
        self._side_area = scrolling(self.side)
        self._side_area.setMinimumWidth(300)
        self._rows = QSplitter(Qt.Orientation.Vertical, handleWidth=1, childrenCollapsible=False)
        self._columns = QSplitter(Qt.Orientation.Horizontal, handleWidth=1, childrenCollapsible=False)
        for splitter, main, extra, sizes in (
            (
                self._rows,
                holding(
                    column(self.variants, self.canvas, self.banner, self.time_strip, self._strips, spacing=0)
                ),
                self.results,
                [420, 250],
            ),
            (self._columns, self._rows, self._side_area, [900, 360]),
        ):
            splitter.addWidget(main)
            splitter.addWidget(extra)
            splitter.setStretchFactor(0, 1)
            splitter.setSizes(sizes)
        self.setCentralWidget(self._columns)
        self.results.height_wanted.connect(self._make_room_for_results)

    def _make_room_for_results(self, height: int) -> None:
        """It only ever grows, so that the tabs do not jump to and fro under the pointer."""
        total = sum(self._rows.sizes())
        height = max(self.results.height(), min(height, total // 2))
        self._rows.setSizes([total - height, height])

    def _add_commands(self) -> None:
        actions = self.commands
        self.files = FileCommands(self, self.document, actions, self.banner)
        add_history_actions(actions, self.document)
        ClipboardCommands(
            self.canvas, actions, DrawingCommands(self.canvas, actions, lambda: not self.market.own_inputs)
        )
        self.physics = PhysicsCommands(self.canvas, actions, self.results.banner, self.markets)
        self.results.add_grid_controls(actions["typical-cables"], list(self.physics.colourings.values()))
        self.switching = SwitchingCommand(
            self, self.document, actions, self.results.banner, self.markets.settings
        )
        self.site_plan = SitePlanCommands(self.canvas, actions, self.banner, self.files.disk)
        self.arranging = ArrangingCommands(self.canvas, actions)
        self.navigation = NavigationCommands(self.canvas, actions)
        actions.add("new-window", "New &Window", lambda: MainWindow().show(), ["Ctrl+Shift+N"])
        actions.add("close", "&Close Window", self.close, [_Key.Close, "Ctrl+W"])
        actions.add("quit", "&Quit", QApplication.closeAllWindows, [_Key.Quit, "Ctrl+Q"])
        actions.add(
            "edit-offer",
            "&Edit in the Side Panel",
            self._focus_side,
            ["Return", "Enter"],
            on_canvas=True,
            when=lambda: self.document.selection.size,
        )
        actions.add("next-area", "Go to the &Next Area", self._focus_next_area, ["F6"])
        actions.add("escape", "Cancel, Deselect or Return to the Canvas", self._escape, ["Esc"])
        actions.add_switch(
            "offer-tables", "Offer Ta&bles on the Canvas", self._show_offer_tables, False, ["Ctrl+T"]
        )
        actions.add_switch("side-panel", "&Side Panel", self._side_area.setVisible, True, ["F9"])
        actions.add_switch("results", "&Results", self.results.setVisible, True, ["F8"])
        actions.add("solve", "&Solve", self._solve, ["F5"], "play")
        actions.add_switch(
            "auto", "Solve After Each &Edit", self.markets.set_automatic, True, glyph="autorenew"
        )
        actions.add(
            "cancel",
            "&Cancel Solving",
            lambda: self.market.clearing.task.cancel(),
            ["Ctrl+."],
            when=lambda: self.market.clearing.running,
        )
        play = actions.add(
            "play-day",
            "Play the Da&y",
            self.player.toggle,
            ["Ctrl+Shift+P"],
            when=lambda: self.market.shows_a_moment and has_time(self.document.scenario),
        )
        play.setCheckable(True)
        self.player.changed.connect(lambda: play.setChecked(self.player.playing))
        actions.add("manual", "&Manual", self._help, ["F1"])
        actions.add("shortcuts", "&Shortcuts", partial(show_shortcuts, self, actions), ["Ctrl+/"])
        actions.add("solver", "Sol&ver…", self.markets.settings.edit)
        actions.add("bug-report", "Copy Details for a &Bug Report", partial(bug_report.copy, self.banner))
        actions.add("about", "&About", self._about)
        actions.add("present", "&Present", self._present, present_keys(), "presentation-play")
        self.sources = SourceCommands(self, self.document, self.files, actions, self.banner)
        self.variants.add_commands(actions, self.side.variant)
        self.exports = ExportCommands(self, self.canvas, actions, self.banner, self.markets)
        BaselineCommand(self.markets, self.document, actions)
        menus.build_menu_bar(self, actions, self.files.recent_menu, self.exports.menu)
        self.addToolBar(menus.build_toolbar(actions, self.navigation.finder))
        self.addToolBar(Qt.ToolBarArea.LeftToolBarArea, palette(actions))
        self.canvas.menu_wanted.connect(self._show_context_menu)
        for task in (self.files.task, self.exports.task, self.arranging.task, self.switching.task):
            self.progress.watch(task)
        self.statusBar().addWidget(self.display.status, 1)
        self.display.status.show()
        self.statusBar().addPermanentWidget(self.progress)
        self.statusBar().setContentsMargins(8, 0, 0, 0)
        self.statusBar().setFixedHeight(self.progress.sizeHint().height() + 4)

    def _update_state(self) -> None:
        self.setWindowTitle(self.files.name().replace("[*]", "[*][*]") + "[*]")
        self.setWindowModified(self.document.modified)
        scenario = self.document.scenario
        self.results.colourings.setVisible(self.market.uses_links and has_electrical_data(scenario))
        self.results.offer.setVisible(
            self.market.uses_links
            and bool(scenario.links)
            and not has_electrical_data(scenario)
            and any(each.is_grid_connection for each in scenario.prosumers)
        )
        self.commands.update_enabled()

    def _solve(self) -> None:
        self.document.commit_typing()
        self.market.clearing.solve()

    def _present(self) -> None:
        if self.presentation:
            self.presentation.activateWindow()
            return
        self.document.commit_typing()
        self.markets.set_automatic(True)
        self.presentation = Presentation(self, self.document, self.market, self.commands, self.player)
        self.presentation.destroyed.connect(self._end_presentation)
        self.presentation.setScreen(self.screen())
        self.presentation.setGeometry(self.screen().geometry())
        self.presentation.showFullScreen()

    def _end_presentation(self) -> None:
        self.presentation = None
        self.markets.set_automatic(self.commands["auto"].isChecked())

    def show_chart_menu(self, chart: Chart, where: QPoint) -> None:
        self.exports.show_chart_menu(chart, where)

    def _help(self) -> None:
        tabs = self.results.tabs
        show_manual(self, page_about(self.markets.name, tabs.page_title))

    def _escape(self) -> None:
        if self.canvas.cancel_gesture():
            return
        if self.canvas.placing_plan:
            self.site_plan.set_placing(False)
        elif not self.canvas.hasFocus():
            self.canvas.setFocus()
        elif self.progress.isVisible():
            self.progress.cancel.click()
        else:
            self.document.select(Selection())

    def _focus_side(self) -> None:
        selection = self.document.selection
        if not self.commands["side-panel"].isChecked():
            self.commands["side-panel"].trigger()
        if selection.links:
            self.side.links.capacity.setFocus(Qt.FocusReason.TabFocusReason)
        elif selection.prosumers:
            self.side.focus_prosumer()
        else:
            self.commands["rename"].trigger()

    def _focus_next_area(self) -> None:
        areas: list[QWidget] = [
            area for area in (self.canvas, self.side, self.results, self.banner) if area.isVisible()
        ]
        focus = self.focusWidget()
        here = next(
            (i for i, area in enumerate(areas) if focus and (area is focus or area.isAncestorOf(focus))), -1
        )
        for area in areas[here + 1 :] + areas[: here + 1]:
            for widget in (area, *area.findChildren(QWidget)):
                if (
                    widget.isVisible()
                    and widget.isEnabled()
                    and widget.focusPolicy() & Qt.FocusPolicy.TabFocus
                ):
                    widget.setFocus(Qt.FocusReason.TabFocusReason)
                    return

    def _show_offer_tables(self, shown: bool) -> None:
        self.canvas.set_look(self.canvas.look._replace(offer_tables=shown))

    def _show_context_menu(self, where: QPoint) -> None:
        menus.show_context_menu(self, self.commands, self.document.selection, where)

    def _about(self) -> None:
        self.banner.post(
            "about",
            f"CEAP GUI {__version__} clears local energy markets. Its spot market follows Cerquides, Picard "
            "and Rodríguez-Aguilar, “Defining a Continuous Marketplace for the Trading and Distribution of "
            "Energy in the Smart Grid”.",
        )

    def _restore_layout(self) -> None:
        settings = storage.settings()
        room = self.screen().availableSize()
        self.resize(room.boundedTo(QSize(1366, 768)).expandedTo(room * 0.8))
        if room.height() < 820 and "geometry" not in settings.childKeys():
            self.setWindowState(Qt.WindowState.WindowMaximized)  # leaves room for the title bar
        for key, restore in (
            ("geometry", self.restoreGeometry),
            ("rows", self._rows.restoreState),
            ("columns", self._columns.restoreState),
        ):
            if isinstance(saved := settings.value(key), QByteArray):
                restore(saved)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self not in MainWindow.open_windows:
            return
        if not self.files.may_discard():
            event.ignore()
            return
        settings = storage.settings()
        settings.setValue("geometry", self.saveGeometry())
        settings.setValue("rows", self._rows.saveState())
        settings.setValue("columns", self._columns.saveState())
        if self.presentation:
            self.presentation.destroyed.disconnect(self._end_presentation)
            self.presentation.close()
        for task in self.findChildren(Task):
            task.close()
        self.player.stop()
        self.files.close()
        # Clearing the history on destruction would signal widgets that are already gone.
        self.document.history.blockSignals(True)
        self.document.blockSignals(True)
        MainWindow.open_windows.remove(self)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.acceptProposedAction()
        if len(paths) == 1 and paths[0].suffix.lower() in PICTURE_SUFFIXES:
            self.site_plan.take(paths[0])
            return
        # After the drop has ended: a prompt inside it would freeze the file manager too.
        QTimer.singleShot(0, self, partial(self.sources.open_or_import, paths))
