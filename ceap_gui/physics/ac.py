"""The AC flow of the islands that have a grid connection, by power-grid-model. Powers are in MVA."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ceap_gui.physics.couplers import coupler_flows, gathering
from ceap_gui.physics.network import Complexes, Flags, Floats, Network, groups_of

# With every node at 1 kV, an ohm is one per unit of 1 MVA.
_VOLTS, _VA = 1e3, 1e6
_NO_IMPEDANCE = 1e-8
_STIFF_VA = 1e30
_SET_POINT_TOLERANCE = 1e-7
_SET_POINT_ROUNDS = 60
_RAMP_STEPS = 10
_COLLAPSED = 0.3
"""Below this, Newton's method has found a root at which no grid runs."""


class AcState(NamedTuple):
    """By prosumer or link, and slot. Powers go into the link at each end."""

    converged: Flags
    voltage: Floats
    at_source: Complexes
    at_target: Complexes
    shunt_losses: Floats


class AcModel:
    def __init__(self, network: Network) -> None:
        self._network = network
        count, fed, terminals = len(network.kv), network.is_fed, network.terminals
        self._tiny = np.abs(network.impedance) < _NO_IMPEDANCE
        used = network.closed & fed[network.source]
        self._couplers = used & self._tiny & (network.ratio == 1) & (network.shift == 0)
        self._node = groups_of(count, network.source[self._couplers], network.target[self._couplers])
        self._nodes = int(self._node.max()) + 1
        live_ends = np.array(
            [k.electrical and k.electrical.live_end for k in network.scenario.links], dtype=object
        )
        hanging = ~network.closed & ~network.is_dc_line & np.isfinite(network.impedance) & ~self._tiny
        self._on_source = used | (hanging & (live_ends == "from") & fed[network.source])
        self._on_target = used | (hanging & (live_ends == "to") & fed[network.target])
        self._lines = (self._on_source | self._on_target) & ~self._couplers
        shunts = np.array([complex(each.shunt_power, each.shunt_reactive) for each in terminals])
        self._shunts = shunts * fed * network.megawatts * network.scenario.slot_hours
        self._sources = self._one_per_node(network.is_source)
        holds = np.array([each.set_point is not None for each in terminals]) & fed
        self._holders = self._one_per_node(holds & ~np.isin(self._node, self._node[self._sources]))
        self._model = self._built()

    def _one_per_node(self, chosen: Flags) -> Any:
        indices = np.flatnonzero(chosen)
        return indices[np.unique(self._node[indices], return_index=True)[1]]

    def _built(self) -> Any:
        from power_grid_model import PowerGridModel, initialize_array

        network, lines, data = self._network, self._lines, dict[Any, Any]()

        def add(kind: Any, count: int, **columns: Any) -> None:
            rows: Any = initialize_array("input", kind, count)
            rows["id"] = np.arange(count) + sum(map(len, data.values()))
            for name, column in columns.items():
                rows[name] = column
            data[kind] = rows

        series = np.where(self._tiny, 100j * _NO_IMPEDANCE, network.impedance)[lines]
        sources = [network.terminals[index] for index in self._sources]
        nodes, shunts = np.arange(self._nodes), np.flatnonzero(self._shunts)
        add("node", self._nodes, u_rated=_VOLTS)
        add(
            "generic_branch",
            len(series),
            from_node=self._node[network.source[lines]],
            to_node=self._node[network.target[lines]],
            from_status=self._on_source[lines],
            to_status=self._on_target[lines],
            r1=series.real,
            x1=series.imag,
            g1=network.admittance[lines].real,
            b1=network.admittance[lines].imag,
            k=network.ratio[lines],
            theta=network.shift[lines],
            sn=_VA,
        )
        add(
            "source",
            len(sources),
            node=self._node[self._sources],
            status=1,
            u_ref=[each.set_point or 1.0 for each in sources],
            u_ref_angle=np.radians([each.angle for each in sources]),
            sk=_STIFF_VA,
        )
        add("sym_load", self._nodes, node=nodes, status=1, type=0, p_specified=0, q_specified=0)
        drawn = self._shunts[shunts]
        add(
            "shunt", len(shunts), node=self._node[shunts], status=1, g1=drawn.real, b1=-drawn.imag, g0=0, b0=0
        )
        return PowerGridModel({kind: rows for kind, rows in data.items() if len(rows)})

    def solve(self, drawn: Complexes) -> AcState:
        """From what each prosumer draws in each slot."""
        network = self._network
        drawn = drawn * network.is_fed[:, None]
        state = self._holding_set_points(drawn) if len(self._holders) else self._run(drawn)
        if self._couplers.any():
            count, couplers = len(drawn), self._couplers
            drawn = drawn + self._shunts[:, None] * state.voltage**2
            drawn += gathering(count, network.source) @ state.at_source
            drawn += gathering(count, network.target) @ state.at_target
            ends = network.source[couplers], network.target[couplers]
            state.at_source[couplers] = coupler_flows(*ends, drawn, network.is_source)
            state.at_target[couplers] = -state.at_source[couplers]
        return state

    def _run(self, drawn: Complexes) -> AcState:
        by_node = (gathering(self._nodes, self._node) @ drawn).T * _VA
        loads = {
            "p_specified": np.ascontiguousarray(by_node.real),
            "q_specified": np.ascontiguousarray(by_node.imag),
        }
        wanted = {"node": ["u_pu"]}
        if self._lines.any():
            wanted["generic_branch"] = ["p_from", "q_from", "p_to", "q_to"]
        output = self._model.calculate_power_flow(
            update_data={"sym_load": loads},
            output_component_types=wanted,
            max_iterations=30,
            continue_on_batch_error=True,
        )
        voltage = output["node"]["u_pu"].T[self._node]
        converged = (voltage[self._network.is_fed] > _COLLAPSED).all(axis=0)
        if self._model.batch_error is not None:
            converged[self._model.batch_error.failed_scenarios] = False
        at_source = np.zeros((len(self._lines), drawn.shape[1]), dtype=complex)
        at_target = at_source.copy()
        if self._lines.any():
            branch = output["generic_branch"]
            at_source[self._lines] = (branch["p_from"] + 1j * branch["q_from"]).T / _VA
            at_target[self._lines] = (branch["p_to"] + 1j * branch["q_to"]).T / _VA
        return AcState(converged, voltage, at_source, at_target, self._shunts.real @ voltage**2)

    def _holding_set_points(self, drawn: Complexes) -> AcState:
        """power-grid-model has no generators that hold a voltage, so their reactive power is searched for.

        It is left in `drawn`.
        """
        inverse = np.tile(self._reactive_per_voltage(), (drawn.shape[1], 1, 1))
        held = np.zeros(drawn.shape)
        found = self._settle(drawn, held, inverse.copy())
        if not found.all():  # a grid that needs their support has no flow to start from, but at low load
            held[:, ~found], found[~found] = self._ramped(drawn[:, ~found], inverse[~found])
        drawn += 1j * held
        state = self._run(drawn)
        return state._replace(converged=state.converged & found)

    def _ramped(self, drawn: Complexes, inverse: Floats) -> tuple[Floats, Flags]:
        held, before = np.zeros(drawn.shape), np.zeros(drawn.shape)
        found = np.ones(drawn.shape[1], dtype=bool)
        for step, share in enumerate(np.linspace(0, 1, _RAMP_STEPS + 1)):
            trend = held - before if step > 1 else 0.0
            before, held = held, held + trend
            found &= self._settle(share * drawn * found + (1 - share) * self._idle, held, inverse)
            if not found.any():
                break
        return held, found

    def _settle(self, drawn: Complexes, held: Floats, inverse: Floats) -> Flags:
        """Broyden's method, which improves `held` and `inverse` in place. Says which slots it settled."""
        holders = self._holders
        wanted = np.array([self._network.terminals[index].set_point for index in holders])[:, None]
        settled, active = np.zeros(drawn.shape[1], dtype=bool), np.arange(drawn.shape[1])
        error = step = np.zeros((len(holders), len(active)))
        for attempt in range(_SET_POINT_ROUNDS):
            state = self._run(drawn[:, active] + 1j * held[:, active])
            before, error = error, state.voltage[holders] - wanted
            settled[active] = state.converged & (np.abs(error).max(axis=0) < _SET_POINT_TOLERANCE)
            going = state.converged & ~settled[active]
            if not going.any():
                break
            active, error, before, step = active[going], error[:, going], before[:, going], step[:, going]
            if attempt:
                change = error - before
                surprise = step - np.einsum("sij,js->is", inverse[active], change)
                size = np.maximum((change**2).sum(axis=0), 1e-30)
                inverse[active] += np.einsum("is,js->sij", surprise, change / size)
            step = -np.einsum("sij,js->is", inverse[active], error)
            held[np.ix_(holders, active)] += step
        return settled

    @cached_property
    def _idle(self) -> Complexes:
        """One slot without load, in which charging and shunts are cancelled, so that voltages stay near 1."""
        network, count = self._network, len(self._node)
        halves = np.where(self._on_source & self._on_target, network.admittance.imag / 2, 0.0)
        charging = (gathering(count, network.source) + gathering(count, network.target)) @ halves
        idle: Complexes = 1j * (charging - self._shunts.imag)[:, None]
        return idle

    def _reactive_per_voltage(self) -> Floats:
        """How the holders' reactive power changes with their voltages, without load."""
        holders, nudge = self._holders, 1e-3
        drawn = np.tile(self._idle, len(holders) + 1)
        drawn[holders, np.arange(len(holders)) + 1] += 1j * nudge
        voltage = np.nan_to_num(self._run(drawn).voltage[holders])
        inverse: Floats = np.linalg.pinv((voltage[:, 1:] - voltage[:, :1]) / nudge)
        return inverse
