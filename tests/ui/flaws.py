"""Finds text that is cut off and prosumers that are covered, in a window as it stands."""

from itertools import combinations

from PySide6.QtCore import QPoint, QRect, QRectF, Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractScrollArea,
    QLabel,
    QScrollArea,
    QTabBar,
    QToolBar,
    QToolButton,
    QWidget,
)

from ceap_gui.drawing.charts.view import ChartView
from ceap_gui.ui.canvas.viewer import Viewer
from ceap_gui.ui.widgets.basic import OneLine

_SLACK = 2


def flaws(window):
    found = []
    for widget in window.findChildren(QWidget):
        if not widget.isVisible() or widget.window() is not window:
            continue
        if isinstance(widget, Viewer):
            found += _on_canvas(widget)
        elif isinstance(widget, ChartView):
            names = widget.names.texts.values() if widget.names else ()
            found += [f"bar named {name!r}" for name in names if "…" in name[:12]]
        elif isinstance(widget, QScrollArea) and widget.horizontalScrollBar().maximum() > _SLACK:
            found.append(f"{type(widget.widget()).__name__} is too wide for its panel")
        elif widget.objectName() == "qt_toolbar_ext_button" and isinstance(widget.parent(), QToolBar):
            found.append(f"buttons missing from the {widget.parent().windowTitle()}")
        elif isinstance(widget, QLabel | QAbstractButton) and widget.text() and _is_clipped(widget):
            found.append(f"clipped {widget.text()[:50]!r}")
    return found


def _is_clipped(widget):
    if isinstance(widget.parent(), QTabBar):
        return False
    if _sticks_out(widget):
        return True
    if isinstance(widget, OneLine):  # a remark may end in an ellipsis, but a figure or a title may not
        needed = widget.fontMetrics().horizontalAdvance(widget.text())
        return widget.property("tone") != "muted" and needed > widget.contentsRect().width() + 1
    if isinstance(widget, QLabel) and widget.wordWrap():
        return widget.heightForWidth(widget.width()) > widget.height() + _SLACK
    has_icon = isinstance(widget, QToolButton) and not widget.icon().isNull()
    if has_icon and widget.toolButtonStyle() == Qt.ToolButtonStyle.ToolButtonIconOnly:
        return False
    if isinstance(widget, QLabel):
        return widget.sizeHint().width() > widget.width() + _SLACK
    text = widget.fontMetrics().size(Qt.TextFlag.TextShowMnemonic, widget.text())
    return text.width() + 6 > widget.width() or text.height() > widget.height()


def _sticks_out(widget):
    """Of any widget that holds it, up to one that scrolls."""
    holder = widget
    while not holder.isWindow():
        holder = holder.parentWidget()
        if isinstance(holder.parentWidget(), QAbstractScrollArea):
            return False
        box = QRect(widget.mapTo(holder, QPoint()), widget.size())
        if not holder.rect().contains(box.adjusted(_SLACK, _SLACK, -_SLACK, -_SLACK)):
            return True
    return False


def _on_canvas(canvas):
    frame, area, found = canvas.frame, canvas.drawing_area(), []
    covers = [
        QRectF(each.geometry())
        for each in canvas.children()
        if isinstance(each, QWidget) and each.isVisible()
    ]
    covers += [*frame.hub, *(label.box for label in frame.labels if frame.detailed)]
    for index, prosumer in enumerate(canvas.diagram.scenario.prosumers):
        (x, y), reach = frame.xy[index], frame.radii[index] * 0.5
        core = QRectF(x - reach, y - reach, 2 * reach, 2 * reach)
        if not area.contains(core) or any(core.intersects(cover) for cover in covers):
            found.append(f"{prosumer.label} is covered")
    roomy = area.adjusted(-_SLACK, -_SLACK, _SLACK, _SLACK)
    found += [
        f"label {label.lines[0]!r} is cut off" for label in frame.labels if not roomy.contains(label.box)
    ]
    names = [label for label in frame.labels if label.kind == "name"]
    for first, second in combinations(names, 2):
        if first.box.adjusted(-3, -3, 3, 3).intersects(second.box):
            found.append(f"labels {first.lines[0]!r} and {second.lines[0]!r} merge")
    return found
