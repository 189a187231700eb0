from PySide6.QtCore import QUrl

from ceap_gui.ui.dialogs.manual import Manual, page_about, pages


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


def test_each_view_has_a_page_of_help():
    asked = [("year", "Overview"), ("year", "Investments"), ("spot", "Links"), ("auction", "Bills")]
    found = [page_about(market, tab) for market, tab in asked]
    assert found == ["year", "investments", "grid-check", "day-ahead"]
    assert set(found) <= {path.stem for path in pages()}
