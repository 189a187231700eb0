"""Works the window as a person does: with mouse and keyboard events."""

import shiboken6
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QLineEdit

from ceap_gui.model.layout import with_positions
from ceap_gui.model.scenario import LinkKey
from ceap_gui.ui.widgets.basic import WhenVisible

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier


class User:
    def __init__(self, window, qtbot):
        self.window, self.qtbot = window, qtbot
        self.document, self.canvas = window.document, window.canvas

    @property
    def scenario(self):
        return self.document.scenario

    @property
    def market(self):
        return self.window.market

    def start_from(self, scenario):
        self.window.files.show(with_positions(scenario))
        self.canvas.setFocus()

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=90_000)

    def result(self):
        self.until(lambda: self.market.clearing.result is not None)
        self.settle()
        return self.market.clearing.result

    def settle(self):
        for _ in range(3):
            QApplication.processEvents()
            for pending in self.window.findChildren(WhenVisible) if shiboken6.isValid(self.window) else ():
                pending.flush()

    def spot(self, target):
        """A pixel on the canvas, a prosumer by its id, or a link's label by its ends."""
        if isinstance(target, tuple) and isinstance(target[0], str):
            return self.canvas.frame.label_box(LinkKey(*target)).center().toPoint()
        if isinstance(target, str):
            return self.canvas.frame.anchor(target).toPoint()
        return QPoint(*target) if isinstance(target, tuple) else QPointF(target).toPoint()

    def _in_window(self, target, widget):
        return (widget or self.canvas).mapTo(self.window, self.spot(target))

    def click(self, target, modifiers=PLAIN, widget=None):
        QTest.mouseClick(self.window.windowHandle(), LEFT, modifiers, self._in_window(target, widget))
        self.settle()

    def double_click(self, target):
        QTest.mouseDClick(self.window.windowHandle(), LEFT, PLAIN, self._in_window(target, None))
        self.settle()

    def drag(self, start, stop, button=LEFT, widget=None, release=True):
        handle = self.window.windowHandle()
        start, stop = self._in_window(start, widget), self._in_window(stop, widget)
        QTest.mousePress(handle, button, PLAIN, start)
        for share in (0.3, 0.6, 1):
            QTest.mouseMove(handle, start + (stop - start) * share)
        if release:
            QTest.mouseRelease(handle, button, PLAIN, stop)
        self.settle()

    def press(self, *keys):
        for key in keys:
            combination = QKeySequence(key)[0]
            focus = QApplication.focusWidget() or self.window
            QTest.keyClick(focus, combination.key(), combination.keyboardModifiers())
            self.settle()

    def type(self, text):
        for letter in text:
            if letter in "\t\n":
                self.press("Tab" if letter == "\t" else "Return")
            elif letter.isascii():
                QTest.keyClicks(QApplication.focusWidget(), letter)
            else:
                QApplication.sendEvent(
                    QApplication.focusWidget(), QKeyEvent(QEvent.Type.KeyPress, 0, PLAIN, letter)
                )

    def fill(self, field, text):
        field.setFocus()
        self.press("Ctrl+A", "Del")
        self.type(text + "\n")

    def click_cell(self, table, row, column=0, modifiers=PLAIN):
        self.settle()
        self.click(table.visualRect(table.model().index(row, column)).center(), modifiers, table.viewport())

    def click_button(self, text, within=None):
        self.settle()
        buttons = (within or self.window).findChildren(QAbstractButton)
        found = [b for b in buttons if b.isVisible() and b.text().replace("&", "").startswith(text)]
        assert found, f"no button {text!r}"
        QTest.mouseClick(found[0], LEFT, PLAIN, QPoint(8, found[0].height() // 2))
        self.settle()

    def open_tab(self, title):
        """A tab, or else a page within one."""
        tabs = self.window.results.tabs

        def pick(bar, title):
            for index in range(bar.count()):
                if bar.tabText(index).replace("&&", "&").startswith(title):
                    self.click(bar.tabRect(index).center(), widget=bar)
                    return True
            return False

        if pick(tabs.tabBar(), title):
            return tabs.page
        for name, group in tabs.groups.items():
            if pick(tabs.tabBar(), name) and pick(group.bar, title):
                return tabs.page
        raise AssertionError(f"no tab {title!r}")

    def answering(self, *answers):
        """Answers the next modal dialogs in turn: a path for a file dialog, else a button's text."""

        def answer():
            dialog = QApplication.activeModalWidget()
            if dialog is None:
                QTimer.singleShot(10, self.window, answer)
                return
            if len(answers) > 1:
                self.answering(*answers[1:])
            if isinstance(dialog, QFileDialog):
                line = dialog.findChild(QLineEdit, "fileNameEdit")
                line.setText(str(answers[0]))
                dialog.accept()
            else:
                next(b for b in dialog.buttons() if b.text().replace("&", "") == answers[0]).click()
            QTimer.singleShot(0, self.window, self.window.activateWindow)

        QTimer.singleShot(10, self.window, answer)

    def refocus(self):
        self.window.activateWindow()
        self.until(self.window.isActiveWindow)
        self.canvas.setFocus()


def texts(table):
    model = table.model()
    return [[model.index(r, c).data() for c in range(model.columnCount())] for r in range(model.rowCount())]
