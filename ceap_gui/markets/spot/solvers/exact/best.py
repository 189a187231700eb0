"""The best that is known of an island, whichever method found it."""

from collections.abc import Callable
from fractions import Fraction

from ceap_gui.markets.spot.solvers.exact.market import Allocation, Market


class Best:
    def __init__(self, market: Market, on_better: Callable[[], None] = lambda: None) -> None:
        self.market, self._on_better = market, on_better
        self.allocation: Allocation | None = None
        self.objective: int | None = None
        self.bound: int | None = None
        """No objective is greater. It is exact, unlike the bounds of the MIP solvers."""
        self.proved = False
        """Exact arithmetic has shown that no welfare is greater, or that there is no allocation."""
        self.ties_broken = False

    def offer(self, allocation: Allocation) -> None:
        objective = self.market.objective(allocation)
        if self.objective is None or objective > self.objective:
            self.allocation, self.objective = allocation, objective
            self._on_better()

    def conclude(self, allocation: Allocation | None) -> None:
        """Takes the answer of an exact method."""
        self.allocation = allocation
        self.objective = self.market.objective(allocation) if allocation else None
        self.proved = self.ties_broken = True

    @property
    def is_good(self) -> bool:
        """Whether time is better spent on the proof than on more quick allocations."""
        return self.is_within(Fraction(1, 500))

    @property
    def reaches_bound(self) -> bool:
        """That proves the welfare without a search, as often where all have one tariff."""
        return self.bound is not None and not self.has_less_welfare_than(self.bound)

    def is_within(self, share: Fraction) -> bool:
        """Whether the allocation falls short of the bound by at most this share of it."""
        if self.objective is None or self.bound is None:
            return False
        return self.bound - self.objective <= share * abs(self.bound)

    def is_beaten_by(self, bound: int) -> bool:
        return self.objective is None or bound >= self.objective + self.market.lattice.grain

    def has_less_welfare_than(self, bound: int) -> bool:
        steps = self.market.lattice.steps
        return self.objective is None or steps(bound) > steps(self.objective)
