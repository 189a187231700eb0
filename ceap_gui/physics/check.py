"""One slot's power flow as plain data, with what is out of limits."""

import math
from typing import Any, Literal

import numpy as np
from msgspec import Struct, field

from ceap_gui.model.results import JsonAnswer, Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.physics.flow import Flows, PowerFlow
from ceap_gui.physics.network import Flags, Floats, Missing, Network, build_network

VOLTAGE_TOLERANCE = 1e-6
LOADING_TOLERANCE = 1e-6


class Violation(Struct, frozen=True, omit_defaults=True):
    """A voltage per unit at a prosumer, by id, or a loading on a link, by index."""

    kind: Literal["undervoltage", "overvoltage", "overload"]
    value: float
    limit: float
    prosumer: str | None = None
    link: int | None = None


class BusState(Struct, frozen=True):
    """`net` is the market's. There is no voltage where no AC flow reaches."""

    id: str
    net: float
    voltage: float | None


class LinkState(Struct, frozen=True):
    """`flow` enters at the source and `received` leaves at the target. An unlimited link has no loading."""

    source: str = field(name="from")
    target: str = field(name="to")
    flow: float
    loading: float | None
    received: float
    reactive: float


class Collapse(Struct, frozen=True):
    """Where a flow that does not converge gives way: the worst voltage at the largest share that does."""

    prosumer: str
    share: float
    voltage: float


class GridCheck(JsonAnswer, frozen=True, kw_only=True):
    """The power flow of one allocation. Unless it converged, the lists of prosumers and links are empty."""

    converged: bool = False
    message: str = ""
    """The verdict in a sentence, which `ceap_gui.flow` fills in."""
    method: Literal["ac", "dc", "mixed"] | None = None
    """`mixed` is AC, with DC in islands without a grid connection. None if no flow was run."""
    losses: float | None = None
    voltage_band: tuple[float, float]
    prosumers: tuple[BusState, ...] = ()
    links: tuple[LinkState, ...] = ()
    violations: tuple[Violation, ...] = ()
    """Voltages, then overloads, each with the worst first."""
    missing: tuple[Missing, ...] = ()
    collapse: Collapse | None = None

    @property
    def holds(self) -> bool:
        return self.converged and not self.violations


def out_of_band(flows: Flows, band: tuple[float, float]) -> Flags:
    """By prosumer and slot."""
    return (flows.voltage < band[0] - VOLTAGE_TOLERANCE) | (flows.voltage > band[1] + VOLTAGE_TOLERANCE)


def overloaded(flows: Flows) -> Flags:
    """By link and slot."""
    return flows.loading > 1 + LOADING_TOLERANCE


def violations_in(scenario: Scenario, flows: Flows, column: int = 0) -> tuple[Violation, ...]:
    low, high = scenario.rules.voltage_band
    voltage, loading = flows.voltage[:, column].tolist(), flows.loading[:, column].tolist()
    voltages = []
    for prosumer, value in zip(scenario.prosumers, voltage, strict=True):
        if value < low - VOLTAGE_TOLERANCE:
            voltages.append(Violation("undervoltage", value, low, prosumer.id))
        elif value > high + VOLTAGE_TOLERANCE:
            voltages.append(Violation("overvoltage", value, high, prosumer.id))
    overloads = [
        Violation("overload", value, 1.0, link=index)
        for index, value in enumerate(loading)
        if value > 1 + LOADING_TOLERANCE
    ]
    return tuple(sorted(voltages + overloads, key=lambda v: (v.kind == "overload", -abs(v.value - v.limit))))


def check_result(scenario: Scenario, result: Result) -> GridCheck:
    """Of the spot market's allocation for this scenario."""
    if not result.cleared:
        return GridCheck(voltage_band=scenario.rules.voltage_band)
    nets, flows = [trade.net for trade in result.prosumers], [link.flow for link in result.links]
    return check_nets(build_network(scenario), nets, market_flows=flows)


def check_nets(network: Network, nets: Any, slot: int | None = None, market_flows: Any = None) -> GridCheck:
    """Of one net for each prosumer, in a slot of the clock: by default the moment shown."""
    scenario, band = network.scenario, network.scenario.rules.voltage_band
    if network.missing:
        return GridCheck(voltage_band=band, missing=network.missing)
    nets = np.asarray(nets, dtype=float)
    power_flow = PowerFlow(network)
    flows = power_flow.run(nets, None if slot is None else [slot], market_flows)
    method: Literal["ac", "dc", "mixed"] = "dc"
    if network.is_fed.any():
        method = "mixed" if nets[~network.is_fed].any() else "ac"
    if not flows.converged[0]:
        return GridCheck(voltage_band=band, method=method, collapse=_collapse(power_flow, nets, slot))
    buses = zip(scenario.prosumers, nets.tolist(), flows.voltage[:, 0].tolist(), strict=True)
    loading = np.where(np.isfinite(network.rating), flows.loading[:, 0], np.nan)
    columns = np.column_stack([flows.sent, loading, flows.received, flows.reactive_sent]) + 0.0
    return GridCheck(
        converged=True,
        method=method,
        losses=float(flows.losses[0]),
        voltage_band=band,
        prosumers=tuple(BusState(each.id, net, _known(voltage)) for each, net, voltage in buses),
        links=tuple(
            LinkState(link.source, link.target, sent, _known(share), received, reactive)
            for link, (sent, share, received, reactive) in zip(scenario.links, columns.tolist(), strict=True)
        ),
        violations=violations_in(scenario, flows),
    )


def _known(value: float) -> float | None:
    return None if math.isnan(value) else value


def _collapse(power_flow: PowerFlow, nets: Floats, slot: int | None) -> Collapse | None:
    shares = np.concatenate([np.logspace(-9, -2, 8), np.arange(1, 20) / 20])
    flows = power_flow.run(np.outer(nets, shares), None if slot is None else [slot] * len(shares))
    if not flows.converged.any() or not power_flow.network.is_fed.any():
        return None
    column = np.flatnonzero(flows.converged)[-1]
    weakest = int(np.nanargmax(np.abs(flows.voltage[:, column] - 1)))
    id = power_flow.network.scenario.prosumers[weakest].id
    return Collapse(id, float(shares[column]), float(flows.voltage[weakest, column]))
