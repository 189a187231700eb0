"""Solving a market again with something changed."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Literal, TypeVar

from msgspec import Struct
from msgspec.structs import replace

from ceap_gui.markets.spot.clearing import Options, clear
from ceap_gui.markets.spot.solvers.problem import split
from ceap_gui.model.base import MAX_NUMBER, ScenarioError
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import tidy

T = TypeVar("T")

Change = tuple[Literal["close", "lift"], int]
"""Closes a link's switch, or lifts its limit."""


class Relief(Struct, frozen=True):
    """The welfare gained by closing some switches and lifting some limits, all at once."""

    close: tuple[int, ...]
    lift: tuple[int, ...]
    gain: float | None
    proved: bool


def closings(scenario: Scenario) -> list[Change]:
    """Within the physics, only those that the electrical data is there for."""
    switches = [index for index, link in enumerate(scenario.links) if link.open]
    if scenario.rules.physics != "none" and not _has_data(scenario, switches):
        usable: list[int] = []
        for switch in switches:
            if _has_data(scenario, [*usable, switch]):
                usable.append(switch)
        switches = usable
    return [("close", index) for index in switches]


def _has_data(scenario: Scenario, closed: list[int]) -> bool:
    from ceap_gui.markets.spot.solvers.physical.islands import Physics

    links = (replace(link, open=False) if k in closed else link for k, link in enumerate(scenario.links))
    changed = replace(scenario, links=tuple(links))
    try:
        physics = Physics(changed)
        for island in split(changed):
            physics.task(island)
    except ScenarioError:
        return False
    return True


def liftings(scenario: Scenario, also_open: bool = False) -> list[Change]:
    links = enumerate(scenario.links)
    return [("lift", k) for k, link in links if link.capacity is not None and (also_open or not link.open)]


def used_in(scenario: Scenario, changes: Iterable[Change], changed: Result) -> list[Change]:
    """The changes that an allocation relies on."""
    used = []
    for kind, link in changes:
        allowed = 0.0 if kind == "close" else scenario.links[link].capacity or 0.0
        # An AC rating limits the current, which can be too high while the energy is within the capacity.
        if abs(changed.links[link].flow) > (0.0 if scenario.rules.physics == "ac" else allowed):
            used.append((kind, link))
    return used


def clear_with(scenario: Scenario, changes: Iterable[Change], options: Options) -> Result:
    links = list(scenario.links)
    for kind, index in changes:
        if scenario.links[index].limit == 0 and options.solver == "tree":  # it may close a loop
            options = options._replace(solver="auto")
        if kind == "close":
            links[index] = replace(links[index], open=False)
        elif scenario.rules.physics == "ac":  # without a capacity, a standard type's rating would hold
            links[index] = replace(links[index], capacity=MAX_NUMBER)
        else:
            links[index] = replace(links[index], capacity=None)
    return clear(replace(scenario, links=tuple(links)), options)


def relief(changes: Sequence[Change], before: Result, after: Result) -> Relief:
    close = tuple(sorted(link for kind, link in changes if kind == "close"))
    lift = tuple(sorted(link for kind, link in changes if kind == "lift"))
    return Relief(close, lift, gain(before, after), before.status == after.status == "optimal")


def welfare_change(before: Result, after: Result) -> float:
    """Summed over those whose value changes, so that a small change shows beside a large welfare."""
    pairs = zip(before.prosumers, after.prosumers, strict=True)
    terms = [term for old, new in pairs if old.value != new.value for term in (new.value, -old.value)]
    return tidy(math.fsum(terms), 100 * sum(map(abs, terms)))


def gain(before: Result, after: Result) -> float | None:
    """From more room on the grid; 0 for a loss, as a closed loop may bring. None without allocations."""
    return max(welfare_change(before, after), 0.0) if before.cleared and after.cleared else None


def fewest(items: Sequence[T], suffice: Callable[[list[T]], bool], given: Sequence[T] = ()) -> list[T]:
    """A part of the items that suffices and has none to spare, by halving. All together must suffice."""
    if not items or suffice(list(given)):
        return []
    if len(items) == 1:
        return list(items)
    first, second = items[: len(items) // 2], items[len(items) // 2 :]
    from_second = fewest(second, suffice, [*given, *first])
    return fewest(first, suffice, [*given, *from_second]) + from_second
