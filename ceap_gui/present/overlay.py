"""What a market draws over the grid."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from ceap_gui.model.numbers import rounded
from ceap_gui.model.results import is_full
from ceap_gui.model.scenario import LinkKey, Scenario
from ceap_gui.model.selection import Selection
from ceap_gui.model.units import link_unit

Role = Literal["buys", "sells", "relays", "idle", "short"]

BUSY_LOADING = 0.75


class NodeMark(NamedTuple):
    role: Role
    caption: str
    """One or more lines under the name."""
    shade: float | None = None
    """Its place on the colour scale, from 0 to 1."""
    level: float | None = None
    """How full its battery is, from 0 to 1."""


class LinkMark(NamedTuple):
    share: float
    """The flow as a signed share of the largest one, which sets the arrow's direction and width."""
    amount: str
    full: bool = False
    shade: float | None = None
    """Its place on the colour scale, from 0 to 1."""
    label: str = ""
    """In place of the amount and the capacity."""
    loading: float = 0.0
    """The flow as a share of the capacity."""


class LegendEntry(NamedTuple):
    symbol: Literal[
        "buys",
        "sells",
        "relays",
        "idle",
        "short",
        "flow",
        "busy",
        "full",
        "text",
        "scale",
        "error",
        "trace",
        "battery",
    ]
    text: str


class Hub(NamedTuple):
    """A party that deals with the prosumers apart from the links, and its partner. Each has a caption."""

    centre: tuple[str, str]
    partner: tuple[str, str]
    shares: Mapping[str, float]
    """Each prosumer's amount as a share of the largest."""
    colour: Role


class Overlay(NamedTuple):
    nodes: Mapping[str, NodeMark] = {}
    links: Mapping[LinkKey, LinkMark] = {}
    legend: Sequence[LegendEntry] = ()
    spotlight: Selection = Selection()
    spotlight_colour: Literal["error", "trace"] = "trace"
    hub: Hub | None = None
    stale: bool = False
    """It answers an earlier scenario, and a new result is on its way."""
    summed: bool = False
    """It sums up a period: there are no arrows or roles, and a link's amount is its whole label."""


def roles(scenario: Scenario, nets: Sequence[float], flows: Sequence[float]) -> list[Role]:
    carrying = {end for ends, flow in zip(scenario.link_ends, flows, strict=True) if flow for end in ends}

    def role(index: int, net: float) -> Role:
        if net > 0:
            return "buys"
        if net < 0:
            return "sells"
        return "relays" if index in carrying else "idle"

    return [role(index, net) for index, net in enumerate(nets)]


def link_marks(scenario: Scenario, flows: Sequence[float], largest: float) -> dict[LinkKey, LinkMark]:
    return {
        key: LinkMark(
            flow / largest if flow else 0.0,
            rounded(abs(flow) / scenario.slot_hours),
            is_full(link.limit, flow),
            loading=abs(flow) / link.limit if link.limit else 0.0,
        )
        for key, link, flow in zip(scenario.link_keys, scenario.links, flows, strict=True)
    }


def flow_legend(scenario: Scenario, nodes: Mapping[str, NodeMark]) -> list[LegendEntry]:
    entries = [
        LegendEntry("sells", "sells"),
        LegendEntry("buys", "buys"),
        LegendEntry("relays", "relays"),
        LegendEntry("idle", "no trade"),
        LegendEntry("flow", f"flow / capacity ({link_unit(scenario)})"),
        LegendEntry("busy", f"over {BUSY_LOADING * 100:g} %"),
        LegendEntry("full", "full link"),
    ]
    if any(mark.role == "short" for mark in nodes.values()):
        entries.insert(2, LegendEntry("short", "goes short"))
    if any(mark.level is not None for mark in nodes.values()):
        entries.append(LegendEntry("battery", "charge"))
    return entries
