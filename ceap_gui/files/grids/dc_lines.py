"""A DC line has a limit each way, and a link one for both."""

import math
from collections import defaultdict

from ceap_gui.files.grids.power_grid import Branch, PowerGrid
from ceap_gui.model.numbers import exact

# Each look at a line's two sides walks the grid.
_MOST_EXAMINED = 50


def rated_branches(grid: PowerGrid) -> tuple[list[Branch], list[str], list[str]]:
    """The branches with a rating in place of each range, what that assumes, and warnings."""
    branches, assumed, warnings = list(grid.branches), [], []
    examined = 0
    for index, line in enumerate(grid.branches):
        if line.flow_range is None:
            continue
        least, most = line.flow_range
        forward, backward = max(most, 0.0), max(-least, 0.0)
        rating = min(forward, backward)
        name = f"The DC line from {line.source} to {line.target}"
        if forward != backward:
            limits = f"{name} may carry {_power(forward)} forward and {_power(backward)} back."
            exact_rating = None
            if examined < _MOST_EXAMINED and grid.period is None:
                exact_rating = _exact_rating(grid, index, forward, backward)
                examined += 1
            if exact_rating is None:
                warnings.append(
                    f"{limits} A link carries the same either way, so it got the lower limit, "
                    "and the market may trade less than the file allows."
                )
            else:
                rating = exact_rating
                assumed.append(
                    f"{limits} Its link carries {_power(rating)} either way, "
                    "which allows the same trades while the offers stay as imported."
                )
        if not line.open and (least > 0 or most < 0):
            warnings.append(
                f"{name} must carry at least {_power(max(least, -most))}. A link cannot be made to."
            )
        branches[index] = line._replace(rating=rating if rating < math.inf else None)
    return branches, assumed, warnings


def _power(limit: float) -> str:
    return f"{exact(limit)} MW" if limit < math.inf else "any power"


def _exact_rating(grid: PowerGrid, index: int, forward: float, backward: float) -> float | None:
    """If the line alone joins two parts, their devices may keep it within the lower limit anyway."""
    line = grid.branches[index]
    near, far = _side(grid, index, line.source), _side(grid, index, line.target)
    if line.target in near:
        return None
    ways = [(forward, _most_sent(grid, near, far)), (backward, _most_sent(grid, far, near))]
    for rating in (min(forward, backward), max(forward, backward)):
        if all(min(rating, possible) == min(limit, possible) for limit, possible in ways):
            return rating
    return None


def _most_sent(grid: PowerGrid, senders: set[str], takers: set[str]) -> float:
    supply = sum(device.most_given for device in grid.devices if device.bus in senders)
    demand = sum(device.most_taken for device in grid.devices if device.bus in takers)
    return min(supply, demand)


def _side(grid: PowerGrid, without: int, start: str) -> set[str]:
    neighbours = defaultdict(list)
    for index, branch in enumerate(grid.branches):
        if index != without and not branch.open:
            neighbours[branch.source].append(branch.target)
            neighbours[branch.target].append(branch.source)
    reached, waiting = {start}, [start]
    while waiting:
        fresh = set(neighbours[waiting.pop()]) - reached
        reached |= fresh
        waiting += fresh
    return reached
