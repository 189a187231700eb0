"""A scenario's grid as arrays, in an order that does not depend on the file's."""

import numpy as np

from ceap_gui.markets.auction.arrays import Floats
from ceap_gui.markets.auction.network import TransportNetwork
from ceap_gui.model.scenario import Scenario


class GridLayout:
    """Nodes are sorted by id, and links by their ends and limit."""

    def __init__(self, scenario: Scenario, ignore_links: bool = False) -> None:
        prosumers = scenario.prosumers
        order = sorted(range(len(prosumers)), key=lambda index: prosumers[index].id)
        node_of = {index: node for node, index in enumerate(order)}
        self.members = [index for index in order if prosumers[index].household]
        """For each row of the households' arrays, its prosumer's index in the scenario."""
        homes = np.array([node_of[index] for index in self.members], np.int64)
        self._link_count = len(scenario.links)
        self._links: list[tuple[int, int]] = []
        if ignore_links:
            self.network = _all_joined(len(homes))
            return
        pairs = [(node_of[source], node_of[target]) for source, target in scenario.link_ends]
        links = sorted(range(len(pairs)), key=lambda i: (sorted(pairs[i]), -scenario.links[i].limit))
        self._links = [(index, 1 if pairs[index][0] < pairs[index][1] else -1) for index in links]
        self.network = TransportNetwork(
            np.array([prosumers[index].is_grid_connection for index in order], bool),
            np.array([sorted(pairs[index]) for index in links], np.int64).reshape(-1, 2),
            np.array([scenario.links[index].limit for index in links], float),
            homes,
        )

    def in_file_order(self, flows: Floats) -> Floats:
        """The network's flows, in the order and the directions of the scenario's links."""
        ordered = np.zeros((self._link_count, flows.shape[1]))
        for row, (index, sign) in enumerate(self._links):
            ordered[index] = sign * flows[row]
        return ordered


def _all_joined(count: int) -> TransportNetwork:
    """A star of unlimited links, without a grid connection."""
    homes = np.arange(1, count + 1)
    ends = np.column_stack([np.zeros_like(homes), homes])
    return TransportNetwork(np.zeros(count + 1, bool), ends, np.full(count, np.inf), homes)
