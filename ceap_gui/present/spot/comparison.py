"""What changed since a pinned baseline. Who wins and loses is judged at nodal prices."""

from functools import cached_property, partial
from typing import NamedTuple

from ceap_gui.model.numbers import signed
from ceap_gui.model.results import Result, Trade
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.units import link_unit
from ceap_gui.model.valuation import tidy
from ceap_gui.present.money import said, signed_money
from ceap_gui.present.overlay import LegendEntry, Overlay
from ceap_gui.present.spot.service import Service, service
from ceap_gui.present.table import Cell, Column, Table


class Settled(NamedTuple):
    scenario: Scenario
    result: Result
    """With nodal payments."""
    known_service: Service | None = None
    """Of a saved baseline, which has no offers to work it out from."""


def _difference(new: float, old: float) -> float:
    return tidy(new - old, 1e4 * max(abs(new), abs(old)))


def _gain(trade: Trade | None) -> float:
    return (trade.gain or 0.0) + (trade.make_whole or 0.0) if trade else 0.0


class Comparison:
    def __init__(self, before: Settled, after: Settled) -> None:
        self._before, self._after = before, after
        old = {trade.id: trade for trade in before.result.prosumers}
        self._amounts = {
            t.id: _difference(t.net, old[t.id].net if t.id in old else 0) for t in after.result.prosumers
        }
        self._gains = {t.id: _difference(_gain(t), _gain(old.get(t.id))) for t in after.result.prosumers}
        self._removed = [trade for id, trade in old.items() if id not in self._gains]
        flows = {
            key: link.flow for key, link in zip(before.scenario.link_keys, before.result.links, strict=True)
        }
        self._reversed = {
            key
            for key, link in zip(after.scenario.link_keys, after.result.links, strict=True)
            if link.flow * flows.get(key, 0) < 0
        }
        # Counted along the present direction, so that a reversed flow shows as a rise.
        self._flows = {
            key: _difference(link.flow, flows.get(key, 0.0))
            * (1 if (link.flow or flows.get(key, 0.0)) > 0 else -1)
            + 0.0
            for key, link in zip(after.scenario.link_keys, after.result.links, strict=True)
        }

    def headline(self, figures: list[tuple[str, str]]) -> list[tuple[str, str]]:
        before, after, units = self._before.result, self._after.result, self._after.scenario.units
        was, now = self._services
        changes = {
            "Short": signed(_difference(now.cut_short, was.cut_short)),
            "Solar unused": signed(_difference(now.left_unused, was.left_unused)),
            "Welfare": signed(_difference(after.welfare or 0, before.welfare or 0), partial(said, units)),
            "Traded": signed(_difference(after.traded, before.traded)),
        }
        return [(name, f"{text} ({changes[name]})" if name in changes else text) for name, text in figures]

    @cached_property
    def _services(self) -> tuple[Service, Service]:
        before, after = self._before, self._after
        was = before.known_service or service(before.scenario, before.result)
        return was, service(after.scenario, after.result)

    def _changes_in_shortage(self) -> list[float]:
        was, now = (
            {settled.scenario.prosumers[node].id: amount for node, amount in found.short.items()}
            for settled, found in zip((self._before, self._after), self._services, strict=True)
        )
        return [_difference(now.get(id, 0.0), was.get(id, 0.0)) for id in self._gains]

    def remark(self) -> str:
        shortages = self._changes_in_shortage()
        parts = []
        if cut := sum(change > 0 for change in shortages):
            parts.append(f"{cut} cut short")
        if helped := sum(change < 0 for change in shortages):
            parts.append(f"{helped} better served")
        gains = [*self._gains.values(), *(-_gain(trade) for trade in self._removed)]
        if any(gains) or not parts:
            parts.append(f"{sum(gain > 0 for gain in gains)} win, {sum(gain < 0 for gain in gains)} lose")
        kept = [
            (each.result.budget or 0) - (each.result.make_whole or 0) for each in (self._after, self._before)
        ]
        if rent := _difference(kept[0], kept[1]):
            amount = said(self._after.scenario.units, abs(rent))
            parts.append(f"the market keeps {amount} {'more' if rent > 0 else 'less'}")
        return ", ".join(parts)

    def caveat(self) -> str:
        """Empty if both results are proved."""
        if self._after.result.status != "optimal":
            return "Not proved optimal."
        return "" if self._before.result.status == "optimal" else "The baseline is not proved optimal."

    def overlay(self, overlay: Overlay) -> Overlay:
        cash = partial(said, self._after.scenario.units)
        nodes, links = dict(overlay.nodes), dict(overlay.links)
        for id, gain in self._gains.items():
            if gain:
                verdict = f"▲ wins {cash(gain)}" if gain > 0 else f"▼ loses {cash(-gain)}"
                nodes[id] = nodes[id]._replace(caption=f"{nodes[id].caption}\n{verdict}")
        for key, change in self._flows.items():
            if change:
                power = change / self._after.scenario.slot_hours  # as the label's flow is
                links[key] = links[key]._replace(
                    amount=f"{links[key].amount} ({'reversed' if key in self._reversed else signed(power)})"
                )
        key_line = LegendEntry("text", "▲▼ against the baseline, at nodal prices")
        return overlay._replace(nodes=nodes, links=links, legend=[*overlay.legend, key_line])

    def extended(self, table: Table) -> Table:
        """A table of prosumers or of links, with the changes added."""
        units = self._after.scenario.units
        if table.title == "Links":
            unit, hours = link_unit(self._after.scenario), self._after.scenario.slot_hours
            changes = zip(table.rows, self._flows.values(), strict=True)
            return table._replace(
                columns=[*table.columns, Column(f"Change in flow ({unit})", signed)],
                rows=[[*row, change / hours] for row, change in changes],
            )
        columns = [
            Column(f"Change in net bought ({units.energy})", signed),
            Column(f"Wins or loses ({units.money})", signed_money),
        ]
        rows: list[list[Cell]] = [
            [*row, self._amounts[id], self._gains[id]]
            for row, id in zip(table.rows, map(str, table.subjects), strict=True)
        ]
        blanks = [None] * (len(table.columns) - 2)
        rows += [
            [self._before.scenario.prosumer(t.id).label, "removed", *blanks, -t.net, -_gain(t)]
            for t in self._removed
        ]
        return Table(
            table.title, [*table.columns, *columns], rows, [*table.subjects, *[None] * len(self._removed)]
        )
