"""Made-up feeders of any size. The same seed gives the same feeder."""

import math
import random

from ceap_gui.model.base import MAX_PROSUMERS, ScenarioError
from ceap_gui.model.kinds import KINDS
from ceap_gui.model.scenario import Link, Prosumer, Scenario
from ceap_gui.model.steps import Step, from_steps

_DIVISIBLE = {"household": 9, "solar": 6, "battery": 2, "junction": 1}
_BLOCKS = {"generator": 3, "block-load": 4}


def check_size(prosumers: int, loops: int) -> None:
    if not 2 <= prosumers <= MAX_PROSUMERS:
        raise ScenarioError(f"A feeder has from 2 to {MAX_PROSUMERS:,} prosumers, not {prosumers:,}.")
    if not 0 <= loops <= prosumers:
        raise ScenarioError(f"The number of loops must be from 0 to the number of prosumers, not {loops:,}.")


def generate(prosumers: int = 500, *, seed: int = 1, loops: int = 0, concave: bool = False) -> Scenario:
    """A random tree below one grid connection, with `loops` more links. `concave` leaves out block offers."""
    check_size(prosumers, loops)
    rng = random.Random(seed)
    weights = _DIVISIBLE if concave else _DIVISIBLE | _BLOCKS
    members = [Prosumer("0", "Grid", offer=KINDS["grid"].offer((30.0, 8.0, float(prosumers))), kind="grid")]
    members += [
        _member(rng, str(i), rng.choices([*weights], [*weights.values()])[0]) for i in range(1, prosumers)
    ]
    # Mostly a street goes on from a recent house; now and then a new one branches off anywhere.
    parents = [
        0,
        *(rng.randrange(max(0, i - 4) if rng.random() < 0.75 else 0, i) for i in range(1, prosumers)),
    ]
    behind = [1] * prosumers
    for index in range(prosumers - 1, 0, -1):
        behind[parents[index]] += behind[index]
    links = [
        Link(str(parents[i]), str(i), round(rng.uniform(1.5, 5) * math.sqrt(behind[i]), 1))
        for i in range(1, prosumers)
    ]
    for _ in range(loops):
        source, target = rng.sample(range(prosumers), 2)
        links.append(Link(str(source), str(target), round(rng.uniform(1.5, 7), 1)))
    return Scenario(
        name=f"Feeder of {prosumers}",
        caption=f"A made-up feeder, generated from seed {seed}.",
        prosumers=tuple(members),
        links=tuple(links),
    )


def _member(rng: random.Random, id: str, kind: str) -> Prosumer:
    def between(low: float, high: float) -> float:
        return round(rng.uniform(low, high), 2)

    if kind in ("household", "solar"):
        sells = kind == "solar"
        prices = sorted(
            (between(3, 24) if sells else between(10, 38) for _ in range(rng.randint(1, 3))),
            reverse=not sells,
        )
        offer = from_steps([Step(sells, between(0.5, 3), price) for price in prices])
    else:
        answers = {
            "battery": (between(1, 4), between(8, 18), between(18, 28)),
            "generator": (between(1, 2.5), between(2.5, 6), between(10, 26)),
            "block-load": (between(1, 4), between(14, 34)),
        }
        offer = KINDS[kind].offer(answers.get(kind, ()))
    return Prosumer(id, offer=offer, kind=kind)
