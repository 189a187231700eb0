"""`ceap generate`: writes a made-up feeder."""

import argparse
from typing import Any

from ceap_gui.cli import common
from ceap_gui.model.feeders import generate


def register(commands: Any) -> None:
    parser = commands.add_parser("generate", help="write a made-up feeder")
    parser.add_argument("-o", "--output", required=True, help="the scenario to write")
    parser.add_argument("--prosumers", type=int, default=500, metavar="N")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--loops", type=int, default=0, metavar="N", help="links added to the tree")
    parser.add_argument("--concave", action="store_true", help="no block offers or minimum outputs")
    common.add_json_flag(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    scenario = generate(options.prosumers, seed=options.seed, loops=options.loops, concave=options.concave)
    common.write_scenario(scenario, options)
    return common.OK
