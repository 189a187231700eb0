"""Meshes of hundreds of blocks, which only a MIP solver can prove: CBC's proofs against those of HiGHS."""

import os
import random
from collections import Counter
from unittest import mock

from ceap_gui.markets.spot.clearing import Options, clear
from tests.support import block_mesh

COUNT, PATIENCE = 100, 4


def main():
    outcomes = Counter()
    for seed in range(COUNT):
        market = block_mesh(seed, random.Random(seed).choice([100, 200, 400, 500, 700]))
        ours = clear(market, Options(time_limit=PATIENCE))
        with mock.patch.dict(os.environ, CEAP_WITHOUT_CBC="1"):
            theirs = clear(market, Options(time_limit=PATIENCE))
        if ours.status != "optimal":
            outcomes["unproved"] += 1
        elif theirs.welfare > ours.welfare * (1 + 1e-9):
            outcomes["wrong"] += 1
            print(f"  Seed {seed}: {ours.welfare} was called proved, but {theirs.welfare} is possible")
        else:
            outcomes["confirmed" if theirs.status == "optimal" else "not beaten"] += 1
    print("  " + ", ".join(f"{number} {outcome}" for outcome, number in outcomes.most_common()))
