"""Chooses between the answers of two tries at one job."""

import math
from typing import Any

from ceap_gui.markets.auction.result import AuctionResult
from ceap_gui.model.results import Result


def better(earlier: Any, later: Any) -> Any:
    """The later answer, unless the earlier is known to be better. None stands for no answer."""
    if earlier is None:
        return later
    if later is None or _merit(earlier) > _merit(later):
        return earlier
    return later


def _merit(answer: Any) -> float:
    if not isinstance(answer, Result | AuctionResult):
        return 0.0
    if answer.status in ("optimal", "infeasible"):
        return math.inf
    if isinstance(answer, Result):
        return -math.inf if answer.welfare is None else answer.welfare
    return answer.total_utility if answer.objective == "welfare" else answer.traded_value
