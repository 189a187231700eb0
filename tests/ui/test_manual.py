from PySide6.QtCore import QUrl

from ceap_gui.ui.dialogs.manual import Manual


def test_help_opens_the_manual_and_follows_a_link_to_its_heading(user):
    user.press("F1")
    manual = user.window.findChild(Manual)
    assert manual.contents.currentItem().text() == "The window"
    manual.contents.setCurrentRow(0)
    assert manual.isVisible() and "Draw an electricity grid" in manual.page.toPlainText()
    manual.page.anchorClicked.emit(QUrl("docs/window.md#export"))
    assert (
        manual.contents.currentItem().text() == "The window" and manual.page.verticalScrollBar().value() > 0
    )
