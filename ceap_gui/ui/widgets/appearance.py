"""Applies the light or dark theme to the widgets and their icons."""

from PySide6.QtCore import QRect, QRectF, QSize, Qt
from PySide6.QtGui import QIcon, QIconEngine, QPainter, QPalette, QPixmap
from PySide6.QtWidgets import QApplication

from ceap_gui.drawing.glyphs import draw_glyph
from ceap_gui.drawing.theme import DARK, LIGHT, Theme, current_theme
from ceap_gui.ui.document.storage import settings

CHOICES = {"system": "Follow the &System", "light": "&Light", "dark": "&Dark"}


def choice() -> str:
    saved = str(settings().value("theme", "system"))
    return saved if saved in CHOICES else "system"


def choose(name: str) -> None:
    settings().setValue("theme", name)
    apply()


def apply(*_: object) -> None:
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    system_is_dark = app.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = DARK if choice() == "dark" or (choice() == "system" and system_is_dark) else LIGHT
    app.setPalette(_palette(theme))
    app.setStyleSheet(_style_sheet(theme))


class _GlyphIcon(QIconEngine):
    """Painted on demand, so that it is sharp at any density and follows the theme."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        colour = current_theme().colour("faint" if mode == QIcon.Mode.Disabled else "text")
        draw_glyph(painter, self._name, QRectF(rect).center(), rect.height() * 0.92, colour)
        painter.restore()

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        picture = QPixmap(size)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            self.paint(painter, picture.rect(), mode, state)
        return picture

    def clone(self) -> QIconEngine:
        return _GlyphIcon(self._name)


def icon(name: str) -> QIcon:
    return QIcon(_GlyphIcon(name))


def _palette(theme: Theme) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(theme.colour("window"), theme.colour("window"))
    for roles, colour in (
        ((role.Base, role.ToolTipBase), theme.colour("canvas")),
        ((role.AlternateBase,), theme.tint("text", 0.03)),
        (
            (role.Text, role.WindowText, role.ButtonText, role.ToolTipText, role.HighlightedText),
            theme.colour("text"),
        ),
        ((role.PlaceholderText,), theme.colour("idle")),
        ((role.Highlight,), theme.tint("accent", 0.3)),
        ((role.Link, role.Accent), theme.colour("accent")),
    ):
        for each in roles:
            palette.setColor(each, colour)
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, theme.tint("text", 0.42, "window"))
    return palette


def _style_sheet(theme: Theme) -> str:
    def wash(name: str, strength: float = 0.14) -> str:
        return theme.tint(name, strength).name()

    return f"""
        QToolBar {{ border: none; background: {theme.window}; spacing: 2px; padding: 2px 4px; }}
        QToolBar#main {{ border-bottom: 1px solid {theme.border}; }}
        QToolBar#palette {{ border-right: 1px solid {theme.border}; }}
        QToolButton {{ border: 1px solid transparent; border-radius: 5px; padding: 3px 5px; }}
        QToolButton:hover {{ background: {wash("accent")}; }}
        QToolButton:checked, QToolButton:pressed {{ background: {wash("accent", 0.24)}; }}
        QToolButton:focus {{ border-color: {theme.accent}; }}
        QStatusBar {{ border-top: 1px solid {theme.border}; }}
        QStatusBar::item {{ border: none; }}
        QSplitter::handle {{ background: {theme.border}; }}
        QTabWidget::pane {{ border: none; border-top: 1px solid {theme.border}; }}
        QTabBar::tab {{ padding: 5px 11px; color: {theme.muted}; border-bottom: 2px solid transparent; }}
        QTabBar::tab:selected {{ color: {theme.text}; border-bottom-color: {theme.accent}; }}
        QTabBar::tab:hover, QTabBar::tab:selected:focus {{ background: {wash("accent")}; }}
        QCheckBox::indicator:unchecked, QRadioButton::indicator:unchecked,
        QGroupBox::indicator:unchecked, QAbstractItemView::indicator:unchecked {{
            width: 12px; height: 12px; background: {theme.canvas};
            border: 1px solid {theme.idle}; border-radius: 2px;
        }}
        QRadioButton::indicator:unchecked {{ border-radius: 7px; }}
        QCheckBox::indicator:unchecked:focus {{ border-color: {theme.accent}; }}
        QCheckBox::indicator:unchecked:disabled {{ border-color: {theme.faint}; }}
        QTableView {{ gridline-color: {theme.border}; }}
        ResultTable::item {{ padding: 0 5px; }}
        QHeaderView {{ background: {theme.window}; }}
        QHeaderView::section {{
            background: {theme.window}; color: {theme.muted}; padding: 3px 8px;
            border: none; border-bottom: 1px solid {theme.border};
        }}
        QLabel[tone="muted"] {{ color: {theme.muted}; }}
        QLabel[tone="error"] {{ color: {theme.error}; }}
        QLabel[tone="warning"] {{ color: {theme.warning}; }}
        QLabel[tone="heading"] {{ font-weight: bold; }}
        QLabel[tone="figure"] {{ font-weight: bold; font-size: 16px; }}
        QLineEdit[tone="error"] {{ border: 2px solid {theme.error}; background: {wash("error")}; }}
        QFrame#notice {{ background: {wash("accent")}; border-bottom: 1px solid {theme.border}; }}
        QFrame#notice[tone="error"] {{ background: {wash("error")}; }}
        QFrame#notice[tone="warning"] {{ background: {wash("sells")}; }}
        QLabel#story {{ background: {wash("trace", 0.14)}; border-radius: 5px; padding: 5px 7px; }}
        QLabel#complaint {{
            background: {wash("error")}; color: {theme.error}; padding: 4px 6px;
            border: 1px solid {theme.error}; border-radius: 4px;
        }}
    """
