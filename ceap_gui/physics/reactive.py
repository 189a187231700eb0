"""The reactive power that goes with a net: a load keeps its power factor, and so does generation."""

import numpy as np
from numpy.typing import ArrayLike

from ceap_gui.model import series
from ceap_gui.model.electrical import reactive_share
from ceap_gui.model.market_inputs import Series
from ceap_gui.model.scenario import Scenario
from ceap_gui.physics.network import Floats, Indices, Network


def reactive_power(network: Network, nets: Floats, slots: ArrayLike | None) -> Floats:
    """Drawn, by prosumer and slot, in the unit of the nets."""
    hours = network.scenario.slot_hours
    reactive = np.zeros_like(nets)
    if not nets.size:
        return reactive
    columns = np.asarray([network.scenario.clock.now] if slots is None else slots, dtype=np.intp)
    for index, terminal in enumerate(network.terminals):
        reactive[index] = terminal.reactive * hours
        of_load = reactive_share(terminal.power_factor)
        of_generation = reactive_share(terminal.generation_power_factor)
        if of_load or of_generation:
            load, generation = _taken_apart(network, index, nets[index], columns)
            reactive[index] += of_load * load - of_generation * generation
    return reactive


def _taken_apart(network: Network, index: int, net: Floats, slots: Indices) -> tuple[Floats, Floats]:
    """The load and the generation behind a net. Its own generation serves its own load first."""
    scenario, terminal = network.scenario, network.terminals[index]
    household = scenario.prosumers[index].household
    most_load: Floats | float = terminal.load * scenario.slot_hours
    most_generation: Floats | float = terminal.generation * scenario.slot_hours
    if household and household.demand is not None:
        most_load = _values(scenario, household.demand, slots)
        most_generation = _values(scenario, household.generation, slots)
        if household.battery:  # which has no reactive power, and may be all that the net shows
            return most_load + np.zeros_like(net), most_generation + np.zeros_like(net)
    load = np.maximum(np.minimum(most_load, net + most_generation), np.maximum(net, 0))
    return load, load - net


def _values(scenario: Scenario, amounts: Series | None, slots: Indices) -> Floats:
    """0 where there is no reading."""
    first, stop = int(slots.min()), int(slots.max()) + 1
    if not isinstance(amounts, dict):
        values: Floats = np.nan_to_num(series.values(scenario, amounts, range(first, stop)))
        return values[slots - first]
    total = np.zeros(stop - first)
    for name, factor in amounts.items():
        known = np.asarray(scenario.profiles[name])[first:stop]
        total[: len(known)] += factor * known
    return np.nan_to_num(total[slots - first])
