"""Ready prosumers: each turns two or three plain numbers into an offer, and reads them back from it."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from ceap_gui.model.base import ScenarioError
from ceap_gui.model.valuation import NO_TRADE, Offer, Row


class Question(NamedTuple):
    label: str
    unit: Literal["energy", "price"]
    default: float


class Kind(NamedTuple):
    key: str
    title: str
    questions: tuple[Question, ...]
    write: Callable[..., Offer]
    read: Callable[[Row, Row], tuple[float, ...]]
    """The answers, from the offer's first and last rows."""

    @property
    def defaults(self) -> tuple[float, ...]:
        return tuple(question.default for question in self.questions)

    def offer(self, answers: tuple[float, ...]) -> Offer:
        for question, answer in zip(self.questions, answers, strict=True):
            if question.unit == "energy" and answer < 0:
                raise ScenarioError(f"“{question.label}” is an amount of energy; it cannot be negative.")
        return self.write(*answers)

    def answers(self, offer: Offer) -> tuple[float, ...] | None:
        """None if no answers give this offer."""
        answers = self.read(offer[0], offer[-1]) if offer else ()
        try:
            return answers if len(answers) == len(self.questions) and self.offer(answers) == offer else None
        except ScenarioError:
            return None


def _buys(amount: float, price: float) -> Row:
    return Row(0.0, amount, price)


def _sells(amount: float, price: float) -> Row:
    return Row(0.0 - amount, 0.0, price)


def _two_way(amount: float, buys_at: float, sells_at: float) -> Offer:
    return _sells(amount, sells_at), _buys(amount, buys_at)


def _generator(least: float, most: float, cost: float) -> Offer:
    if least > most:
        raise ScenarioError("The least output cannot be above the greatest.")
    return Row(0.0 - most, 0.0 - least, cost), *NO_TRADE


KINDS = {
    kind.key: kind
    for kind in (
        Kind(
            "household",
            "Household",
            (Question("Buys up to", "energy", 3), Question("Pays at most", "price", 35)),
            lambda amount, price: (_buys(amount, price),),
            lambda first, _: (first.max, first.slope),
        ),
        Kind(
            "solar",
            "Solar roof",
            (Question("Sells up to", "energy", 5), Question("Asks at least", "price", 6)),
            lambda amount, price: (_sells(amount, price),),
            lambda first, _: (0.0 - first.min, first.slope),
        ),
        Kind(
            "battery",
            "Battery",
            (
                Question("Takes or gives up to", "energy", 3),
                Question("Charges below", "price", 12),
                Question("Discharges above", "price", 22),
            ),
            _two_way,
            lambda first, last: (last.max, last.slope, first.slope),
        ),
        Kind(
            "generator",
            "Generator",
            (
                Question("Least output, if on", "energy", 4),
                Question("Greatest output", "energy", 10),
                Question("Cost", "price", 20),
            ),
            _generator,
            lambda first, _: (0.0 - first.max, 0.0 - first.min, first.slope),
        ),
        Kind(
            "block-load",
            "All-or-nothing load",
            (Question("Needs exactly", "energy", 7), Question("Pays at most", "price", 32)),
            lambda amount, price: (*NO_TRADE, Row(amount, amount, price)),
            lambda _, last: (last.max, last.slope),
        ),
        Kind(
            "grid",
            "Grid connection",
            (
                Question("Supplies at", "price", 30),
                Question("Takes feed-in at", "price", 8),
                Question("Up to, either way", "energy", 100),
            ),
            lambda sells_at, buys_at, amount: _two_way(amount, buys_at, sells_at),
            lambda first, last: (first.slope, last.slope, last.max),
        ),
        Kind("junction", "Junction", (), tuple, lambda *_: ()),
    )
}
