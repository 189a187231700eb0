"""The grid with every link left out that can never be full, which keeps a day's program small."""

import numpy as np

from ceap_gui.markets.auction.arrays import Indices, Mask
from ceap_gui.model.graph import islands, neighbours_of
from ceap_gui.studies.year.homes import Homes

_SLOTS_AT_ONCE = 2000


class Zones:
    def __init__(self, homes: Homes, slots: range) -> None:
        network, batteries = homes.network, homes.batteries
        binding = np.zeros(len(network.ends), bool)
        for first in range(slots.start, slots.stop, _SLOTS_AT_ONCE):
            net = homes.net[:, first : min(first + _SLOTS_AT_ONCE, slots.stop)]
            for extreme in (net + batteries.most_in[:, None], batteries.most_out[:, None] - net):
                binding |= network.could_fill(np.maximum(extreme, 0))
        loose = np.flatnonzero(~binding & (network.limits > 0))
        groups = islands(
            neighbours_of(
                network.node_count, ((k, network.ends[k, 0], network.ends[k, 1]) for k in loose.tolist())
            )
        )
        zone_of_node = np.zeros(network.node_count, np.int64)
        for zone, nodes in enumerate(groups):
            zone_of_node[nodes] = zone
        self.count = len(groups)
        self.of_home: Indices = zone_of_node[network.homes]
        self.connected: Mask = np.array([network.connections[nodes].any() for nodes in groups])
        self.fed: Mask = np.array([network.fed_nodes[nodes[0]] for nodes in groups])
        ends = zone_of_node[network.ends]
        between = binding & (ends[:, 0] != ends[:, 1])
        self.ends: Indices = ends[between]
        self.limits = network.limits[between]
        self.links_fed: Mask = network.fed_links[between]
