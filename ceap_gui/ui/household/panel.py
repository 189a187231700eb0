"""The one editor of households, for every market. Every change goes to all that are selected."""

from functools import partial

from PySide6.QtWidgets import QTabWidget, QWidget

from ceap_gui.model.base import ScenarioError
from ceap_gui.model.household_edits import day_length
from ceap_gui.model.market_inputs import AMOUNTS, PRICES, Household
from ceap_gui.samples import homes, typical
from ceap_gui.ui.dialogs.form_dialog import choice
from ceap_gui.ui.dialogs.series_dialog import choose_series
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.household.chosen import Chosen
from ceap_gui.ui.household.day_pages import ChartPage, TablePage
from ceap_gui.ui.household.device_page import DevicePage
from ceap_gui.ui.household.number_pages import BatteryPage, TariffPage
from ceap_gui.ui.household.year_page import YearPage
from ceap_gui.ui.widgets.basic import WhenVisible, button, column, holding, label, named, row

_SOURCES = {
    "": "Typical day (made up)…",
    **typical.TYPICAL,
    "readings": "Five weeks of made-up readings",
    "remove": "No household",
}
_MOST_MADE_UP = 50


class HouseholdPanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._chosen = chosen = Chosen(document)
        self.typical = named(choice(_SOURCES), "Typical profile")
        self.typical.setSizeAdjustPolicy(self.typical.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.typical.activated.connect(self._choose_typical)
        self.day, self.table = ChartPage(chosen), TablePage(chosen)
        self.tariff, self.battery, self.device = TariffPage(chosen), BatteryPage(chosen), DevicePage(document)
        self.year = YearPage(chosen)
        self._hint = label(
            "It has no household yet. Pick a typical day, describe its year, or read a file.", "muted"
        )
        self.pages = named(QTabWidget(documentMode=True), "Household")
        self.pages.tabBar().setDrawBase(False)
        self.pages.tabBar().setStyleSheet("QTabBar::tab { padding-left: 6px; padding-right: 6px; }")
        named(self.pages.tabBar(), "Part of the household")
        self.pages.addTab(holding(column(self._hint, self.day, 1)), "Day")
        for title, page in (
            ("Year", self.year),
            ("Tariff", self.tariff),
            ("Battery", self.battery),
            ("Device", self.device),
            ("Table", self.table),
        ):
            self.pages.addTab(page, title)
        top = row(self.typical, button("From file…", lambda: choose_series(self.window(), document)))
        top.setStretch(0, 1)
        self.setLayout(column(top, chosen.question, self.pages))
        self.setFocusProxy(self.typical)
        self._chart_updates = WhenVisible(self.day, self.day.refresh)
        for signal in (document.changed, document.selection_changed, self.pages.currentChanged):
            signal.connect(self._refresh)
        self._refresh()

    def show_page(self, title: str) -> None:
        titles = [self.pages.tabText(index) for index in range(self.pages.count())]
        self.pages.setCurrentIndex(titles.index(title))

    def showEvent(self, event: object) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            self.table.editor.show_nothing()
            return
        housed = bool(self._chosen.households)
        self._hint.setVisible(not housed)
        self.day.setVisible(housed)
        for page in (self.tariff, self.battery, self.table):
            if not housed and self.pages.currentWidget() is page:
                self.pages.setCurrentIndex(0)
            self.pages.setTabEnabled(self.pages.indexOf(page), housed)
            if self.pages.currentWidget() is page:
                page.refresh()
        if self.pages.currentWidget() is self.year:
            self.year.refresh()
        if self.pages.currentWidget() is not self.table:
            self.table.editor.show_nothing()
        self._chart_updates.request()

    def _choose_typical(self) -> None:
        key, chosen = self.typical.currentData(), self._chosen
        self.typical.setCurrentIndex(0)
        fields: tuple[str, ...] = AMOUNTS
        if key == "remove":
            fields, edit = (
                (*AMOUNTS, *PRICES),
                partial(chosen.store, "Remove Household", dict.fromkeys(chosen.ids)),
            )
        elif key == "readings":
            edit = partial(self._make_up_readings)
        elif key:
            edit = partial(self._set_typical, key)
        else:
            return
        chosen.attempt(partial(chosen.replacing, fields, "readings", edit))

    def _set_typical(self, key: str) -> None:
        scenario = self._document.scenario
        households: dict[str, Household | None] = {
            id: typical.with_typical(scenario.prosumer(id).household, key, day_length(scenario), scenario)
            for id in self._chosen.ids
        }
        self._chosen.store("Set Typical Day", households)

    def _make_up_readings(self) -> None:
        document, file = self._document, self._document.file
        if len(self._chosen.ids) > _MOST_MADE_UP:
            raise ScenarioError(f"Readings are made up for at most {_MOST_MADE_UP} households at a time.")
        for id in self._chosen.ids:
            file = homes.with_made_up_readings(file, document.variant, id)
        document.edit_file("Make Up Readings", file, document.variant)
