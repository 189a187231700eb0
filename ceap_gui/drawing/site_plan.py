"""A site plan's picture: how it is taken in, and read back."""

import base64
from functools import lru_cache
from pathlib import Path

from PySide6.QtCore import QBuffer, QByteArray, QRectF, Qt
from PySide6.QtGui import QImage, QImageReader, QPainter

from ceap_gui.files.text import read_bytes
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.site_plan import MAX_PICTURE_BYTES, MAX_PICTURE_SIDE, SitePlan

PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".bmp", ".webp")

_MAX_SOURCE_BYTES = 50 * 2**20
_MAX_SOURCE_PIXELS = 60_000_000
_KEEP_SHAPE, _SMOOTH = Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation


def packed_picture(path: Path) -> str:
    """The file's picture as a scenario keeps it: upright, on white, and shrunk to fit the limits."""
    buffer = _buffer_of(read_bytes(path, _MAX_SOURCE_BYTES))
    reader = QImageReader(buffer)
    reader.setAutoTransform(True)
    size = reader.size()
    if size.width() * size.height() > _MAX_SOURCE_PIXELS:
        raise ScenarioError(
            f"It has {size.width():,} × {size.height():,} pixels; "
            f"the limit is {_MAX_SOURCE_PIXELS // 10**6} million."
        )
    source = reader.read()
    if source.isNull():
        raise ScenarioError("It is not a picture that can be read. Save it as PNG or JPEG.")
    side = min(max(source.width(), source.height()), MAX_PICTURE_SIDE)
    while True:
        image = _on_white(source.scaled(side, side, _KEEP_SHAPE, _SMOOTH))
        for kind, quality in (("PNG", -1), ("JPEG", 85)):
            packed = QBuffer()
            image.save(packed, kind, quality)  # type: ignore[call-overload]
            if 0 < packed.size() <= MAX_PICTURE_BYTES:
                return base64.b64encode(packed.data().data()).decode()
        side = side * 3 // 4
        if not side:
            raise ScenarioError("The picture could not be stored.")


@lru_cache(maxsize=3)
def unpacked_picture(picture: str) -> QImage:
    """A null image if it is damaged, or larger than any that `packed_picture` writes."""
    try:
        data = base64.b64decode(picture)
    except ValueError:
        return QImage()
    if not data.startswith((b"\x89PNG", b"\xff\xd8")):
        return QImage()
    buffer = _buffer_of(data)
    reader = QImageReader(buffer)
    if max(reader.size().width(), reader.size().height()) > MAX_PICTURE_SIDE:
        return QImage()
    return reader.read()


def plan_box(plan: SitePlan | None) -> QRectF | None:
    """In the scenario's positions. None if there is nothing to draw."""
    if plan is None or (image := unpacked_picture(plan.picture)).isNull():
        return None
    return QRectF(*plan.position, plan.width, plan.width * image.height() / image.width())


def _buffer_of(data: bytes) -> QBuffer:
    buffer = QBuffer()
    buffer.setData(QByteArray(data))
    buffer.open(QBuffer.OpenModeFlag.ReadOnly)
    return buffer


def _on_white(source: QImage) -> QImage:
    image = QImage(source.size(), QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    with QPainter(image) as painter:
        painter.drawImage(image.rect(), source)
    return image
