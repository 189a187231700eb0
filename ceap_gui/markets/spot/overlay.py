"""A spot result as marks on the grid."""

from collections.abc import Sequence

from ceap_gui.markets.spot import wording
from ceap_gui.model.display.overlay import LegendEntry, LinkMark, NodeMark, Overlay
from ceap_gui.model.numbers import rounded
from ceap_gui.model.results import Result, is_full
from ceap_gui.model.scenario import LinkKey, Scenario


def flows_overlay(scenario: Scenario, result: Result) -> Overlay:
    if not result.cleared or not scenario.prosumers:
        return Overlay()
    energy = scenario.units.energy
    nodes = {
        trade.id: NodeMark(role, wording.trade_caption(role, trade.net, energy))
        for role, trade in zip(wording.roles(scenario, result), result.prosumers, strict=True)
    }
    flows = [link.flow for link in result.links]
    return Overlay(nodes, link_marks(scenario, flows, max(map(abs, flows), default=0.0)), legend(energy))


def link_marks(scenario: Scenario, flows: Sequence[float], largest: float) -> dict[LinkKey, LinkMark]:
    return {
        key: LinkMark(flow / largest if flow else 0.0, rounded(abs(flow)), is_full(link.limit, flow))
        for key, link, flow in zip(scenario.link_keys, scenario.links, flows, strict=True)
    }


def legend(energy: str) -> list[LegendEntry]:
    return [
        LegendEntry("sells", "sells"),
        LegendEntry("buys", "buys"),
        LegendEntry("relays", "relays"),
        LegendEntry("idle", "no trade"),
        LegendEntry("flow", f"flow / capacity ({energy})"),
        LegendEntry("full", "full link"),
    ]
