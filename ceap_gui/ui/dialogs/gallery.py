"""The shipped examples, each with a picture of its cleared market."""

from collections.abc import Callable

from PySide6.QtCore import QSize, QSizeF, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QDialog, QListView, QListWidget, QListWidgetItem, QWidget

from ceap_gui.drawing.diagram import Diagram
from ceap_gui.drawing.pictures import diagram_picture
from ceap_gui.drawing.theme import current_theme
from ceap_gui.files.resources import example_paths
from ceap_gui.files.scenario_json import load
from ceap_gui.jobs.markets import overlays
from ceap_gui.jobs.process import Job
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.overlay import Overlay
from ceap_gui.ui.document.task import Task
from ceap_gui.ui.widgets.basic import button, column, label, named, row

_THUMBNAIL = QSize(250, 132)


class Gallery(QDialog):
    def __init__(self, window: QWidget, open_example: Callable[[Scenario], None]) -> None:
        super().__init__(window)
        self._open_example = open_example
        self._examples = [load(path) for path in example_paths()]
        self.setWindowTitle("Examples")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.list = named(QListWidget(), "Examples")
        self.list.setViewMode(QListView.ViewMode.IconMode)
        self.list.setMovement(QListView.Movement.Static)
        self.list.setResizeMode(QListView.ResizeMode.Adjust)
        self.list.setIconSize(_THUMBNAIL)
        self.list.setGridSize(_THUMBNAIL + QSize(24, 40))
        for example in self._examples:
            self.list.addItem(QListWidgetItem(self._thumbnail(example, Overlay()), example.name))
        self._caption = label()
        self._caption.setMinimumHeight(3 * self.fontMetrics().height())
        bottom = row(self._caption, button("Open", self._open), spacing=20)
        bottom.setStretch(0, 1)
        self.setLayout(column(self.list, bottom, margin=10))
        size = QSize(1154, 180 * min(-(-len(self._examples) // 4), 3) + 80)
        self.resize(size.boundedTo(self.screen().availableSize()))
        self.list.currentRowChanged.connect(
            lambda index: self._caption.setText(self._examples[index].caption)
        )
        self.list.itemActivated.connect(self._open)
        self.list.setCurrentRow(0)
        self.task = Task(self, background=True)
        self.task.changed.connect(self._colour_thumbnails)
        self.finished.connect(self.task.close)
        self.task.start(Job(overlays, (self._examples,)))

    def _thumbnail(self, example: Scenario, overlay: Overlay) -> QIcon:
        theme, density = current_theme(), self.devicePixelRatioF()
        picture = diagram_picture(
            Diagram(example, overlay), QSizeF(_THUMBNAIL) * 3.2, theme=theme, keyed=False
        )
        pixmap = QPixmap(_THUMBNAIL * density)
        pixmap.fill(theme.colour("canvas"))
        image = picture.image(1).scaled(
            pixmap.size(), Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
        )
        with QPainter(pixmap) as painter:
            painter.drawImage(pixmap.rect().center() - image.rect().center(), image)
            painter.setPen(theme.colour("border"))
            painter.drawRect(pixmap.rect().adjusted(0, 0, -1, -1))
        pixmap.setDevicePixelRatio(density)
        return QIcon(pixmap)

    def _colour_thumbnails(self) -> None:
        for index, overlay in enumerate(self.task.answer or []):
            self.list.item(index).setIcon(self._thumbnail(self._examples[index], overlay))

    def _open(self) -> None:
        example = self._examples[self.list.currentRow()]
        self.accept()
        self._open_example(example)
