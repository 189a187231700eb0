"""The base of all frozen data, and the limits on what it may hold."""

from typing import Annotated

from msgspec import Meta, Struct

from ceap_gui.model.fields import PLAIN

MAX_NUMBER = 1e18
MAX_COORDINATE = 1e7
MAX_PROSUMERS = 100_000
MAX_LINKS = 200_000
MAX_ROWS = 1_000
MAX_VARIANTS = 50
MAX_READINGS = 200_000
MAX_SLOTS = 2_000
"""In one day of the auction."""
MAX_SCENARIOS = 1_000
MAX_NAME = 200
MAX_TEXT = 5_000

Number = Annotated[float, Meta(ge=-MAX_NUMBER, le=MAX_NUMBER)]
NonNegative = Annotated[float, Meta(ge=0, le=MAX_NUMBER)]
Positive = Annotated[float, Meta(gt=0, le=MAX_NUMBER)]
Coordinate = Annotated[float, Meta(ge=-MAX_COORDINATE, le=MAX_COORDINATE), PLAIN]
Point = tuple[Coordinate, Coordinate]
Id = Annotated[str, Meta(min_length=1, max_length=MAX_NAME)]
Name = Annotated[str, Meta(max_length=MAX_NAME)]
Text = Annotated[str, Meta(max_length=MAX_TEXT)]


class Frozen(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """Immutable, comparable by value, and checked against its annotations when read."""


class ScenarioError(ValueError):
    """Bad input. The message names the place and the cause."""
