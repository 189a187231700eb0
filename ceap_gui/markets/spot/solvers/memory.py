"""What the solver process keeps of an island from one solve to the next."""

from ceap_gui.markets.spot.solvers.exact.flow import PricedFlow
from ceap_gui.markets.spot.solvers.exact.translation import Translator
from ceap_gui.markets.spot.solvers.tree.messages import Work

_OTHER_ISLANDS = 4


class Memory:
    def __init__(self) -> None:
        self.translator, self.work = Translator(), Work()
        self.flow: PricedFlow | None = None
        """The last optimum, if all offers were concave."""


_memories: dict[str, Memory] = {}


def of(island: str) -> Memory:
    memory = _memories.pop(island, Memory())
    _memories[island] = memory
    return memory


def make_room(islands: set[str]) -> None:
    """Keeps those of the grid in hand, and the latest few of others."""
    others = [island for island in _memories.copy() if island not in islands]
    for island in others[:-_OTHER_ISLANDS]:
        _memories.pop(island, None)


def forget() -> None:
    _memories.clear()
