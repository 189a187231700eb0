"""What a story adds about offers that follow a household, whose prices nobody typed."""

from collections.abc import Sequence
from functools import cached_property

from ceap_gui.markets.spot.analysis import facts
from ceap_gui.markets.spot.payments.nodal import Price
from ceap_gui.model.following import Followed, origin_of
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import tidy
from ceap_gui.present.figures import Figures


class HouseholdWording:
    def __init__(self, scenario: Scenario, figures: Figures) -> None:
        self._scenario, self._figures = scenario, figures

    def need(self, node: int) -> float:
        """What its household lacks, or if negative has to spare. 0 if its offer has another origin."""
        prosumer = self._scenario.prosumers[node]
        if not isinstance(prosumer.offer, Followed) or origin_of(self._scenario, prosumer) != "household":
            return 0.0
        return prosumer.offer[0].min + prosumer.offer[0].max

    def outcome(self, need: float, net: float) -> str:
        """How much of a household's need, or surplus, the market met."""
        rest = tidy(abs(need - net), abs(need))
        if not rest:
            if need > 0:
                return "That is all that its household needs."
            return "That is all that its household has to spare."
        energy = self._scenario.units.energy
        whole, left = f"{self._figures(abs(need))} {energy}", f"{self._figures(rest)} {energy}"
        if need > 0:
            fate = "is not supplied" if self._has_grid else "is left to its retailer"
            return f"Its household needs {whole}, of which {left} {fate}."
        fate = "is wasted" if self._has_grid else "is left to its retailer"
        return f"Its household has {whole} to spare, of which {left} {fate}."

    def notes(self, node: int, known: Sequence[facts.Fact]) -> list[str]:
        """Explains each price in the story that stands in for a household's tariff."""
        if not self._has_grid:
            return []
        needs = [self.need(other) for other in _quoted(node, known)]
        notes = []
        if any(need > 0 for need in needs):
            notes.append("A household's bid is not its tariff, but the cost of going without energy.")
        if any(need < 0 for need in needs):
            notes.append("A household asks 0, because a surplus that it cannot sell is wasted.")
        return notes

    @cached_property
    def _has_grid(self) -> bool:
        return any(prosumer.is_grid_connection for prosumer in self._scenario.prosumers)


def _quoted(node: int, known: Sequence[facts.Fact]) -> set[int]:
    """The prosumers whose prices the facts give."""
    quoted: set[int] = set()
    for fact in known:
        match fact:
            case facts.Margin(verdict="nobody") | facts.LocalMargin():
                quoted.add(node)
            case facts.Margin():
                quoted |= {node, fact.other}
            case facts.Tie() if fact.price is not None:
                quoted.add(node)
            case Price() if fact.low.basis != "grid":
                quoted |= {fact.low.prosumer, fact.high.prosumer}
    return quoted
