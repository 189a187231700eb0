"""Voltages or loadings as marks on the grid. Every colour comes with its figure."""

from typing import Literal

from ceap_gui.model.scenario import Scenario
from ceap_gui.model.selection import Selection
from ceap_gui.present.overlay import LegendEntry, LinkMark, NodeMark, Overlay
from ceap_gui.present.physics.reading import GridReading, percent, voltage_text
from ceap_gui.present.physics.words import AT_LIMIT

Colouring = Literal["voltage", "loading"]

_TOLERANCE = 1e-6
_PLAIN_NODE, _PLAIN_LINK = NodeMark("idle", ""), LinkMark(0.0, "")
_OF_THE_MARKET = ("buys", "sells", "relays", "idle", "short", "battery")


def coloured(overlay: Overlay, scenario: Scenario, reading: GridReading, by: Colouring) -> Overlay:
    """The market's roles and arrows stay. Its own colour scale gives way, and so do a period's figures."""
    if not (reading.has_voltages if by == "voltage" else reading.has_loadings):
        return overlay._replace(legend=[*overlay.legend, LegendEntry("text", f"No {by} is known")])
    plain = Overlay(summed=True)
    if not overlay.summed:
        plain = overlay._replace(
            nodes={id: mark._replace(shade=None) for id, mark in overlay.nodes.items()},
            legend=[entry for entry in overlay.legend if entry.symbol in (*_OF_THE_MARKET, "flow", "full")],
        )
    return (_by_voltage if by == "voltage" else _by_loading)(plain, scenario, reading)


def _by_voltage(overlay: Overlay, scenario: Scenario, reading: GridReading) -> Overlay:
    low, high = scenario.rules.voltage_band
    nodes, links, outside = dict(overlay.nodes), dict(overlay.links), []
    shades: dict[int, float] = {}
    for index, (lowest, highest) in enumerate(zip(reading.lowest, reading.highest, strict=True)):
        if lowest is None or highest is None:
            continue
        id = scenario.prosumers[index].id
        furthest = highest if highest - high >= low - lowest else lowest
        caption = voltage_text(furthest)
        if not low - _TOLERANCE <= furthest <= high + _TOLERANCE:
            caption += ", too high" if furthest > high else ", too low"
            outside.append(id)
        shades[index] = _clipped((furthest - low) / ((high - low) or 1))
        nodes[id] = nodes.get(id, _PLAIN_NODE)._replace(caption=caption, shade=shades[index])
    for key, link, (source, target) in zip(
        scenario.link_keys, scenario.links, scenario.link_ends, strict=True
    ):
        if not link.open and source in shades and target in shades:
            links[key] = links.get(key, _PLAIN_LINK)._replace(shade=(shades[source] + shades[target]) / 2)
    name = "worst voltage" if reading.summed else "voltage"
    legend = [*overlay.legend, LegendEntry("scale", f"{name}, {low:g} to {high:g} per unit")]
    if outside:
        legend.append(LegendEntry("error", "out of band"))
    return overlay._replace(
        nodes=nodes, links=links, legend=legend, spotlight=Selection.of(outside), spotlight_colour="error"
    )


def _by_loading(overlay: Overlay, scenario: Scenario, reading: GridReading) -> Overlay:
    links, over = dict(overlay.links), []
    for key, link, loading in zip(scenario.link_keys, scenario.links, reading.loadings, strict=True):
        mark = links.get(key, _PLAIN_LINK)._replace(full=False, label="no rating")
        if loading is not None and not link.open:
            is_over, label = loading > AT_LIMIT, percent(loading)
            if is_over:
                label += ", over"
            elif loading > 1 + _TOLERANCE:
                label += ", at limit"
            mark = mark._replace(label=label, shade=_clipped(loading), full=is_over)
            if is_over:
                over.append(key)
        links[key] = mark
    legend = [entry for entry in overlay.legend if entry.symbol in _OF_THE_MARKET]
    legend.append(LegendEntry("scale", f"{'peak loading' if reading.summed else 'loading'}, 0 to 100 %"))
    if over:
        legend.append(LegendEntry("full", "overloaded"))
    return overlay._replace(links=links, legend=legend, spotlight=Selection())


def _clipped(share: float) -> float:
    return min(max(share, 0.0), 1.0)
