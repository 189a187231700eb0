"""What a first start offers."""

from functools import partial

from PySide6.QtWidgets import QWidget

from ceap_gui.files.resources import EXAMPLES
from ceap_gui.jobs.grids import open_scenario
from ceap_gui.ui.commands.files import FileCommands
from ceap_gui.ui.dialogs.manual import show_manual
from ceap_gui.ui.document import storage
from ceap_gui.ui.widgets.banner import Banner


def welcome_once(window: QWidget, files: FileCommands, banner: Banner) -> None:
    if storage.flag("welcomed", False):
        return
    storage.settings().setValue("welcomed", True)

    def open_example(name: str) -> None:
        files.new(open_scenario(EXAMPLES / f"{name}.json").scenario)

    choices = [
        ("A Street with Solar Roofs", partial(open_example, "solar-street")),
        ("The Paper's Example", partial(open_example, "four-prosumers")),
        ("The Tutorial", partial(show_manual, window, "tutorial")),
    ]
    banner.post("welcome", "Welcome. Where would you like to start?", choices=choices)
