"""What can be established about one prosumer's outcome, as plain data. Prosumers and links are indices."""

from typing import Literal

from msgspec import Struct

from ceap_gui.markets.spot.analysis.trials import Relief
from ceap_gui.markets.spot.payments.nodal import Price
from ceap_gui.model.results import Limit


class AtLimit(Struct, frozen=True):
    """Its amount is an end of what it offered on that side."""

    buying: bool
    end: Literal["most", "only", "least"]


class MustTrade(Struct, frozen=True):
    """Its offer has no row that includes 0."""


class CutOff(Struct, frozen=True):
    """None of its links works. They are listed."""

    links: tuple[int, ...]


class Margin(Struct, frozen=True):
    """It would trade a little more at `price`. Of those connected to it, `other` has the best terms."""

    buying: bool
    price: float
    verdict: Literal["nobody", "priced out", "equal", "full links", "improvable"]
    other: int = -1
    other_price: float = 0.0
    full_links: tuple[int, ...] = ()
    """Those on the way to `other`, if no way has room."""
    shut_in: bool = False
    """Full links keep it from everyone who would trade a little more, so no price would help."""


class NextAmount(Struct, frozen=True):
    """To trade more, or on better terms, it must go past a gap, a drop in value or a bend, at `amount`."""

    buying: bool
    kind: Literal["gap", "drop", "better terms"]
    amount: float
    drop: float = 0.0
    end: float = 0.0
    """How far the part of the offer after a drop goes."""


class OutOfReach(Struct, frozen=True):
    """The links let only `most` through, with `nearby` offered on its side of them."""

    step: NextAmount
    most: float
    links: tuple[int, ...]
    nearby: float


class StepLoses(Struct, frozen=True):
    """The least welfare that taking the step loses. None if no allocation has it."""

    step: NextAmount
    loss: float | None


class Relieved(Struct, frozen=True):
    """With the grid changed, it would have the amount `net`."""

    relief: Relief
    net: float


TieRule = Literal["movement", "id", "block first", "share", "cables", "solver"]


class Tie(Struct, frozen=True):
    """Welfare is the same if its net amount goes up (or down), and that of the others the other way."""

    others: tuple[int, ...]
    up: bool
    rule: TieRule
    price: float | None = None
    share: float | None = None
    """The part of its tied step that it gets."""
    first: int | None = None
    """Whose block went first."""


class HeldBack(Struct, frozen=True):
    """On capacities alone it would have the amount `free_net`."""

    limit: Limit
    free_net: float


class LocalMargin(Struct, frozen=True):
    """It would trade a little more at `price`, but the physics makes energy worth `local` at its place."""

    buying: bool
    price: float
    local: float


class Unproved(Struct, frozen=True):
    """The allocation is not proved optimal."""


class Unchecked(Struct, frozen=True):
    """Solving again did not finish."""


Fact = (
    AtLimit
    | MustTrade
    | CutOff
    | Margin
    | NextAmount
    | OutOfReach
    | StepLoses
    | Relieved
    | Tie
    | Price
    | HeldBack
    | LocalMargin
    | Unproved
    | Unchecked
)
