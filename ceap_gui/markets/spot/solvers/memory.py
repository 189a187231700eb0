"""What the solver process keeps of an island from one solve to the next."""

from ceap_gui.markets.spot.solvers.exact.flow import PricedFlow
from ceap_gui.markets.spot.solvers.exact.translation import Translator
from ceap_gui.markets.spot.solvers.tree.messages import Work

_REMEMBERED_ISLANDS = 8


class Memory:
    def __init__(self) -> None:
        self.translator, self.work = Translator(), Work()
        self.flow: PricedFlow | None = None
        """The last optimum, if all offers were concave."""


_memories: dict[str, Memory] = {}


def of(island: str) -> Memory:
    memory = _memories.pop(island, Memory())
    _memories[island] = memory
    if len(_memories) > _REMEMBERED_ISLANDS:
        _memories.pop(next(iter(_memories.copy())), None)
    return memory


def forget() -> None:
    _memories.clear()
