"""A spot result as marks on the grid."""

from collections.abc import Sequence

from ceap_gui.model.numbers import rounded
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Prosumer, Scenario
from ceap_gui.model.selection import Item, Selection
from ceap_gui.present.overlay import LegendEntry, NodeMark, Overlay, flow_legend, link_marks
from ceap_gui.present.spot import wording
from ceap_gui.present.spot.service import service
from ceap_gui.present.spot.stories import Story


def flows_overlay(scenario: Scenario, result: Result) -> Overlay:
    if not result.cleared or not scenario.prosumers:
        return _faults_overlay(scenario, result)
    energy = scenario.units.energy
    found, nodes = service(scenario, result), {}
    for node, role in enumerate(wording.roles(scenario, result, found)):
        trade = result.prosumers[node]
        short, unused = found.short.get(node, 0.0), found.unused.get(node, 0.0)
        caption = wording.trade_caption(role, trade.net, energy, short, unused)
        nodes[trade.id] = NodeMark(role, caption, level=_charge(scenario.prosumers[node]))
    flows = [link.flow for link in result.links]
    return Overlay(
        nodes, link_marks(scenario, flows, max(map(abs, flows), default=0.0)), flow_legend(scenario, nodes)
    )


def _charge(prosumer: Prosumer) -> float | None:
    battery = prosumer.meter and prosumer.meter.battery
    return min(battery.initial / battery.capacity, 1.0) if battery and battery.capacity else None


def with_prices(overlay: Overlay, scenario: Scenario, prices: Sequence[float | None]) -> Overlay:
    known = [price for price in prices if price is not None]
    if not known:
        return overlay
    low, high, units = min(known), max(known), scenario.units
    nodes = dict(overlay.nodes)
    for id, price in zip(scenario.index_of, prices, strict=True):
        if price is not None:
            shade = (price - low) / (high - low) if high > low else 0.0
            nodes[id] = nodes[id]._replace(
                caption=f"{nodes[id].caption}\n{units.of_price(price)}", shade=shade
            )
    span = f"{rounded(low)} to {units.of_price(high)}" if high > low else f"{units.of_price(low)} everywhere"
    return overlay._replace(
        nodes=nodes, legend=[*overlay.legend, LegendEntry("scale" if high > low else "text", span)]
    )


def with_trace(overlay: Overlay, scenario: Scenario, story: Story) -> Overlay:
    if not story.links:
        return overlay
    path: list[Item] = [
        *(scenario.prosumers[node].id for node in story.partners),
        *(scenario.link_keys[k] for k in story.links),
    ]
    return overlay._replace(
        spotlight=Selection.of(path), legend=[*overlay.legend, LegendEntry("trace", "its energy")]
    )


def _faults_overlay(scenario: Scenario, result: Result) -> Overlay:
    faults: list[Item] = [id for cause in result.causes for id in cause.prosumers]
    faults += [scenario.link_keys[link] for cause in result.causes for link in cause.links]
    key = [LegendEntry("error", "at fault")] if faults else []
    return Overlay(legend=key, spotlight=Selection.of(faults), spotlight_colour="error")
