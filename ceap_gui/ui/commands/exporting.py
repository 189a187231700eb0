"""File > Export. Files are written by a background process; only the clipboard is served here."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QPoint, QSizeF, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu, QWidget

from ceap_gui import exports
from ceap_gui.drawing.charts.view import ChartView
from ceap_gui.drawing.diagram import Diagram
from ceap_gui.drawing.glyphs import shortened
from ceap_gui.drawing.pictures import chart_picture, diagram_picture
from ceap_gui.files.text import write_or_explain
from ceap_gui.jobs import decision
from ceap_gui.jobs.process import Job
from ceap_gui.model.base import ScenarioError
from ceap_gui.present.chart import Chart
from ceap_gui.present.overlay import Overlay
from ceap_gui.ui.canvas.viewer import Viewer
from ceap_gui.ui.commands.actions import Actions
from ceap_gui.ui.dialogs import questions
from ceap_gui.ui.document.task import Task
from ceap_gui.ui.shell.market_view import MarketView
from ceap_gui.ui.shell.markets import Markets
from ceap_gui.ui.widgets.banner import Banner
from ceap_gui.ui.widgets.basic import menu_text


class ExportCommands(QObject):
    def __init__(
        self,
        window: QWidget,
        canvas: Viewer,
        actions: Actions,
        banner: Banner,
        markets: Markets,
    ) -> None:
        super().__init__(window)
        self._window, self._canvas, self._actions, self._banner, self._markets = (
            window,
            canvas,
            actions,
            banner,
            markets,
        )
        self._target = Path()
        self.task = Task(self, background=True)
        self.task.title = "Exporting"
        self.task.changed.connect(self._report)
        for kind, title in exports.FORMATS.items():
            keys = ["Ctrl+E"] if kind == "pdf" else []
            actions.add(
                f"export-{kind}",
                f"{title}…",
                partial(self._choose, kind),
                keys,
                when=lambda: self.task.state != "running",
            )
        actions.add(
            "export-members",
            "A Page for Each Member (Year)…",
            self._choose_member_pages,
            when=lambda: self.task.state != "running" and self._market().member_reporter(),
        )
        actions.add("copy-diagram", "Copy Diagram as Picture", self._copy_diagram, ["Ctrl+Shift+C"])
        self.menu = actions.fill(
            QMenu("&Export", window),
            " ".join(f"export-{kind}" for kind in exports.FORMATS) + " export-members - copy-diagram",
        )
        self._charts = self.menu.addMenu("Chart as Picture")
        self._charts.aboutToShow.connect(self._list_charts)

    def _market(self) -> MarketView:
        return self._markets.current

    def show_chart_menu(self, chart: Chart, where: QPoint) -> None:
        menu = QMenu(self._window)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction(
            "&Copy Picture", lambda: QGuiApplication.clipboard().setImage(chart_picture(chart).image())
        )
        menu.addAction("&Save Picture…", partial(self._actions.attempt, partial(self._save_chart, chart)))
        menu.popup(where)

    def _overlay(self) -> Overlay:
        market = self._market()
        return market.shown_overlay() if market.clearing.result is not None else Overlay()

    def _choose(self, kind: str) -> None:
        document = self._canvas.document
        document.commit_typing()
        suggestion = questions.file_name(
            document.path.stem if document.path else document.scenario.name, f".{kind}"
        )
        if path := questions.choose_target(
            self._window, "Export", suggestion, f"{exports.FORMATS[kind]} (*.{kind})"
        ):
            self.export(path)

    def _choose_member_pages(self) -> None:
        document = self._canvas.document
        document.commit_typing()
        name = document.path.stem if document.path else document.scenario.name
        suggestion = questions.file_name(f"{name} members".strip(), ".pdf")
        if path := questions.choose_target(self._window, "Export", suggestion, "Pages (*.pdf *.html)"):
            exports.check_takes_pages(path)
            self._start(exports.Export(path, document.scenario, self._market().member_reporter()))

    def _start(self, export: exports.Export) -> None:
        self._target = export.path
        self.task.start(Job(exports.write, (export,)), self.task.title)

    def export(self, path: Path) -> None:
        kind, market, document = exports.format_of(path), self._market(), self._canvas.document
        scenario = document.scenario if document.variant else document.file
        shown = self._overlay() if kind in ("png", "svg") and market.clearing.result is not None else None
        reporter = market.reporter()
        if kind in exports.WITH_COMPARISON:
            options, result = self._markets.settings.options, market.clearing.result
            request = decision.ReportRequest(
                document.file, document.variant, market.name, options, result, market.year_outcome()
            )
            reporter = partial(decision.report, reporter, request)
        export = exports.Export(path, scenario, reporter, shown, self._canvas.look.offer_tables)
        self._start(export)

    def _report(self) -> None:
        self._actions.update_enabled()
        if self.task.state == "done":
            self._banner.post("export", f"Exported to {self._target}.")
        elif self.task.error:
            self._banner.post("export", f"Nothing was exported. {self.task.error}", "error")

    def _copy_diagram(self) -> None:
        diagram = Diagram(self._canvas.document.scenario, self._overlay())
        QGuiApplication.clipboard().setImage(
            diagram_picture(diagram, QSizeF(1600, 1200), self._canvas.look.offer_tables).image()
        )

    def _list_charts(self) -> None:
        self._charts.clear()
        for view in self._window.findChildren(ChartView):
            if view.isVisible() and view.chart:
                save = partial(self._actions.attempt, partial(self._save_chart, view.chart))
                self._charts.addAction(menu_text(shortened(view.chart.title, 40)) + "…", save)
        if self._charts.isEmpty():
            self._charts.addAction("No chart is showing").setEnabled(False)

    def _save_chart(self, chart: Chart) -> None:
        path = questions.choose_target(
            self._window, "Save Chart", questions.file_name(chart.title, ".png"), "Pictures (*.png *.svg)"
        )
        if not path:
            return
        if path.suffix.lower() not in (".png", ".svg"):
            raise ScenarioError("A chart is saved as .png or .svg.")
        picture = chart_picture(chart)
        write_or_explain(path, picture.png() if path.suffix.lower() == ".png" else picture.svg())
