"""Made-up owners of the balancing paper's devices."""

import math
import random

from msgspec.structs import replace

from ceap_gui.model.base import MAX_PROSUMERS, ScenarioError
from ceap_gui.model.flexibility import PRESETS, USUAL_TERMS
from ceap_gui.model.market_inputs import Flexibility
from ceap_gui.model.scenario import Prosumer, Scenario


def check_size(prosumers: int) -> None:
    if not 1 <= prosumers <= MAX_PROSUMERS:
        raise ScenarioError(f"A portfolio has from 1 to {MAX_PROSUMERS:,} prosumers, not {prosumers:,}.")


def generate_portfolio(prosumers: int = 1000, *, seed: int = 1) -> Scenario:
    """Made-up owners of the paper's devices. The same seed gives the same ones."""
    check_size(prosumers)
    rng, presets, width = random.Random(seed), list(PRESETS.values()), math.ceil(math.sqrt(3 * prosumers))
    members = []
    for index in range(prosumers):
        (preset,) = rng.choices(presets, (4, 1, 1))
        assert preset.device
        device = replace(preset.device, power=round(preset.device.rating * rng.uniform(0.1, 0.9), 2))
        members.append(
            Prosumer(
                str(index + 1),
                position=(200.0 * (index % width), 180.0 * (index // width)),
                flexibility=Flexibility(
                    float(round(preset.discomfort * rng.uniform(0.4, 1.6))), device=device
                ),
            )
        )
    return Scenario(
        name=f"A portfolio of {prosumers}",
        caption=f"Heat pumps and micro-CHPs. The numbers are made up (seed {seed}).",
        prosumers=tuple(members),
        balancing=replace(USUAL_TERMS, imbalance=round(0.02 * prosumers + 0.02, 2)),
    )
