"""Checks many slots as batches, and sums up what they show."""

import math
from collections.abc import Sequence

import numpy as np

from ceap_gui.model.electrical_levels import has_electrical_data
from ceap_gui.model.scenario import Scenario
from ceap_gui.physics.check import out_of_band, overloaded
from ceap_gui.physics.flow import Flows, PowerFlow
from ceap_gui.physics.network import Floats, Network, build_network
from ceap_gui.physics.period_result import PeriodCheck, SlotStates, Worst

_CELLS_IN_A_BATCH = 500_000


class PeriodChecker:
    """For households' meters. `members` are their prosumers' indices, in the order of the meters' rows."""

    def __init__(self, network: Network, members: Sequence[int]) -> None:
        self._network, self._scenario, self._members = network, network.scenario, list(members)
        self._power_flow = PowerFlow(network)

    @classmethod
    def of(cls, scenario: Scenario, members: Sequence[int], ignore_links: bool) -> "PeriodChecker | None":
        """None if data is missing, or if local trades may cross between islands that nothing joins."""
        if not has_electrical_data(scenario):
            return None
        network = build_network(scenario)
        if network.missing or (ignore_links and not network.is_fed[list(members)].all()):
            return None
        return cls(network, members)

    def check(self, slots: range, meters: Floats, market: Floats) -> PeriodCheck:
        step = max(_CELLS_IN_A_BATCH // len(self._scenario.prosumers), 1)
        batches = (slice(start, start + step) for start in range(0, len(slots), step))
        checks = [
            self._summed(slots[part], self._run(slots[part], meters[:, part], market[:, part]))
            for part in batches
        ]
        return joined(checks, self._scenario.rules.voltage_band)

    def states(self, slots: range, meters: Floats, market: Floats) -> SlotStates:
        flows = self._run(slots, meters, market)
        return SlotStates(
            [_listed(each) for each in flows.voltage.T], [_listed(each) for each in self._loading(flows).T]
        )

    def _run(self, slots: range, meters: Floats, market: Floats) -> Flows:
        """Without a grid connection, the links carry only the local trades."""
        nets = np.zeros((len(self._scenario.prosumers), len(slots)))
        nets[self._members] = np.where(self._network.is_fed[self._members, None], meters, market)
        return self._power_flow.run(nets, np.arange(slots.start, slots.stop))

    def _loading(self, flows: Flows) -> Floats:
        return np.where(np.isfinite(self._network.rating)[:, None], flows.loading, np.nan)

    def _summed(self, slots: range, flows: Flows) -> PeriodCheck:
        hours, band = self._scenario.slot_hours, self._scenario.rules.voltage_band
        loading = self._loading(flows)
        return PeriodCheck(
            hours_out_of_band=int(out_of_band(flows, band).any(axis=0).sum()) * hours,
            hours_overloaded=int(overloaded(flows).any(axis=0).sum()) * hours,
            hours_unsolved=int((~flows.converged).sum()) * hours,
            losses=float(np.nansum(flows.losses)) if self._network.is_fed.any() else None,
            worst=self._worst(slots, flows, loading),
            lowest_voltages=_listed(np.fmin.reduce(flows.voltage, axis=1)),
            highest_voltages=_listed(np.fmax.reduce(flows.voltage, axis=1)),
            peak_loadings=_listed(np.fmax.reduce(loading, axis=1)),
        )

    def _worst(self, slots: range, flows: Flows, loading: Floats) -> Worst | None:
        if not flows.converged.all():
            return Worst(slots[int(flows.converged.argmin())], "unsolved")
        band, found = self._scenario.rules.voltage_band, []
        if not np.isnan(flows.voltage).all():
            node, column = divmod(int(np.nanargmax(np.abs(flows.voltage - sum(band) / 2))), len(slots))
            id = self._scenario.prosumers[node].id
            found.append(Worst(slots[column], "voltage", float(flows.voltage[node, column]), prosumer=id))
        if not np.isnan(loading).all():
            link, column = divmod(int(np.nanargmax(loading)), len(slots))
            found.append(Worst(slots[column], "loading", float(loading[link, column]), link=link))
        return _worst_of(found, band)


def joined(checks: Sequence[PeriodCheck], band: tuple[float, float]) -> PeriodCheck:
    """Of periods that follow one another."""

    def table(field: str) -> Floats:
        return np.array([getattr(each, field) for each in checks], dtype=float)

    losses = float(table("losses").sum())
    return PeriodCheck(
        hours_out_of_band=float(table("hours_out_of_band").sum()),
        hours_overloaded=float(table("hours_overloaded").sum()),
        hours_unsolved=float(table("hours_unsolved").sum()),
        losses=None if math.isnan(losses) else losses,
        worst=_worst_of([each.worst for each in checks if each.worst], band),
        lowest_voltages=_listed(np.fmin.reduce(table("lowest_voltages"))),
        highest_voltages=_listed(np.fmax.reduce(table("highest_voltages"))),
        peak_loadings=_listed(np.fmax.reduce(table("peak_loadings"))),
    )


def _worst_of(found: Sequence[Worst], band: tuple[float, float]) -> Worst | None:
    def room_used(worst: Worst) -> float:
        """1 is at the limit, for voltages and loadings alike."""
        if worst.value is None:
            return math.inf
        if worst.kind == "loading":
            return worst.value
        return abs(2 * worst.value - sum(band)) / max(band[1] - band[0], 1e-9)

    return max(found, key=room_used, default=None)


def _listed(values: Floats) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.tolist()]
