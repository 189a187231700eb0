"""Other ways to start a scenario: examples, imports and generated feeders."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from ceap_gui.jobs.balancing import portfolio_job
from ceap_gui.jobs.grids import feeder_job
from ceap_gui.model.numbers import listed
from ceap_gui.ui.commands.actions import Actions
from ceap_gui.ui.commands.files import FileCommands, readable_files
from ceap_gui.ui.commands.year_data import YearDataCommands
from ceap_gui.ui.dialogs import questions
from ceap_gui.ui.dialogs.form_dialog import FormDialog, whole_number_in
from ceap_gui.ui.dialogs.gallery import Gallery
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.banner import Banner

if TYPE_CHECKING:
    from ceap_gui.files.imported import Imported


def _names(paths: list[Path]) -> str:
    return listed([f"“{path.name}”" for path in paths], 5)


class SourceCommands(QObject):
    """The importers are loaded on first use, to keep start-up quick."""

    def __init__(
        self, window: QWidget, document: Document, files: FileCommands, actions: Actions, banner: Banner
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._files, self._banner = window, document, files, banner
        actions.add(
            "examples",
            "E&xamples…",
            lambda: Gallery(window, files.new).open(),
            ["Ctrl+G"],
            "view-grid-outline",
        )
        actions.add("generate", "&Generate Feeder…", self._ask_for_feeder)
        actions.add("portfolio", "Generate &Portfolio…", self._ask_for_portfolio)
        actions.add("import", "&Import…", self._choose_imports, ["Ctrl+I"])
        actions.add("template", "Save Import &Template…", self._save_template)
        self._year_data = YearDataCommands(window, document, actions, banner, self._read_singly)
        files.brought.connect(self.open_or_import)

    def open_or_import(self, paths: list[Path], importing: bool = False) -> None:
        """Sends each file where it belongs. Series wait for the grid that comes with them."""
        from ceap_gui.files.file_kinds import ACCEPTED, kind_of

        kinds = {path: kind_of(path) for path in paths}
        scenarios, grids, tables, series, unknown = (
            [path for path in kinds if kinds[path] == kind]
            for kind in ("scenario", "grid", "table", "series", "unknown")
        )
        bases = scenarios + grids
        notes = []
        if unknown:
            notes.append(f"Not read: {_names(unknown)}. {ACCEPTED}")
        if bases[1:]:
            notes.append(f"A window holds one scenario or grid, so these were not read: {_names(bases[1:])}.")
        self._banner.dismiss("brought")
        if notes:
            self._banner.post("brought", " ".join(notes), "warning")
        read_series = partial(self._read_series, series)
        if scenarios and not tables and not importing:
            self._files.open(scenarios[0], read_series)
        elif bases or tables:
            self.import_files(bases[:1] + tables, read_series)
        else:
            read_series()

    def import_files(self, paths: list[Path], then: Callable[[], None] | None = None) -> None:
        from ceap_gui.ui.dialogs.import_dialog import ImportDialog

        self._document.commit_typing()
        ImportDialog(self._window, paths, self._document.scenario, partial(self._take, then)).open()

    def _read_series(self, paths: list[Path]) -> None:
        if paths:
            self._year_data.take_series(paths)

    def _read_singly(self, paths: list[Path]) -> None:
        from ceap_gui.ui.commands.series_target import SeriesQueue

        SeriesQueue(self._window, self._document, paths, self.import_files).start()

    def _take(self, then: Callable[[], None] | None, imported: "Imported", adding: bool) -> None:
        if adding:
            self._document.edit("Import", imported.scenario)
        elif self._files.may_discard():
            self._files.show(imported.scenario, modified=True)
        else:
            return
        text = " ".join(["Imported:", *imported.read, *imported.warnings])
        self._banner.post("import", text, "warning" if imported.warnings else "info")
        if then:
            then()

    def _choose_imports(self) -> None:
        if paths := questions.choose_sources(self._window, "Import", readable_files(), several=True):
            self.open_or_import(paths, importing=True)

    def _save_template(self) -> None:
        from ceap_gui.files.tables.scenario_sheets import save_template

        if path := questions.choose_target(
            self._window, "Save Template", Path("members.xlsx"), "Workbooks (*.xlsx)"
        ):
            save_template(path)
            self._banner.post("export", f"The template is at {path}.")

    def _ask_for_feeder(self) -> None:
        count, loops, seed, blocks = QLineEdit("500"), QLineEdit("0"), QLineEdit("1"), QCheckBox()
        blocks.setChecked(True)

        def start() -> None:
            job = feeder_job(
                whole_number_in(count), whole_number_in(seed), whole_number_in(loops), not blocks.isChecked()
            )
            self._files.create(job, "Generating")

        rows = ("Prosumers", count), ("Loops", loops), ("Seed", seed), ("With block offers", blocks)
        FormDialog(
            self._window,
            "Generate Feeder",
            rows,
            start,
            "The feeder is made up. The same seed gives the same one.",
        )

    def _ask_for_portfolio(self) -> None:
        count, seed = QLineEdit("1000"), QLineEdit("1")
        FormDialog(
            self._window,
            "Generate Portfolio",
            (("Prosumers", count), ("Seed", seed)),
            lambda: self._files.create(
                portfolio_job(whole_number_in(count), whole_number_in(seed)), "Generating"
            ),
            "Made-up heat pumps and micro-CHPs, for the balancing market.",
        )
