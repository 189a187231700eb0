"""The DC flow: no losses, every voltage nominal, and flows that split by reactance."""

import numpy as np
from scipy.sparse import diags_array
from scipy.sparse.linalg import splu

from ceap_gui.physics.couplers import coupler_flows, free_nodes, gathering, incidence
from ceap_gui.physics.network import Flags, Floats, Network, groups_of

_NO_REACTANCE = 1e-9
"""Per unit; a shifter without reactance is given this much."""


def dc_flows(network: Network, nets: Floats, within: Flags) -> Floats:
    """Flows by link and slot in the islands of the prosumers `within`, and 0 elsewhere.

    Nets are taken as they are, those of grid connections too, so each island's should sum to 0.
    All is NaN if the reactances around a loop cancel.
    """
    count, reactance = len(nets), network.reactance
    used = network.closed & within[network.source] & np.isfinite(reactance)
    least = _NO_REACTANCE * network.megawatts
    tiny = np.abs(reactance) < least
    couplers = used & tiny & (network.shift == 0)
    lines = used & ~couplers
    node = groups_of(count, network.source[couplers], network.target[couplers])
    source, target = node[network.source[lines]], node[network.target[lines]]
    free = np.flatnonzero(free_nodes(groups_of(count, source, target), np.zeros(count, dtype=bool)))
    susceptance = 1 / np.where(tiny, least, reactance)[lines]
    flows = np.zeros((len(reactance), nets.shape[1]))
    flows[lines] = -(susceptance * network.shift[lines])[:, None]
    if len(free):
        matrix = incidence(count, source, target)[free]
        weighted = diags_array(susceptance) @ matrix.T
        try:
            factors = splu((matrix @ weighted).tocsc())
        except RuntimeError:
            return np.full_like(flows, np.nan)
        given = -(gathering(count, node) @ nets)[free]
        for _ in range(2):  # the second pass removes the rounding error of the first
            flows[lines] += weighted @ factors.solve(given - matrix @ flows[lines])
    if couplers.any():
        drawn = nets + incidence(count, network.source, network.target) @ flows
        ends = network.source[couplers], network.target[couplers]
        flows[couplers] = coupler_flows(*ends, drawn, np.zeros(count, dtype=bool))
    return flows
