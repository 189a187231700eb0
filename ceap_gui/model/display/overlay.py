"""What a market draws over the grid."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from ceap_gui.model.scenario import LinkKey
from ceap_gui.model.selection import Selection

Role = Literal["buys", "sells", "relays", "idle"]


class NodeMark(NamedTuple):
    role: Role
    caption: str
    """One or more lines under the name."""
    shade: float | None = None
    """Its place on the colour scale, from 0 to 1."""


class LinkMark(NamedTuple):
    share: float
    """The flow as a signed share of the largest one, which sets the arrow's direction and width."""
    amount: str
    full: bool = False


class LegendEntry(NamedTuple):
    symbol: Literal["buys", "sells", "relays", "idle", "flow", "full", "text", "scale", "error", "trace"]
    text: str


class Overlay(NamedTuple):
    nodes: Mapping[str, NodeMark] = {}
    links: Mapping[LinkKey, LinkMark] = {}
    legend: Sequence[LegendEntry] = ()
    spotlight: Selection = Selection()
    spotlight_colour: Literal["error", "trace"] = "trace"
    stale: bool = False
    """It answers an earlier scenario, and a new result is on its way."""
