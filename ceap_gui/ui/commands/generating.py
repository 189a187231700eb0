"""File > Generate Feeder."""

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from ceap_gui.jobs.grids import feeder_job
from ceap_gui.ui.commands.files import FileCommands
from ceap_gui.ui.form_dialog import FormDialog, whole_number_in


def ask_for_feeder(window: QWidget, files: FileCommands) -> None:
    count, loops, seed, blocks = QLineEdit("500"), QLineEdit("0"), QLineEdit("1"), QCheckBox()
    blocks.setChecked(True)

    def start() -> None:
        job = feeder_job(
            whole_number_in(count), whole_number_in(seed), whole_number_in(loops), not blocks.isChecked()
        )
        files.create(job, "Generating")

    rows = ("Prosumers", count), ("Loops", loops), ("Seed", seed), ("With block offers", blocks)
    FormDialog(
        window, "Generate Feeder", rows, start, "The feeder is made up. The same seed gives the same one."
    )
