"""Help > Manual: the README and the pages under docs, shown without a network or a browser."""

import re
from pathlib import Path

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import QImageReader, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QDialog, QListWidget, QTextBrowser, QWidget

from ceap_gui.files.resources import MANUAL
from ceap_gui.ui.widgets.basic import named, row

_PICTURE_WIDTH = 720
_MARKET_PAGES = {"auction": "day-ahead", "balancing": "balancing", "year": "year"}
_TAB_PAGES = {
    "Invest": "investments",
    "Links": "grid-check",
    "Payments": "spot-market",
    "Lying": "spot-market",
    "Whole units": "spot-market",
    "Slots": "derived-offers",
}


def pages() -> dict[Path, str]:
    """With their titles, in the order of the README's table."""
    listed = re.findall(r"^\| \[(.+?)\]\((docs/.+?\.md)\)", MANUAL.read_text("utf-8"), re.MULTILINE)
    return {MANUAL: "Overview"} | {MANUAL.parent / path: title for title, path in listed}


def anchor_of(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading.strip().lower()).replace(" ", "-")


def page_about(market: str, tab: str) -> str:
    """The name of the page that helps with a market's view, and with the result tab that is open."""
    for word, page in _TAB_PAGES.items():
        if tab.startswith(word):
            return page
    return _MARKET_PAGES.get(market, "window")


def show_manual(window: QWidget, page: str) -> None:
    manual = window.findChild(Manual) or Manual(window)
    names = [path.stem for path in pages()]
    manual.contents.setCurrentRow(names.index(page))
    manual.show()
    manual.activateWindow()


class Manual(QDialog):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.setWindowTitle("Manual")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._pages = pages()
        self.contents, self.page = named(QListWidget(), "Pages"), named(QTextBrowser(openLinks=False), "Page")
        self.contents.addItems(list(self._pages.values()))
        self.contents.setSpacing(3)
        self.contents.setFixedWidth(self.contents.sizeHintForColumn(0) + 30)
        self.page.document().setDocumentMargin(16)
        self.setLayout(row(self.contents, self.page, margin=8))
        self.resize(QSize(1010, 660).boundedTo(self.screen().availableSize()))
        self.contents.currentRowChanged.connect(self._show)
        self.page.anchorClicked.connect(self._follow)
        self.contents.setCurrentRow(0)

    @property
    def _path(self) -> Path:
        return list(self._pages)[self.contents.currentRow()]

    def _show(self) -> None:
        self.page.setMarkdown(self._path.read_text("utf-8"))
        document = self.page.document()
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                table = frame.format()
                table.setCellPadding(5)
                table.setTopMargin(8)
                table.setBottomMargin(8)
                frame.setFormat(table)
        for number in range(document.blockCount()):
            block = document.findBlockByNumber(number)
            cursor, layout = QTextCursor(block), block.blockFormat()
            if layout.headingLevel():
                layout.setTopMargin(16 * bool(number))
                layout.setBottomMargin(6)
            layout.setNonBreakableLines(False)
            cursor.setBlockFormat(layout)
        self._fit_pictures(document)

    def _fit_pictures(self, document: QTextDocument) -> None:
        ratio = self.devicePixelRatioF()
        for name in re.findall(r"!\[.*?\]\((.+?)\)", self._path.read_text("utf-8")):
            picture = QImageReader(str(self._path.parent / name)).read()
            picture = picture.scaledToWidth(
                round(_PICTURE_WIDTH * ratio), Qt.TransformationMode.SmoothTransformation
            )
            picture.setDevicePixelRatio(ratio)
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), picture)
        document.markContentsDirty(0, document.characterCount())

    def _follow(self, link: QUrl) -> None:
        target = (self._path.parent / link.path()).resolve() if link.path() else self._path
        if target not in self._pages:
            return
        self.contents.setCurrentRow(list(self._pages).index(target))
        document = self.page.document()
        for block in map(document.findBlockByNumber, range(document.blockCount())):
            if block.blockFormat().headingLevel() and anchor_of(block.text()) == link.fragment():
                self.page.verticalScrollBar().setValue(
                    round(document.documentLayout().blockBoundingRect(block).top())
                )
