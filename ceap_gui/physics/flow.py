"""The power flow of one slot or of many: AC where an island has a grid connection, and DC elsewhere."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ceap_gui.physics.ac import AcModel
from ceap_gui.physics.couplers import incidence
from ceap_gui.physics.dc import dc_flows
from ceap_gui.physics.network import Flags, Floats, Network
from ceap_gui.physics.reactive import reactive_power


@dataclass(frozen=True)
class Flows:
    """By prosumer or link, then by slot, in energy per slot. A slot that did not converge is all NaN."""

    converged: Flags
    voltage: Floats
    """Per unit. NaN where no AC flow reaches."""
    sent: Floats
    """Into the link at its source, so that positive runs from source to target."""
    received: Floats
    """Out of the link at its target."""
    reactive_sent: Floats
    reactive_received: Floats
    loading: Floats
    """The larger current of the two ends over the rated one: 1 is full, and an unlimited link has 0."""
    losses: Floats
    """By slot."""


class PowerFlow:
    """Built once for a network that lacks nothing, and run as often as needed."""

    def __init__(self, network: Network, dc: bool = False) -> None:
        """With `dc`, every island gets a DC flow."""
        if network.missing:
            raise ValueError(f"The network lacks data: {network.missing[0]}")
        self.network = network
        self._by_ac = network.is_fed & (not dc)
        self._ac = AcModel(network) if self._by_ac.any() else None

    def run(
        self, nets: ArrayLike, slots: ArrayLike | None = None, market_flows: ArrayLike | None = None
    ) -> Flows:
        """`nets` are bought energy by prosumer and slot; a flat list is one slot. A NaN spoils its slot.

        In an AC flow, grid connections supply whatever is needed, whatever their nets say.
        `slots` are the columns' places on the clock, for households' demand; by default the moment shown.
        `market_flows`, by link and slot, matter only for DC lines, which are idle without them.
        """
        network = self.network
        drawn = np.array(nets, dtype=float)
        if drawn.ndim == 1:
            drawn = drawn[:, None]
        converged = np.isfinite(drawn).all(axis=0)
        drawn[:, ~converged] = 0.0
        reactive = reactive_power(network, drawn, slots) if self._ac else 0.0
        sent = np.zeros((len(network.closed), drawn.shape[1]), dtype=complex)
        if market_flows is not None and network.is_dc_line.any():
            sent[network.is_dc_line] = np.reshape(market_flows, sent.shape)[network.is_dc_line]
            drawn += incidence(len(drawn), network.source, network.target) @ sent.real
        if not self._by_ac.all():
            sent += dc_flows(network, drawn, ~self._by_ac)
            converged &= np.isfinite(sent).all(axis=0)
        received, voltage = sent.copy(), np.full(drawn.shape, np.nan)
        losses = np.zeros(drawn.shape[1])
        if self._ac and drawn.size:
            with np.errstate(all="ignore"):  # a slot that failed holds any numbers
                state = self._ac.solve((drawn + 1j * reactive) * network.megawatts)
                sent += state.at_source / network.megawatts
                received -= state.at_target / network.megawatts
                losses = (sent - received).real.sum(axis=0) + state.shunt_losses / network.megawatts
            voltage[self._by_ac] = state.voltage[self._by_ac]
            converged &= state.converged
        for values in (voltage, losses):
            values[..., ~converged] = np.nan
        sent[:, ~converged] = received[:, ~converged] = complex(np.nan, np.nan)
        level = np.nan_to_num(voltage, nan=1.0)
        current = np.maximum(np.abs(sent) / level[network.source], np.abs(received) / level[network.target])
        loading = current / np.where(network.rating > 0, network.rating, np.inf)[:, None]
        return Flows(converged, voltage, sent.real, received.real, sent.imag, received.imag, loading, losses)
