"""Help's list of shortcuts, read from the actions themselves."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QTreeWidget, QTreeWidgetItem, QWidget

from ceap_gui.ui.commands.actions import Actions
from ceap_gui.ui.widgets.basic import column, named

_MOUSE = (
    ("Add a prosumer", "Double-click"),
    ("Link two prosumers", "Drag one onto the other"),
    ("Add a linked prosumer", "Drag from a rim to empty space"),
    ("Rename, or set a capacity", "Double-click it"),
    ("Select several", "Drag a box, or Shift+click"),
    ("Move without snapping", "Alt+drag"),
    ("Zoom", "Wheel"),
    ("Pan", "Middle button, or Space+drag"),
)
_TABLES = (
    ("Edit a cell", "Type, F2 or Enter"),
    ("Next cell", "Tab or Enter"),
    ("Insert a row", "Ins"),
    ("Empty the selected cells", "Del"),
    ("Sort results by this column", "Space"),
)


_PRESENTING = (
    ("Next or previous variant", "Arrow keys, PgDown, PgUp"),
    ("Throw a link's switch", "Double-click it"),
    ("Motion, prices, baseline, fit", "M, P, B, F"),
    ("Leave", "Esc"),
)


def show_shortcuts(window: QWidget, actions: Actions) -> None:
    groups: dict[str, list[tuple[str, str]]] = {"Mouse": list(_MOUSE), "On the canvas": [], "Anywhere": []}
    for action in actions.all():
        if keys := ", ".join(
            key.toString(QKeySequence.SequenceFormat.NativeText) for key in action.shortcuts()[:2]
        ):
            on_canvas = action.shortcutContext() == Qt.ShortcutContext.WidgetShortcut
            name = action.objectName()
            title = (
                name.capitalize() if name in ("undo", "redo") else action.text().replace("&", "").rstrip("…")
            )
            adding = name.startswith("add") or name == "note"
            groups["On the canvas" if on_canvas else "Anywhere"].append(
                (f"Add {title}" if adding else title, keys)
            )
    tree = named(QTreeWidget(), "Shortcuts")
    tree.setAlternatingRowColors(True)
    tree.setHeaderLabels(["To do this", "Use"])
    for title, entries in (
        groups | {"In tables": list(_TABLES), "While presenting": list(_PRESENTING)}
    ).items():
        QTreeWidgetItem(tree, [title]).addChildren([QTreeWidgetItem(list(entry)) for entry in entries])
    tree.expandAll()
    tree.resizeColumnToContents(0)
    dialog = QDialog(window)
    dialog.setWindowTitle("Shortcuts")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setLayout(column(tree))
    dialog.resize(560, 600)
    dialog.show()
