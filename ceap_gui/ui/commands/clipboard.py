"""Cut, copy, paste and duplicate. The clipboard holds a small scenario, as JSON text."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtWidgets import QApplication

from ceap_gui.files.extras import check_carried
from ceap_gui.files.scenario_json import FORMAT, dumps, from_bytes
from ceap_gui.files.text import MAX_FILE_BYTES
from ceap_gui.model import edits, following, variants
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.layout import with_positions
from ceap_gui.model.pasting import fitted
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.selection import Selection, all_items
from ceap_gui.ui.canvas.widget import Canvas
from ceap_gui.ui.commands.actions import Actions
from ceap_gui.ui.commands.drawing import DrawingCommands
from ceap_gui.ui.commands.street import names_in

_Key = QKeySequence.StandardKey


class ClipboardCommands(QObject):
    def __init__(self, canvas: Canvas, actions: Actions, drawing: DrawingCommands) -> None:
        super().__init__(canvas)
        self._canvas, self._document, self._drawing = canvas, canvas.document, drawing
        add = partial(actions.add, on_canvas=True)
        add("cut", "Cu&t", partial(_in_focus, "cut", self.cut), [_Key.Cut], "content-cut")
        add("copy", "&Copy", partial(_in_focus, "copy", self.copy), [_Key.Copy], "content-copy")
        add("paste", "&Paste", partial(_in_focus, "paste", self.paste), [_Key.Paste], "content-paste")
        add("duplicate", "Dupl&icate", self.duplicate, ["Ctrl+D"], "content-duplicate", when=self._copyable)
        add("select-all", "Select &All", partial(_in_focus, "selectAll", self.select_all), [_Key.SelectAll])

    def _copyable(self) -> bool:
        return bool(self._document.selection.prosumers or self._document.selection.notes)

    def copy(self) -> None:
        if not self._copyable():
            raise ScenarioError("Select prosumers or notes to copy. The links between them come along.")
        piece = edits.extract(self._document.scenario, self._document.selection)
        check_carried(piece, "the clipboard", "Copy fewer prosumers at a time, or use Duplicate.")
        QGuiApplication.clipboard().setText(dumps(piece))

    def cut(self) -> None:
        self.copy()
        self._drawing.delete("Cut")

    def paste(self) -> None:
        text = QGuiApplication.clipboard().text()
        if FORMAT not in text[:2000] or len(text) > MAX_FILE_BYTES:
            names = names_in(text)
            if not names:
                raise ScenarioError(
                    "The clipboard holds no prosumers, and no list of names. "
                    "To paste offer rows, click in the offer table."
                )
            self._drawing.add_street(names)
            return
        copied = variants.resolve(from_bytes(text.encode(errors="replace")), 0)
        file, piece = fitted(self._document.file, with_positions(copied))
        self._insert("Paste", file, piece, at_pointer=True)
        units = file.units
        if piece.units != units:
            raise ScenarioError(
                f"The pasted offers were in {piece.units.price}. They now read as {units.price}, unconverted."
            )

    def duplicate(self) -> None:
        piece = edits.extract(self._document.scenario, self._document.selection)
        self._insert("Duplicate", self._document.file, following.typed_only(piece), at_pointer=False)

    def select_all(self) -> None:
        self._document.select(Selection.of(all_items(self._document.scenario)))

    def _insert(self, name: str, file: Scenario, piece: Scenario, at_pointer: bool) -> None:
        variant, pointer = self._document.variant, self._canvas.pointer
        scenario = variants.resolve(file, variant)
        places = list(edits.positions(piece, Selection.of(all_items(piece))).values())
        if not places:
            return
        xs, ys = zip(*places, strict=True)
        dx = dy = 0.0
        if at_pointer and pointer is not None:
            x, y = self._canvas.view.to_scene(pointer)
            dx, dy = edits.snapped((x - (min(xs) + max(xs)) / 2, y - (min(ys) + max(ys)) / 2))
        taken = edits.positions(scenario, Selection.of(all_items(scenario))).values()
        cells = {
            (round(x / 40) + i, round(y / 40) + j) for x, y in taken for i in (-1, 0, 1) for j in (-1, 0, 1)
        }
        while any((round((x + dx) / 40), round((y + dy) / 40)) in cells for x, y in places):
            dy += max(ys) - min(ys) + edits.SPACING * 0.75
        pasted, selection = edits.paste(scenario, piece, dx, dy, variants.all_ids(self._document.file))
        self._document.edit_file(name, variants.fold(file, variant, pasted), variant, selection)
        self._canvas.keep_in_sight(max(selection.prosumers, default=None) or max(selection.notes))


def _in_focus(method: str, on_canvas: Callable[[], None]) -> None:
    """The Edit menu acts on the table or field that has the focus, if one has."""
    getattr(QApplication.focusWidget(), method, on_canvas)()
