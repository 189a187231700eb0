"""The ways to a year of data: members' readings, or made-up profiles."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from ceap_gui.ui.commands.actions import Actions
from ceap_gui.ui.dialogs import questions
from ceap_gui.ui.dialogs.series_picker import SERIES_FILES
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.banner import Banner


class YearDataCommands(QObject):
    """The dialogs are loaded on first use, to keep start-up quick."""

    def __init__(
        self,
        window: QWidget,
        document: Document,
        actions: Actions,
        banner: Banner,
        one_by_one: Callable[[list[Path]], None],
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._banner, self._one_by_one = window, document, banner, one_by_one
        actions.add("readings", "Import Members' Rea&dings…", self._choose_tables)
        actions.add("fill-year", "Give Everyone a &Year…", self._ask_for_year)
        document.changed.connect(partial(banner.dismiss, "year data"))

    def take_series(self, paths: list[Path]) -> None:
        """Meter or price files that were dropped or opened."""
        from ceap_gui.files.member_tables import are_of_several

        if are_of_several(self._document.scenario, paths):
            self._match(paths)
        else:
            self._one_by_one(paths)

    def _choose_tables(self) -> None:
        if paths := questions.choose_sources(self._window, "Members' Readings", SERIES_FILES, several=True):
            self._match(paths)

    def _match(self, paths: list[Path]) -> None:
        from ceap_gui.ui.dialogs.readings_dialog import ReadingsDialog

        self._document.commit_typing()
        ReadingsDialog(
            self._window, self._document, paths, self._tell, partial(self._one_by_one, paths)
        ).open()

    def _ask_for_year(self) -> None:
        from ceap_gui.ui.dialogs.year_dialog import YearDialog

        self._document.commit_typing()
        YearDialog(self._window, self._document, self._tell).open()

    def _tell(self, notes: list[str]) -> None:
        self._banner.post("year data", " ".join(notes))
