"""What a market draws over the grid."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from ceap_gui.model.scenario import LinkKey

Role = Literal["buys", "sells", "relays", "idle"]


class NodeMark(NamedTuple):
    role: Role
    caption: str
    """One or more lines under the name."""


class LinkMark(NamedTuple):
    share: float
    """The flow as a signed share of the largest one, which sets the arrow's direction and width."""
    amount: str
    full: bool = False


class LegendEntry(NamedTuple):
    symbol: Literal["buys", "sells", "relays", "idle", "flow", "full", "text"]
    text: str


class Overlay(NamedTuple):
    nodes: Mapping[str, NodeMark] = {}
    links: Mapping[LinkKey, LinkMark] = {}
    legend: Sequence[LegendEntry] = ()
    stale: bool = False
    """It answers an earlier scenario, and a new result is on its way."""
