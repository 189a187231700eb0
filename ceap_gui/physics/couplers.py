"""Links of no impedance. A flow treats their ends as one node, and finds what they carry afterwards."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.linalg import splu

from ceap_gui.physics.network import Flags, Indices, groups_of


def incidence(count: int, source: Indices, target: Indices) -> Any:
    """Nodes by links: 1 where a link starts and -1 where it ends."""
    return gathering(count, source) - gathering(count, target)


def gathering(count: int, node: Indices) -> Any:
    """The matrix that sums rows by their node."""
    return csr_array((np.ones(len(node)), (node, np.arange(len(node)))), shape=(count, len(node)))


def free_nodes(group: Indices, held: Flags) -> Flags:
    """All but the held nodes, and the first of each group that has none."""
    free = ~held
    numbers, first = np.unique(group, return_index=True)
    free[first[~np.isin(numbers, group[held])]] = False
    return free


def coupler_flows(source: Indices, target: Indices, drawn: NDArray[Any], is_source: Flags) -> NDArray[Any]:
    """What couplers carry to supply what is drawn at each node. In a loop they share as equal links would."""
    count = len(drawn)
    free = free_nodes(groups_of(count, source, target), is_source)
    if not free.any():
        return np.zeros((len(source), drawn.shape[1]), dtype=drawn.dtype)
    matrix = incidence(count, source, target)[np.flatnonzero(free)]
    flows: NDArray[Any] = matrix.T @ splu((matrix @ matrix.T).tocsc().astype(drawn.dtype)).solve(-drawn[free])
    return flows
