"""A site plan or a map that lies under the drawing."""

from typing import Annotated

from msgspec import Meta

from ceap_gui.model.base import MAX_COORDINATE, Frozen, Point
from ceap_gui.model.fields import PLAIN

MAX_PICTURE_BYTES = 1_500_000
MAX_PICTURE_SIDE = 2_400


class SitePlan(Frozen, frozen=True):
    """The position is its top left corner. Its height follows from the picture's shape."""

    position: Point
    width: Annotated[float, Meta(gt=0, le=MAX_COORDINATE), PLAIN]
    picture: Annotated[str, Meta(max_length=MAX_PICTURE_BYTES * 4 // 3)]
    """A PNG or JPEG file, in Base64."""
